"""Reading a project's terms."""

from capfloor.terms.models import Terms
from capfloor.terms.money import Money
from projects.models import Project
from targets.lookup import approval_in_force
from targets.models import Submission

MOST_YEARS_SHOWN = 50


def terms_of(project: Project) -> Terms:
    return Terms.objects.filter(project=project).first() or Terms(
        project=project, scope=project.scope
    )


def money_of(terms: Terms) -> Money:
    return Money(terms.cap, terms.floor, terms.currency)


def approved_target_pct(project: Project) -> float | None:
    approval = approval_in_force(project)
    return approval.target_pct if approval else None


def decided_target_pct(submission: Submission) -> float | None:
    return submission.decision.target_pct if hasattr(submission, "decision") else None
