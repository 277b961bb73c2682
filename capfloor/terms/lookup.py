"""Reading a project's terms."""

from capfloor.terms.models import LinkRegime, Terms
from capfloor.terms.money import Money
from linktarget.engine.settlement.regime import RegimeTerms
from projects.models import Project
from targets.models import Submission
from targets.standing import standing_of
from web.writes import Digest, Facts

MOST_YEARS_SHOWN = 50
# The terms that one form shows together, each with its label.
_SHOWN_TOGETHER = (
    {"cap": "The cap", "floor": "The floor", "currency": "The currency"},
    {
        "first_month": "The first month",
        "time_zone": "The time zone",
        "ids": "How ids are read",
        "shares_this_year": "Sharing this year",
    },
)


def terms_of(project: Project) -> Terms:
    return Terms.objects.filter(project=project).first() or Terms(
        project=project, scope=project.scope
    )


def terms_facts(terms: Terms, *names: str) -> Facts:
    """Return what a form that changes these terms shows of them."""
    if "rule_changes" in names:
        return {"The notice": Digest.of(terms.rule_changes)}
    groups = (group for group in _SHOWN_TOGETHER if not group.keys().isdisjoint(names))
    values = {label: getattr(terms, name) for group in groups for name, label in group.items()}
    return {label: "" if value is None else value for label, value in values.items()}


def money_of(terms: Terms) -> Money:
    return Money(terms.cap, terms.floor, terms.currency)


def assessment_years_of(project: Project) -> int:
    """Return the years that the link's regime settles together, or 1 if it has no regime."""
    terms = LinkRegime.objects.filter(project=project).values_list("terms", flat=True).first()
    return RegimeTerms.read(terms).assessment_years if terms else 1


def regime_cap(project_id: int) -> tuple[float, str] | None:
    """Return the yearly cap and its currency from the link's regime, which the regulator keeps."""
    regime = LinkRegime.objects.filter(project=project_id).first()
    return (regime.terms["cap"], regime.currency) if regime else None


def approved_target_pct(project: Project) -> float | None:
    approval = standing_of(project).latest
    return approval.target_pct if approval else None


def decided_target_pct(submission: Submission) -> float | None:
    return submission.decision.target_pct if hasattr(submission, "decision") else None
