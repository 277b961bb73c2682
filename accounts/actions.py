"""Every change to organisations, accounts, invitations and tokens."""

import hashlib
import secrets
from collections.abc import Callable, Mapping, Sequence
from datetime import timedelta

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone

from accounts.access import administered_by, has_role, new_scope, require, require_regulator
from accounts.audit import action, record
from accounts.mail import queue_email
from accounts.models import (
    Audience,
    AuditHead,
    FormerIdentity,
    Invitation,
    Organisation,
    Role,
    Scope,
    Token,
    User,
)
from accounts.notifications import notify
from accounts.sessions import sign_ins_of, sign_out
from linktarget.engine.errors import InputError, Problem
from web.errors import ConflictError
from web.writes import Facts, require_seen

INVITATION_LIFE = timedelta(days=7)
# What the apps above this one do, given the actor and the person, when an account is changed.
ON_ACCOUNT_CHANGE: list[Callable[[User, User], None]] = []


def hash_secret(secret: str) -> str:
    """Secrets are long and random, so a fast hash is enough."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def accounts_scope(organisation: Organisation) -> Scope:
    assert organisation.scope is not None
    return organisation.scope


@action
def create_organisation(
    *, actor: User | None, name: str, kind: str, is_fictional: bool = False
) -> Organisation:
    if actor is not None:
        require(actor, Role.ADMINISTRATOR)
        require_regulator(actor)
    if Organisation.objects.filter(name__iexact=name).exists():
        raise InputError(Problem("An organisation has this name. Choose another.", ("name",)))
    organisation = Organisation.objects.create(name=name, kind=kind, is_fictional=is_fictional)
    organisation.scope = new_scope(organisation, Audience.REGULATOR)
    organisation.save()
    record(actor, "organisation.created", organisation, organisation.scope, after={"kind": kind})
    return organisation


def _check_roles(organisation: Organisation, roles: Sequence[str]) -> list[str]:
    if not set(roles) <= set(organisation.possible_roles):
        possible = ", ".join(str(role.label).lower() for role in organisation.possible_roles)
        raise InputError(Problem(f"The roles in this organisation are: {possible}.", ("roles",)))
    return [role.value for role in Role if role in roles]


def _check_email_is_free(email: str) -> None:
    if User.objects.filter(email=email.lower()).exists():
        raise InputError(Problem("This address has an account. Use another.", ("email",)))


@action
def create_user(
    *,
    organisation: Organisation,
    email: str,
    name: str,
    roles: Sequence[str],
    password: str | None = None,
    is_demo: bool = False,
    invited_by: User | None = None,
) -> User:
    """For the operator and for `accept_invitation`: it checks no permission of its own."""
    _check_email_is_free(email)
    user = User(organisation=organisation, email=email.lower(), name=name, is_demo=is_demo)
    user.roles = _check_roles(organisation, roles)
    user.set_password(password)
    user.save()
    EmailAddress.objects.create(user=user, email=user.email, verified=True, primary=True)
    after = {"roles": user.roles, "invited_by": invited_by.email if invited_by else None}
    record(
        invited_by and user, "user.created", user.email, accounts_scope(organisation), after=after
    )
    return user


@action
def create_first_administrator(*, email: str, name: str, password: str | None) -> User:
    kind = Organisation.Kind.REGULATOR
    regulator = Organisation.objects.filter(kind=kind, is_fictional=False).first()
    return create_user(
        organisation=regulator or create_organisation(actor=None, name="The regulator", kind=kind),
        email=email,
        name=name,
        roles=[Role.ADMINISTRATOR],
        password=password,
    )


@action
def rename_organisation(*, actor: User, organisation: Organisation, name: str) -> None:
    require_regulator(actor)
    organisation = get_object_or_404(administered_by(actor), pk=organisation.pk)
    require_seen(lambda: {"The name": organisation.name})
    if name == organisation.name:
        return
    if Organisation.objects.filter(name__iexact=name).exclude(pk=organisation.pk).exists():
        raise InputError(Problem("An organisation has this name. Choose another.", ("name",)))
    before, organisation.name = {"name": organisation.name}, name
    organisation.save()
    scope = accounts_scope(organisation)
    record(actor, "organisation.renamed", organisation, scope, before=before, after={"name": name})


@action
def invite(*, actor: User, organisation: Organisation, email: str, roles: Sequence[str]) -> str:
    """Returns the link's secret, which is not kept."""
    get_object_or_404(administered_by(actor), pk=organisation.pk)
    _check_email_is_free(email)
    secret = secrets.token_urlsafe(32)
    invitation = Invitation.objects.create(
        organisation=organisation,
        email=email.lower(),
        roles=_check_roles(organisation, roles),
        secret_hash=hash_secret(secret),
        created_by=actor,
        expires_at=timezone.now() + INVITATION_LIFE,
    )
    after = {"roles": invitation.roles}
    record(actor, "invitation.created", invitation, accounts_scope(organisation), after=after)
    return secret


