"""The audit trail, as each side may see it."""

import json
from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpResponse, StreamingHttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_GET

from accounts.access import SignedInRequest
from accounts.audit import content_of
from accounts.forms import AuditFilter
from accounts.lookup import events_for
from accounts.receipts import get_receipt
from linktarget.formats.tables.writing import write_csv
from web.responses import paginate

_CONTENT = ("at", "actor", "action", "subject", "scope", "before", "after", "salt")
_HASHES = ("content_hash", "previous_hash", "hash")
_EVENTS_AT_ONCE = 500


def _shown(event: Any) -> dict[str, Any]:
    content: dict[str, Any] = {**content_of(event), "time": event.at} if event.is_seen else {}
    for side in ("before", "after"):
        if content.get(side) is not None:
            content[side] = json.dumps(content[side], ensure_ascii=False)
    return content | {name: getattr(event, name) for name in ("sequence", *_HASHES)}


@require_GET
def trail(request: SignedInRequest) -> HttpResponse:
    form = AuditFilter(request.GET)
    page = paginate(request, events_for(request.user, form))
    context = {"form": form, "page": page, "events": [_shown(event) for event in page]}
    return render(request, "accounts/audit.html", context)


@require_GET
def export(request: SignedInRequest) -> StreamingHttpResponse:
    events = events_for(request.user, AuditFilter(request.GET)).order_by("sequence")
    headers = {"Content-Disposition": content_disposition_header(True, "audit-trail.csv") or ""}
    return StreamingHttpResponse(_csv_parts(events), "text/csv; charset=utf-8", headers=headers)


def _csv_parts(events: QuerySet[Any]) -> Iterator[bytes]:
    """Each part has a query of its own, so that a slow reader holds nothing open."""
    columns, last = ("sequence", *_CONTENT, *_HASHES), 0
    yield (header := write_csv(columns, []))
    while batch := list(events.filter(sequence__gt=last)[:_EVENTS_AT_ONCE]):
        rows = ([shown.get(name) for name in columns] for shown in map(_shown, batch))
        yield write_csv(columns, rows).removeprefix(header)
        last = batch[-1].sequence


@require_GET
def receipt(request: SignedInRequest, number: int) -> HttpResponse:
    context = {"receipt": get_receipt(request.user, number), "installation": settings.PUBLIC_URL}
    return render(request, "accounts/receipt.html", context)
