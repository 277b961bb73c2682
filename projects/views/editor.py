"""The editor's page, and the four requests that its script makes."""

import re
from collections.abc import Callable
from dataclasses import asdict
from functools import wraps
from typing import Annotated, Any

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.html import json_script
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_GET, require_POST
from pydantic import BeforeValidator, Field

from accounts.access import SignedInRequest
from accounts.models import User
from linktarget.engine.comparison import compare
from linktarget.engine.design import Design
from linktarget.engine.errors import InputError, Problem
from linktarget.engine.formulae import remaining_capacity_pct
from linktarget.engine.numbers import show_number
from linktarget.engine.quantities import LIKELY_CAPACITY
from linktarget.engine.queries import with_answers
from linktarget.engine.schema import Line, Schema, Units, in_unit
from linktarget.engine.typed_numbers import read_typed
from linktarget.formats.document import read_json
from linktarget.formats.pasted_items import read_pasted_items
from linktarget.formats.text import decode
from projects import actions
from projects.assessing import current_queries
from projects.editing import (
    StartingState,
    describe,
    describe_errors,
    draft_document,
    read_draft,
    read_edits,
    starting_state,
)
from projects.live import live_result
from projects.lookup import get_editable_project
from projects.models import Project, Revision
from projects.presenting import compare_revisions
from projects.saving import unchanged_message
from projects.storage import design_of, row_ids_of

_Handler = Callable[[SignedInRequest, Project, Any], JsonResponse]
# Past this many characters the script fetches its starting state, so that the page stays small.
_MOST_STATE = 250_000


@require_GET
@ensure_csrf_cookie
def editor(request: SignedInRequest, pk: int) -> HttpResponse:
    """With `?state` it gives the script's starting state, and with `since` what was saved since."""
    project = get_editable_project(request.user, pk)
    if re.fullmatch("[0-9]{1,9}", since := request.GET.get("since", "")):
        return JsonResponse(_saved_since(request.user, project, int(since)))
    state = starting_state(project, request.user)
    if "state" in request.GET:
        return JsonResponse(state)
    script = json_script(state, "starting-state")
    routes = ("editor", "live", "save", "paste", "capacity", "move")
    context = {
        "project": project,
        "state_script": script if len(script) < _MOST_STATE else "",
        "urls": {name: reverse(f"projects:{name}", args=[pk]) for name in routes},
        "draft_key": f"linktarget-draft:{request.user.email}:{pk}:{project.scope_id}",
    }
    return render(request, "projects/editor.html", context)


def _json_view(handler: _Handler) -> Callable[[SignedInRequest, int], HttpResponse]:
    """Bad input is an ordinary answer here, since it comes with most keystrokes."""

    @require_POST
    @wraps(handler)
    def view(request: SignedInRequest, pk: int) -> HttpResponse:
        project = get_editable_project(request.user, pk)
        try:
            body = b"" if request.content_type == "multipart/form-data" else request.body
            return handler(request, project, read_json(decode(body, "")))
        except InputError as error:
            return JsonResponse(describe_errors(error))

    return view


class _Edits(Schema):
    base: Annotated[int, Field(ge=0, lt=2**31)]
    design: dict[str, Any]
    note: Line = ""


def _base_revision(project: Project, number: int) -> Revision | None:
    if number == project.head_number:
        return project.head
    return project.revisions.filter(number=number).first()


@_json_view
def live(request: SignedInRequest, project: Project, body: Any) -> JsonResponse:
    edits = _Edits.read(body)
    notes: list[Problem] = []
    try:
        design = read_edits(project, _base_revision(project, edits.base), edits.design, notes)
    except InputError as error:
        return JsonResponse({**describe_errors(error), "readings": list(map(describe, notes))})
    return JsonResponse({**live_result(design), "readings": list(map(describe, notes))})


@_json_view
def save(request: SignedInRequest, project: Project, body: Any) -> JsonResponse:
    edits, latest = _Edits.read(body), project.head
    design, row_ids = read_draft(project, _base_revision(project, edits.base), edits.design, [])
    try:
        revision = actions.save_design(
            actor=request.user,
            project=project,
            design=with_answers(design, current_queries(design), {}),
            base_number=edits.base,
            note=edits.note,
            row_ids=row_ids,
        )
    except actions.StaleRevisionError:
        conflict = _saved_since(request.user, project, edits.base, design)
        return JsonResponse({"conflict": conflict}, status=409)
    stored = draft_document(design_of(revision), row_ids_of(revision))
    answer = {"url": project.get_absolute_url(), "base": revision.number, "design": stored}
    if revision == latest:
        aside = " A note is saved with a change, so yours waits in its box." if edits.note else ""
        return JsonResponse(answer | {"unchanged": unchanged_message(revision) + aside})
    messages.success(request, f"Saved as revision {revision.number}.")
    return JsonResponse(answer)


class _SavedSince(StartingState):
    """The latest revision. The script merges it into each step of its history, so undo keeps it."""

    base_design: dict[str, Any] | None
    notice: str


def _saved_since(
    user: User, project: Project, number: int, mine: Design | None = None
) -> _SavedSince:
    """`mine` is what to compare with where the editing began before the first revision."""
    head, base = project.head, _base_revision(project, number)
    context: dict[str, object] = {"head": head, "is_merged": bool(base)}
    if head and base:
        context["comparison"] = compare_revisions(base, head)
    elif head and mine:
        context["comparison"] = compare(design_of(head), mine)
    return {
        **starting_state(project, user),
        "base_design": draft_document(design_of(base), row_ids_of(base)) if base else None,
        "notice": render_to_string("projects/_conflict.html", context),
    }


class _Pasted(Schema):
    text: str = ""
    column: str = ""
    equipment: dict[str, str]


@_json_view
def paste(request: SignedInRequest, project: Project, body: Any) -> JsonResponse:
    given = _Pasted.read(body)
    pasted = read_pasted_items(given.text, given.equipment, given.column, keep_unread=True)
    return JsonResponse(asdict(pasted))


def _typed_rating(given: object) -> object:
    if not isinstance(given, str):
        return given
    unit = "MVA" if "mva" in given.lower() else "MW"
    return read_typed(given, unit=unit, likely=LIKELY_CAPACITY).value


_Rating = Annotated[float, Field(gt=0), in_unit("MW"), BeforeValidator(_typed_rating)]


class _Circuits(Schema):
    circuits: Annotated[Units, Field(ge=1)]
    circuit_rating: _Rating
    link_rating: _Rating


@_json_view
def capacity(request: SignedInRequest, project: Project, body: Any) -> JsonResponse:
    given = _Circuits.read(body)
    available = show_number(remaining_capacity_pct(**dict(given)), digits=12)
    each, link = show_number(given.circuit_rating), show_number(given.link_rating)
    reason = (
        f"{given.circuits} parallel circuits rated {each} each, on a link rated {link}. With one "
        f"out, {available}% remains, as in GHD (2016), Figure 3."
    )
    return JsonResponse({"units": given.circuits, "available": available, "reason": reason})
