"""Frees the submissions of someone who can no longer review."""

from accounts.access import has_role
from accounts.actions import ON_ACCOUNT_CHANGE
from accounts.audit import record
from accounts.models import Role, User
from accounts.notifications import notify, people_with
from targets.models import UNDECIDED, Review


def _unassign(actor: User, user: User) -> None:
    if has_role(user, Role.REVIEWER):
        return
    for review in Review.objects.filter(assignee=user, status__in=UNDECIDED):
        Review.objects.filter(pk=review.pk).update(assignee=None)
        submission, before, after = review.submission, {"assignee": user.email}, {"assignee": None}
        scope = submission.internal_scope
        record(actor, "submission.assigned", submission, scope, before=before, after=after)
        news = f"{submission} needs a reviewer, since {user} no longer is one."
        told = people_with(Role.REVIEWER) or people_with(Role.ADMINISTRATOR)
        notify(told, news, submission.get_absolute_url())


ON_ACCOUNT_CHANGE.append(_unassign)
