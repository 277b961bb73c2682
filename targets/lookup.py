"""The questions that other parts ask about submissions and approvals."""

from django.db.models import Exists, OuterRef, QuerySet

from accounts.access import Visitor, get_visible
from projects.models import Project
from targets.models import Decision, ReviewStatus, Submission


def get_submission(visitor: Visitor, pk: int) -> Submission:
    rows = Submission.objects.select_related("organisation", "review", "decision", "scope")
    return get_visible(visitor, rows, pk=pk)


def latest_submissions() -> QuerySet[Submission]:
    """The newest submission of each project that has been filed."""
    newer = Submission.objects.filter(project=OuterRef("project"), number__gt=OuterRef("number"))
    return Submission.objects.filter(~Exists(newer))


def approvals() -> QuerySet[Decision]:
    """The public register: every approval, superseded or not, the newest first."""
    rows = Decision.objects.filter(target_pct__isnull=False)
    related = rows.select_related("submission__organisation", "submission__review")
    return related.defer("submission__record")


def approval_in_force(project: Project) -> Decision | None:
    in_force = approvals().filter(submission__review__status=ReviewStatus.APPROVED)
    return in_force.filter(submission__project=project).first()
