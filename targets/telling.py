"""Who is told about a submission."""

from accounts.access import has_role
from accounts.models import AuditEvent, Role, User
from accounts.notifications import notify, people_with
from targets.models import Review, Submission


def developers_of(submission: Submission) -> list[User]:
    return people_with(Role.DEVELOPER, submission.organisation)


def reviewers_of(submission: Submission) -> list[User]:
    """Return its assignee, or every reviewer if it has none."""
    assignee = Review.objects.get(submission=submission).assignee
    if assignee and has_role(assignee, Role.REVIEWER):
        return [assignee]
    return people_with(Role.REVIEWER)


def tell(
    people: list[User],
    actor: User,
    text: str,
    submission: Submission,
    receipt: AuditEvent | None = None,
) -> None:
    notify(people, text, submission.get_absolute_url(), but_not=actor, receipt=receipt)
