"""Where a person is signed in. Django's own table of sessions is the only record of that."""

from dataclasses import dataclass
from datetime import datetime
from hashlib import sha256
from typing import Any

from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.models import Session
from django.http import HttpRequest
from django.utils import timezone

from accounts.models import User

_ABOUT = "signed_in"
# In the order in which to look for them, since each browser also claims to be the later ones.
_BROWSERS = {"Edg": "Edge", "Firefox": "Firefox", "Chrome": "Chrome", "Safari": "Safari"}
_SYSTEMS = ("Windows", "Android", "iPhone", "iPad", "Mac", "Linux")


@dataclass(frozen=True)
class SignIn:
    """One browser's session. A session from before version 1.2 has no device or time."""

    key: str
    device: str
    signed_in_at: datetime | None

    @property
    def id(self) -> str:
        """Names it in addresses. Its key would let anyone use it."""
        return sha256(self.key.encode()).hexdigest()[:16]


def note_sign_in(*, request: HttpRequest, **_: Any) -> None:
    agent = request.headers.get("User-Agent", "")
    browser = next((name for mark, name in _BROWSERS.items() if mark in agent), "A browser")
    system = next((f" on {name}" for name in _SYSTEMS if name in agent), "")
    request.session[_ABOUT] = [browser + system, timezone.now().isoformat()]


def sign_ins_of(user: User) -> list[SignIn]:
    """Return a person's live sessions, the newest first."""
    found = []
    live = Session.objects.filter(expire_date__gt=timezone.now()).order_by("-expire_date")
    for session in live.iterator():
        if (data := session.get_decoded()).get(SESSION_KEY) == str(user.pk):
            device, at = data.get(_ABOUT, ["A browser", None])
            found.append(SignIn(session.pk, device, datetime.fromisoformat(at) if at else None))
    return found


def sign_out(sign_ins: list[SignIn]) -> None:
    Session.objects.filter(pk__in=[sign_in.key for sign_in in sign_ins]).delete()