def still_open(invitations: QuerySet[Invitation]) -> list[Invitation]:
    """Return those that would work: in date, for a free address, from someone who can invite."""
    in_date = invitations.filter(expires_at__gt=timezone.now())
    unused = in_date.exclude(email__in=User.objects.values("email")).order_by("pk")
    found = unused.select_related("created_by__organisation")
    return [each for each in found if has_role(each.created_by, Role.ADMINISTRATOR)]


def open_invitation(secret: str) -> Invitation | None:
    return next(iter(still_open(Invitation.objects.filter(secret_hash=hash_secret(secret)))), None)


@action
def accept_invitation(*, secret: str, email: str, name: str, password: str) -> User:
    invitation = open_invitation(secret)
    if invitation is None:
        raise ConflictError("This invitation has been used or has expired. Ask for a new one.")
    invitation.delete()
    user = create_user(
        organisation=invitation.organisation,
        email=invitation.email or email,
        name=name,
        roles=invitation.roles,
        password=password,
        invited_by=invitation.created_by,
    )
    if invitation.created_by.organisation != user.organisation:
        # A member sees the organisation's drafts, so nobody joins from outside unnoticed.
        news = f"{user} <{user.email}> has joined {user.organisation}, invited by the regulator."
        notify(user.organisation.members.all(), news, reverse("accounts:audit"), but_not=user)
    return user


@action
def cancel_invitation(*, actor: User, invitation: Invitation) -> None:
    organisation = get_object_or_404(administered_by(actor), pk=invitation.organisation_id)
    record(actor, "invitation.cancelled", invitation, accounts_scope(organisation))
    invitation.delete()


def user_facts(user: User) -> Facts:
    return {
        "The name": user.name,
        "The email address": user.email,
        "The list of roles": ", ".join(user.role_labels),
        "The account": "active" if user.is_active else "deactivated",
    }


def _state(user: User) -> dict[str, object]:
    return {name: getattr(user, name) for name in ("name", "email", "roles", "is_active")}


@action
def change_user(
    *,
    actor: User,
    user: User,
    roles: Sequence[str],
    is_active: bool,
    name: str = "",
    email: str = "",
) -> bool:
    """Change an account, and return whether anything differed. An empty name or address stays.

    A new address, deactivating and reactivating each end the person's sessions and tokens.
    """
    actor = User.objects.get(pk=actor.pk)  # Two administrators cannot remove each other at once.
    organisation = get_object_or_404(administered_by(actor), pk=user.organisation_id)
    if user == actor and not (is_active and Role.ADMINISTRATOR in roles):
        raise ConflictError("You cannot remove your own access. Ask another administrator.")
    user.refresh_from_db()
    require_seen(lambda: user_facts(user))
    before, old_email = _state(user), user.email
    user.roles, user.is_active = _check_roles(organisation, roles), is_active
    _correct(user, name or user.name, email.lower() or user.email)
    if before == (after := _state(user)):
        return False
    user.save()
    actor = user if actor == user else actor
    if (before["is_active"], old_email) != (is_active, user.email):
        end_access(actor=actor, user=user, reason="user.changed", before=before, after=after)
    else:
        scope = accounts_scope(organisation)
        record(actor, "user.changed", user.email, scope, before=before, after=after)
    if not has_role(user, Role.ADMINISTRATOR):
        Invitation.objects.filter(created_by=user).delete()
    if old_email != user.email:
        _announce_address(actor, user, old_email)
    for follow in ON_ACCOUNT_CHANGE:
        follow(actor, user)
    return True


