"""The one permission check. It reads ownership, grants and roles, and nothing else."""

from typing import Any, TypeVar, cast

from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.db.models import Exists, Model, OuterRef, Q, QuerySet
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404

from accounts.models import Audience, Grant, Organisation, Protected, Role, Scope, User

Visitor = User | AnonymousUser
_Row = TypeVar("_Row", bound=Model)


class SignedInRequest(HttpRequest):
    """The request of any view that is not marked `login_not_required`."""

    user: User


def new_scope(owner: Organisation | None, *audiences: Audience) -> Scope:
    """With no owner, only the audiences see it."""
    scope = Scope.objects.create(owner=owner)
    for audience in audiences:
        grant(scope, audience)
    return scope


def grant(scope: Scope, audience: Audience) -> None:
    Grant.objects.get_or_create(scope=scope, audience=audience)


def seen_by(visitor: Visitor, *, count_public: bool = True) -> Q:
    """The condition that a row with a `scope` meets when this visitor may see it."""
    audiences = [Audience.PUBLIC] if count_public else []
    owned = Q(pk__in=[])
    if isinstance(visitor, User) and visitor.may_sign_in:
        owned = Q(scope__owner=visitor.organisation_id)
        if visitor.organisation.is_regulator:
            audiences.append(Audience.REGULATOR)
        if has_role(visitor, Role.STEWARD):
            audiences.append(Audience.STEWARDS)
    return owned | Q(Exists(Grant.objects.filter(scope=OuterRef("scope"), audience__in=audiences)))


def visible(visitor: Visitor, rows: QuerySet[_Row]) -> QuerySet[_Row]:
    return rows.filter(seen_by(visitor))


def get_visible(visitor: Visitor, rows: QuerySet[_Row], **lookup: Any) -> _Row:
    """A record that this visitor may not see is not found, so its existence stays private."""
    return get_object_or_404(visible(visitor, rows), **lookup)


def owns(visitor: Visitor, scope: Scope) -> bool:
    """Return whether the visitor's organisation owns a scope, and so sees all that is in it."""
    is_member = isinstance(visitor, User) and visitor.may_sign_in
    return is_member and scope.owner_id == cast(User, visitor).organisation_id


def can_see(visitor: Visitor, record: Protected) -> bool:
    return visible(visitor, type(record)._default_manager.filter(pk=record.pk)).exists()


def has_role(visitor: Visitor, role: Role) -> bool:
    return (
        isinstance(visitor, User)
        and visitor.may_sign_in
        and role in visitor.roles
        and role in visitor.organisation.possible_roles
    )


def can(visitor: Visitor, role: Role, record: Protected | None = None) -> bool:
    """Whether the visitor may act in this role. A developer acts only on their own records."""
    if not isinstance(visitor, User) or not has_role(visitor, role):
        return False
    if record is None:
        return True
    if role is Role.DEVELOPER:
        return owns(visitor, record.scope)
    return can_see(visitor, record)


def require(visitor: Visitor, role: Role, record: Protected | None = None) -> None:
    if can(visitor, role, record):
        return
    if record is not None and not can_see(visitor, record):
        raise Http404
    raise PermissionDenied(f"This needs the role of {str(role.label).lower()}.")


def require_regulator(visitor: Visitor) -> None:
    if not (isinstance(visitor, User) and visitor.organisation.is_regulator):
        raise PermissionDenied("This is for the regulator's staff.")


def administered_by(actor: User) -> QuerySet[Organisation]:
    """The regulator's administrators manage every organisation, and others their own."""
    require(actor, Role.ADMINISTRATOR)
    if actor.organisation.is_regulator:
        return Organisation.objects.all()
    return Organisation.objects.filter(pk=actor.organisation_id)
