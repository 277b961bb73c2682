"""Makes a write act on what its sender saw.

A page describes what it shows as `Facts`, and its form carries them. The action works the same
facts out again, under its lock, and calls `require_seen`. The API's `ETag` and `If-Match` are a
hash of them. A request that carries neither is not checked.
"""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from hashlib import sha256

from django.core import signing
from django.http import HttpRequest

from web.errors import ChangedError

# A label and a value, both as the reader would see them: {"Availability": "99.45%"}.
Facts = Mapping[str, object]

KEY_FIELD, SEEN_FIELD = "write_key", "write_seen"
ETAG = "linktarget.etag"
_SALT = "web.writes"


class Digest(str):
    """Stands for a value that is too long to show, such as a whole design."""

    @classmethod
    def of(cls, value: object) -> "Digest":
        text = json.dumps(value, sort_keys=True, default=str)
        return cls(sha256(text.encode()).hexdigest()[:32])


@dataclass
class Write:
    """The request that is being served, as far as its action needs to know it."""

    seen: dict[str, str] | None = None
    if_match: str = ""
    is_checked: bool = False
    has_acted: bool = False


_current: ContextVar[Write | None] = ContextVar("write", default=None)


def is_for_api(request: HttpRequest) -> bool:
    return request.path.startswith("/api/")


def _as_text(facts: Facts) -> dict[str, str]:
    return {label: str(value) for label, value in facts.items()}


def sign(facts: Facts) -> str:
    return signing.Signer(salt=_SALT).sign_object(_as_text(facts), compress=True)


def etag_of(facts: Facts) -> str:
    return f'"{Digest.of(_as_text(facts))}"'


def offer_etag(request: HttpRequest, facts: Facts) -> None:
    """Give the API's answer the `ETag` that a later write may send as `If-Match`."""
    request.META[ETAG] = etag_of(facts)


def require_seen(facts_now: Callable[[], Facts]) -> None:
    """Refuse the write if what its sender saw has changed. Call it inside the action.

    Only a request's first call counts, so an action may call other actions.
    """
    write = _current.get()
    if write is None or write.is_checked or (write.seen is None and not write.if_match):
        return
    facts = facts_now()
    if write.seen is not None:
        changes = list(_changes(write.seen, facts))
    else:
        tags = {tag.strip().removeprefix("W/") for tag in write.if_match.split(",")}
        changes = [] if tags & {"*", etag_of(facts)} else ["Read it again for its new ETag."]
    if changes:
        raise ChangedError(changes)
    write.is_checked = True


def _changes(seen: Mapping[str, str], facts: Facts) -> Iterator[str]:
    for label in dict.fromkeys([*facts, *seen]):
        before, now = seen.get(label), facts.get(label)
        if label not in facts:
            yield f"{label} is no longer there."
        elif before == str(now):
            continue
        elif isinstance(now, Digest):
            yield f"{label} has changed."
        elif before is None:
            yield f"{label} is new: {now}."
        else:
            yield f"{label} was {before or 'empty'}, and is now {str(now) or 'empty'}."


def note_action() -> None:
    """Remember that an action of this request has run to its end."""
    if write := _current.get():
        write.has_acted = True


@contextmanager
def serving(request: HttpRequest) -> Iterator[Write]:
    """Make what the request's sender saw known to its action."""
    write = Write(if_match=request.headers.get("If-Match", ""))
    if not is_for_api(request) and (signed := request.POST.get(SEEN_FIELD)):
        try:
            write.seen = signing.Signer(salt=_SALT).unsign_object(signed)
        except signing.BadSignature:
            write.seen = {"The page that you saw": ""}
    token = _current.set(write)
    try:
        yield write
    finally:
        _current.reset(token)
