"""Two separate questions about a record: is it as it was filed, and does it still compute?"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import isclose

from accounts.verification import Comparison, Effort, Verdict
from linktarget import engine
from linktarget.engine.assessment import summarise
from linktarget.engine.errors import InputError
from targets.checks import Amendments, Comments, Decisions, Positions, SharedCases, Submissions
from targets.models import Decision, SharedCase, Submission

_TOLERANCE_POINTS = 1e-9
_PUBLIC_CHECKS = (Submissions, Decisions, SharedCases, Positions, Amendments)


def verdict_on(submission: Submission, *, is_party: bool) -> Verdict:
    """Nothing here calculates, so no change to the engine can cause a fault."""
    if is_party:
        return Verdict.of(submission.scope_id, [*_PUBLIC_CHECKS, Comments])
    return Verdict.of(submission.scope_id, _PUBLIC_CHECKS, Effort.public())


def integrity_faults(submission: Submission) -> Iterator[str]:
    return iter(verdict_on(submission, is_party=True).faults)


@dataclass(frozen=True)
class Recalculation:
    filed_version: str
    current_version: str
    # None where today's engine refuses the design.
    target_pct: float | None
    agrees: bool


def recalculate(submission: Submission | SharedCase) -> Recalculation:
    """Today's engine on the filed design, in all 18 cases."""
    filed_version = ""
    try:
        filed_version = submission.record["engine_version"]
        now = summarise(submission.design())
        pairs = zip(now["cases"], submission.record["assessment"]["cases"], strict=True)
        agrees = all(
            isclose(new["availability_pct"], old["availability_pct"], abs_tol=_TOLERANCE_POINTS)
            for new, old in pairs
        )
    except (InputError, LookupError, ValueError, TypeError):
        return Recalculation(filed_version, engine.__version__, None, False)
    return Recalculation(filed_version, engine.__version__, now["target_pct"], agrees)


def comparison_for(submission: Submission, *, shows_figures: bool) -> Comparison:
    """Recalculate the filed design, and the regulator's case if the approval rests on one."""
    today = recalculate(submission)
    figures = [("Calculated target (%)", submission.target_pct, today.target_pct)]
    agrees = today.agrees
    basis = Decision.objects.filter(submission=submission).values("case")
    for case in SharedCase.objects.filter(pk__in=basis).defer("record"):
        again = recalculate(case)
        figures.append(("Target of the regulator's case (%)", case.target_pct, again.target_pct))
        agrees &= again.agrees
    extent = "in all 18 sensitivity cases"
    return Comparison(today.filed_version, agrees, extent, figures if shows_figures else [])
