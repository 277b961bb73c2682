"""The questions that other parts ask about submissions and approvals."""

from collections.abc import Iterable
from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet

from accounts.access import Visitor, get_visible
from projects.models import Project, Revision
from targets.models import Comment, Decision, Submission
from targets.standing import Force, Label, standing_of, standings_of
from web.db import DocumentField

# What a list of submissions with their terms has no need to read.
DOCUMENTS = (
    "record",
    "revision__dataset__snapshot",
    *(f"revision__{f.name}" for f in Revision._meta.fields if isinstance(f, DocumentField)),
)


def get_submission(visitor: Visitor, pk: int) -> Submission:
    rows = Submission.objects.select_related("organisation", "review", "decision", "scope")
    return get_visible(visitor, rows, pk=pk)


def latest_submissions() -> QuerySet[Submission]:
    """The newest submission of each project that has been filed."""
    newer = Submission.objects.filter(project=OuterRef("project"), number__gt=OuterRef("number"))
    return Submission.objects.filter(~Exists(newer))


def approvals() -> QuerySet[Decision]:
    """The public register: every approval, superseded or not, the newest first."""
    related = Decision.objects.filter(target_pct__isnull=False).select_related(
        "submission__organisation", "submission__review", "submission__revision__dataset", "case"
    )
    return related.defer("case__record", *(f"submission__{name}" for name in DOCUMENTS))


def standing_approvals() -> list[int]:
    """Return the ids of the submissions whose approvals are in force or still to begin."""
    approved = Decision.objects.filter(target_pct__isnull=False)
    links = standings_of(set(approved.values_list("submission__project", flat=True)))
    return [
        approval.submission_id
        for link in links.values()
        for approval in link.approvals
        if link.force_of(approval) is not Force.SUPERSEDED
    ]


def labelled(submissions: Iterable[Submission]) -> list[tuple[Submission, Label]]:
    """Return each submission with what to call its state today."""
    listed = list(submissions)
    links = standings_of({each.project_id for each in listed})
    return [(each, links[each.project_id].label_of(each)) for each in listed]


def last_reviewed(submission: Submission) -> Submission | None:
    """Return the last earlier submission that the regulator acted on, or else the one before it."""
    earlier = Submission.objects.filter(project=submission.project_id, number__lt=submission.number)
    steps = (Comment.Kind.CHANGES_REQUESTED, Comment.Kind.RECOMMENDED)
    acted_on = earlier.filter(Q(decision__isnull=False) | Q(comments__kind__in=steps))
    return acted_on.first() or earlier.first()


def last_approved(submission: Submission) -> Submission | None:
    earlier = Submission.objects.filter(project=submission.project_id, number__lt=submission.number)
    return earlier.filter(decision__target_pct__isnull=False).first()


def approval_in_force(project: Project, on: date | None = None) -> Decision | None:
    """Return the decision of the approval in force on a day, or with no day that of the latest.

    It is kept for released programs. The link's standing also has any amended terms.
    """
    approval = standing_of(project).approval_on(on or date.max)
    return approvals().get(pk=approval.decision_id) if approval else None
