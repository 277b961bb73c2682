"""The filings that wait for one person to act. An app above this one adds its own source."""

from collections.abc import Callable
from typing import Any

from django.db.models import Q, QuerySet

from accounts.access import has_role
from accounts.models import Organisation, Role, User
from targets.models import ReviewStatus, Submission
from web.prepared import prepared

_ACTING_ROLES = (Role.DEVELOPER, Role.REVIEWER, Role.APPROVER)


def _submissions(user: User) -> QuerySet[Submission] | None:
    wanted = Q()
    if has_role(user, Role.DEVELOPER):
        status = ReviewStatus.CHANGES_REQUESTED
        wanted |= Q(review__status=status, organisation=user.organisation_id)
    if has_role(user, Role.REVIEWER):
        is_theirs = Q(review__assignee=None) | Q(review__assignee=user)
        wanted |= Q(review__status=ReviewStatus.SUBMITTED) & is_theirs
    if has_role(user, Role.APPROVER):
        wanted |= Q(review__status=ReviewStatus.RECOMMENDED) & ~Q(review__recommended_by=user)
    return Submission.objects.filter(wanted).defer("record") if wanted else None


# Each gives rows that have `get_absolute_url`, or None if its kind never waits for this user.
WAITING_SOURCES: list[Callable[[User], QuerySet[Any] | None]] = [_submissions]


def _sources(user: User) -> list[QuerySet[Any]]:
    return [rows for source in WAITING_SOURCES if (rows := source(user)) is not None]


@prepared
def _waiting_ids(
    user_id: int, organisation_id: int, *, kind: str, roles: tuple[str, ...]
) -> QuerySet[Any]:
    organisation = Organisation(pk=organisation_id, kind=kind)
    user = User(pk=user_id, organisation=organisation, roles=list(roles))
    ids = [rows.order_by().values_list("pk") for rows in _sources(user)]
    return ids[0].union(*ids[1:], all=True)


def waiting_count(user: User) -> int:
    """Return how many filings wait for this person, in one query."""
    roles = tuple(role for role in _ACTING_ROLES if has_role(user, role))
    if not roles:
        return 0
    return len(
        _waiting_ids(user.pk, user.organisation_id, kind=user.organisation.kind, roles=roles)
    )


def waiting_for(user: User, most: int) -> list[Any]:
    """Return the longest waiting of each kind."""
    return [row for rows in _sources(user) for row in rows.order_by("pk")[:most]]
