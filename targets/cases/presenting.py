"""What the pages say of a case, and the public's form of one."""

from typing import Any

from linktarget.engine.comparison import Change, Comparison
from linktarget.engine.confidential import public_assessment
from linktarget.engine.rulings import Step
from linktarget.formats.workbook.filing import Filing
from projects.charts import waterfall
from projects.presenting import result_context
from targets.cases.lookup import case_filing_of
from targets.models import SharedCase, Submission
from targets.publicity import as_published


def bridge_context(submission: Submission, steps: list[Step], currency: str) -> dict[str, Any]:
    """For `targets/_bridge.html`."""
    filed_pct = submission.record["assessment"]["availability_pct"]
    case_pct = steps[-1]["availability_pct"] if steps else filed_pct
    changes = tuple(
        Change("design", each["label"], "", "", each["effect_points"]) for each in steps
    )
    money = [each["cap_change"] for each in steps if each["cap_change"] is not None]
    chart = waterfall(Comparison(filed_pct, case_pct, changes))
    if chart:
        labels = chart["layout"]["yaxis"]["ticktext"]
        labels[0], labels[-1] = "As filed", "The regulator's case"
    return {
        "steps": steps,
        "filed_pct": filed_pct,
        "case_pct": case_pct,
        "effect_points": case_pct - filed_pct,
        "cap_change": sum(money) if money else None,
        "currency": currency,
        "bridge_chart": chart,
    }


def public_case_filing(shared: SharedCase) -> Filing:
    return as_published(case_filing_of(shared))


def case_report_context(shared: SharedCase, *, is_public: bool) -> dict[str, Any]:
    """For the report. It holds no record, so that no template can reach a reason."""
    assessment = shared.record["assessment"]
    if is_public:
        assessment = public_assessment(assessment, shared.design())
    filing = public_case_filing(shared) if is_public else case_filing_of(shared)
    return result_context(filing.design, assessment) | {"filing": filing}
