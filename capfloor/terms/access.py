"""Reviewers and approvers both assess what is filed. Only an approver confirms it."""

from django.core.exceptions import PermissionDenied

from accounts.access import Visitor, can, has_role, require
from accounts.models import Protected, Role, User


def can_assess(visitor: Visitor, filed: Protected) -> bool:
    return can(visitor, Role.REVIEWER, filed) or can(visitor, Role.APPROVER, filed)


def require_assessor(visitor: Visitor, filed: Protected) -> None:
    if not can(visitor, Role.APPROVER, filed):
        require(visitor, Role.REVIEWER, filed)


def is_keeper(user: User) -> bool:
    """Return whether the user keeps links' in-service dates and regimes, and price indices."""
    return has_role(user, Role.REVIEWER) or has_role(user, Role.APPROVER)


def require_keeper(user: User) -> None:
    if not is_keeper(user):
        raise PermissionDenied("This needs the role of reviewer or approver.")