def _correct(user: User, name: str, email: str) -> None:
    """What they have signed stays under the name and address that they had then."""
    if (name, email) == (user.name, user.email):
        return
    if email != user.email:
        _check_email_is_free(email)
        EmailAddress.objects.filter(user=user).delete()
        EmailAddress.objects.create(user=user, email=email, verified=True, primary=True)
    was: FormerIdentity = {
        "name": user.name,
        "email": user.email,
        "until": timezone.now().isoformat(),
        "until_event": AuditHead.objects.get().sequence,
    }
    user.name, user.email, user.former = name, email, [*user.former, was]


def _announce_address(actor: User, user: User, old_email: str) -> None:
    """Whoever has the new address can take over the account, so this is never done unnoticed."""
    news = f"{actor} has changed the address of {user} from {old_email} to {user.email}."
    is_outsider = actor.organisation != user.organisation
    told = user.organisation.members.all() if is_outsider else [user]
    notify(told, news, reverse("accounts:audit"), but_not=actor)
    if user.is_active and not user.is_demo:
        queue_email([old_email], "Your address on linktarget has changed", f"{news}\n")


@action
def remove_second_factor(*, actor: User, user: User) -> bool:
    """For someone who has lost their device and their codes. Returns whether they had one."""
    get_object_or_404(administered_by(actor), pk=user.organisation_id)
    if user == actor:
        raise ConflictError("Remove your own second factor from your account's page.")
    require_seen(lambda: user_facts(User.objects.get(pk=user.pk)))
    if had_one := bool(Authenticator.objects.filter(user=user).delete()[0]):
        news = f"{actor} has removed your second factor."
        end_access(actor=actor, user=user, reason="user.second-factor-removed", news=news)
    return had_one


@action
def end_access(
    *,
    actor: User | None,
    user: User,
    reason: str = "user.access-ended",
    before: Mapping[str, object] | None = None,
    after: Mapping[str, object] | None = None,
    news: str = "",
    kept_session: str | None = None,
) -> str:
    """End a person's sessions and tokens, in one audit event named `reason`.

    The person themselves may do this, as may their administrators and the operator. They are told
    `news` and of any token, and that is returned.
    """
    if actor is not None and actor != user:
        get_object_or_404(administered_by(actor), pk=user.organisation_id)
    ended = [sign_in for sign_in in sign_ins_of(user) if sign_in.key != kept_session]
    sign_out(ended)
    tokens = [token.name for token in user.tokens.order_by("pk")]
    user.tokens.all().delete()
    after = {**(after or {}), "ended_sessions": len(ended), "revoked_tokens": tokens}
    record(actor, reason, user.email, accounts_scope(user.organisation), before=before, after=after)
    if tokens:
        revoked = f"Your API tokens have been revoked ({', '.join(tokens)})."
        news = f"{news} {revoked} Create new ones if you need them.".strip()
    if news:
        notify([user], news, reverse("accounts:profile"))
    return news


@action
def end_session(*, actor: User, session_id: str) -> bool:
    """End one of one's own sessions, and return whether it was still there."""
    ended = [sign_in for sign_in in sign_ins_of(actor) if sign_in.id == session_id]
    sign_out(ended)
    for sign_in in ended:
        record_own_event(actor=actor, name="user.session-ended", after={"device": sign_in.device})
    return bool(ended)


@action
def create_token(*, actor: User, name: str) -> str:
    """Returns the token, which is not kept."""
    secret = f"lt_{secrets.token_urlsafe(32)}"
    Token.objects.create(user=actor, name=name, secret_hash=hash_secret(secret))
    record(actor, "token.created", name, accounts_scope(actor.organisation))
    return secret


@action
def revoke_token(*, actor: User, token: Token) -> None:
    if token.user_id != actor.pk:
        raise Http404
    record(actor, "token.revoked", token, accounts_scope(actor.organisation))
    token.delete()


@action
def record_own_event(*, actor: User, name: str, after: Mapping[str, str] | None = None) -> None:
    """Signing in, and the changes to an account that django-allauth makes."""
    record(actor, name, actor.email, accounts_scope(actor.organisation), after=after)


def record_refused_identity(*, user: User, uid: str) -> None:
    record_own_event(actor=user, name="user.identity-refused", after={"identity": uid})
