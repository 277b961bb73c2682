from functools import partial
from typing import Any

from django.apps import AppConfig


def _record(name: str, *, user: Any, **_: Any) -> None:
    from accounts.actions import record_own_event

    record_own_event(actor=user, name=name)


class AccountsConfig(AppConfig):
    name = "accounts"

    def ready(self) -> None:
        from allauth.account import signals
        from allauth.mfa import signals as mfa_signals

        for signal, name in (
            (signals.user_logged_in, "user.signed-in"),
            (signals.password_changed, "user.password-changed"),
            (signals.password_reset, "user.password-reset"),
            (signals.password_set, "user.password-set"),
            (mfa_signals.authenticator_added, "user.second-factor-added"),
            (mfa_signals.authenticator_removed, "user.second-factor-removed"),
        ):
            signal.connect(partial(_record, name), weak=False, dispatch_uid=name)
