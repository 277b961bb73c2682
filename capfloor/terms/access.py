"""Reviewers and approvers both assess what is filed. Only an approver confirms it."""

from accounts.access import Visitor, can, require
from accounts.models import Protected, Role


def can_assess(visitor: Visitor, filed: Protected) -> bool:
    return can(visitor, Role.REVIEWER, filed) or can(visitor, Role.APPROVER, filed)


def require_assessor(visitor: Visitor, filed: Protected) -> None:
    if not can(visitor, Role.APPROVER, filed):
        require(visitor, Role.REVIEWER, filed)
