"""Passes on to our actions the changes that django-allauth makes to an account."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from allauth.account.signals import password_changed, password_reset, password_set, user_logged_in
from allauth.mfa.models import Authenticator
from allauth.mfa.signals import authenticator_added, authenticator_removed, authenticator_reset
from allauth.socialaccount.signals import social_account_added, social_account_removed
from django.contrib import messages
from django.contrib.auth import signals
from django.http import HttpRequest

from accounts import actions
from accounts.models import User
from accounts.sessions import note_sign_in


def _is_incidental(given: Mapping[str, Any]) -> bool:
    """Recovery codes come and go with the second factor, which has the event."""
    kind = getattr(given.get("authenticator"), "type", "")
    return bool(kind == Authenticator.Type.RECOVERY_CODES)


def _record(name: str, *, user: User, **_: Any) -> None:
    actions.record_own_event(actor=user, name=name)


def _record_added(name: str, *, user: User, **given: Any) -> None:
    if not _is_incidental(given):
        _record(name, user=user)


def _record_and_revoke(name: str, *, request: HttpRequest, user: User, **given: Any) -> None:
    if _is_incidental(given):
        return
    kept = request.session.session_key
    if news := actions.end_access(actor=user, user=user, reason=name, kept_session=kept):
        messages.warning(request, news, fail_silently=True)


def _record_identity(name: str, **given: Any) -> None:
    identity = given.get("socialaccount") or given["sociallogin"].account
    actions.record_own_event(actor=identity.user, name=name, after={"identity": identity.uid})


def connect() -> None:
    signals.user_logged_in.connect(note_sign_in)
    for signal, receiver, name in (
        (user_logged_in, _record, "user.signed-in"),
        (authenticator_added, _record_added, "user.second-factor-added"),
        (authenticator_reset, _record, "user.recovery-codes-replaced"),
        (password_changed, _record_and_revoke, "user.password-changed"),
        (password_reset, _record_and_revoke, "user.password-reset"),
        (password_set, _record_and_revoke, "user.password-set"),
        (authenticator_removed, _record_and_revoke, "user.second-factor-removed"),
        (social_account_added, _record_identity, "user.identity-connected"),
        (social_account_removed, _record_identity, "user.identity-disconnected"),
    ):
        signal.connect(partial(receiver, name), weak=False, dispatch_uid=name)
