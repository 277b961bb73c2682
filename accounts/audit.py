"""The append-only audit trail, and the transaction in which every action runs."""

import hashlib
import json
import secrets
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from datetime import UTC
from functools import wraps
from typing import ParamSpec, TypedDict, TypeVar

from django.core.exceptions import ObjectDoesNotExist
from django.db import transaction
from django.db.models import F, Model, QuerySet, Subquery, TextField
from django.db.models.functions import Cast, Coalesce
from django.utils import timezone

from accounts.models import AuditEvent, AuditHead, Scope, User
from accounts.seals import seal_of
from linktarget.engine.errors import InputError
from linktarget.formats.canonical import record_hash
from web.errors import ConflictError
from web.writes import note_action

_Arguments = ParamSpec("_Arguments")
_Returned = TypeVar("_Returned")


def action(function: Callable[_Arguments, _Returned]) -> Callable[_Arguments, _Returned]:
    """Runs a write in one transaction, with no other action running.

    The chain takes one event at a time in any case. Taking its lock first means that what an
    action reads stays true until it commits, and that no two actions deadlock. So do slow work,
    such as reading a file, before the action.
    """

    @wraps(function)
    def locked(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Returned:
        try:
            with transaction.atomic():
                if not AuditHead.objects.update(sequence=F("sequence")):
                    AuditHead.objects.get_or_create(pk=1)
                    AuditHead.objects.update(sequence=F("sequence"))
                returned = function(*arguments, **options)
        except (ConflictError, InputError):
            _reload([*arguments, *options.values()])
            raise
        note_action()
        return returned

    return locked


def _reload(arguments: list[object]) -> None:
    """Undo in memory what a refusal has undone in the database, so that pages show the truth."""
    for row in arguments:
        if isinstance(row, Model) and row.pk is not None and not row._state.adding:
            with suppress(ObjectDoesNotExist):
                row.refresh_from_db()


class EventContent(TypedDict):
    """What an event's `content_hash` covers."""

    sequence: int
    at: str
    actor: str
    action: str
    subject: str
    scope: int
    before: Mapping[str, object] | None
    after: Mapping[str, object] | None
    salt: str


def content_of(event: AuditEvent) -> EventContent:
    return {
        "sequence": event.sequence,
        "at": event.at.astimezone(UTC).isoformat(timespec="seconds"),
        "actor": event.actor,
        "action": event.action,
        "subject": event.subject,
        "scope": event.scope_id,
        "before": event.before,
        "after": event.after,
        "salt": event.salt,
    }


def _link(previous_hash: str, content_hash: str) -> str:
    return hashlib.sha256(f"{previous_hash}{content_hash}".encode()).hexdigest()


def record(
    actor: User | None,
    name: str,
    subject: object,
    scope: Scope,
    *,
    before: Mapping[str, object] | None = None,
    after: Mapping[str, object] | None = None,
    seals: Model | None = None,
) -> AuditEvent:
    """Adds an event, from inside an action. Whoever sees `scope` sees the event.

    `name` reads "project.saved". With no actor, it was the operator at the command line.
    `seals` is the frozen row that the event records, whose every column it then vouches for.
    """
    if seals is not None:
        after = {**(after or {}), "seal": seal_of(seals)}
    head = AuditHead.objects.get()
    event = AuditEvent(
        sequence=head.sequence + 1,
        at=timezone.now().replace(microsecond=0),
        actor=f"{actor.name} <{actor.email}>" if actor else "The operator",
        action=name,
        subject=str(subject),
        scope=scope,
        before=before,
        after=after,
        salt=secrets.token_hex(16),
        previous_hash=head.hash,
    )
    event.content_hash = record_hash(content_of(event))
    event.hash = _link(event.previous_hash, event.content_hash)
    event.save()
    AuditHead.objects.update(sequence=event.sequence, hash=event.hash)
    return event


def read_events(events: QuerySet[AuditEvent]) -> Iterator[AuditEvent]:
    """In order, for checking: content that is no longer JSON is left as text."""
    texts = {f"{side}_text": Cast(side, TextField()) for side in ("before", "after")}
    for event in events.defer("before", "after").annotate(**texts).order_by("sequence").iterator():
        for side in ("before", "after"):
            content = getattr(event, f"{side}_text")
            with suppress(ValueError, TypeError):
                content = json.loads(content)
            setattr(event, side, content)
        yield event


def is_in_chain(event: AuditEvent) -> bool:
    """Whether what follows the event, be it another or the chain's end, names its hash."""
    following = AuditEvent.objects.filter(sequence=event.sequence + 1, previous_hash=event.hash)
    # The end is asked first, since a new event moves it.
    return AuditHead.objects.filter(hash=event.hash).exists() or following.exists()


def is_intact(event: AuditEvent) -> bool:
    try:
        content_hash = record_hash(content_of(event))
    except (ValueError, AttributeError):  # A number or a date that no event can have had.
        return False
    expected = content_hash, _link(event.previous_hash, content_hash)
    return (event.content_hash, event.hash) == expected


def chain_faults() -> Iterator[str]:
    """Each place where the chain is broken. Events that arrive meanwhile are left for later."""
    head = AuditHead.objects.first() or AuditHead()
    sequence, previous_hash = 0, AuditHead().hash
    for event in read_events(AuditEvent.objects.filter(sequence__lte=head.sequence)):
        if event.sequence != sequence + 1 or event.previous_hash != previous_hash:
            yield f"Event {event.sequence} does not follow event {sequence}."
        if not is_intact(event):
            yield f"Event {event.sequence} has been changed."
        sequence, previous_hash = event.sequence, event.hash
    if (sequence, previous_hash) != (head.sequence, head.hash):
        yield f"The chain should end at event {head.sequence}, but it ends at event {sequence}."
    recorded_end = Coalesce(Subquery(AuditHead.objects.values("sequence")), 0)
    if AuditEvent.objects.filter(sequence__gt=recorded_end).exists():
        yield "There are events after the recorded end of the chain."
