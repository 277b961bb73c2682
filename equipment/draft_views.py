"""What a steward does: starts a draft, edits it, discards it, and chooses the default."""

import json
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST

from accounts.access import SignedInRequest, require
from accounts.models import Role
from equipment import actions
from equipment.catalogue import default_dataset
from equipment.databases import DATABASES, home_of
from equipment.forms import CopyForm, ImportForm, UploadForm
from equipment.lookup import get_as_steward, visible_datasets
from equipment.models import Dataset
from equipment.part_form import PartForm
from equipment.storage import read_content
from linktarget.engine.dataset import MOST_COMPONENTS
from linktarget.engine.dataset import Dataset as DatasetContent
from linktarget.engine.differences import dataset_differences
from linktarget.engine.errors import InputError
from linktarget.engine.quantities import SECTIONS
from linktarget.engine.vocabulary import EquipmentClass
from linktarget.formats.designs import read_dataset
from linktarget.formats.document import DOCUMENT_LIMIT_BYTES, read_json
from linktarget.formats.text import check_size
from web.errors import ConflictError
from web.forms import errors_to, read_upload

_KEYED = ("equipment", "arrangements")

form_view = require_http_methods(["GET", "POST"])


def _posted(request: SignedInRequest) -> Any:
    return request.POST if request.method == "POST" else None


@form_view
def copy(request: SignedInRequest, key: str) -> HttpResponse:
    source = get_as_steward(request.user, key)
    form = CopyForm(_posted(request))
    if form.is_valid():
        with errors_to(form):
            return redirect(
                actions.create_draft(actor=request.user, source=source, **form.cleaned_data)
            )
    context = {
        "heading": f"Copy {source} to a draft",
        "lead": "Only stewards see a draft. No project is affected by it, even once it is "
        "published, until its owner moves it.",
        "form": form,
        "button": "Create draft",
        "back": source.get_absolute_url(),
    }
    return render(request, "web/form_page.html", context)


@form_view
def upload(request: SignedInRequest) -> HttpResponse:
    require(request.user, Role.STEWARD)
    sources = visible_datasets(request.user)
    form = UploadForm(_posted(request), request.FILES or None, sources=sources)
    if form.is_valid():
        file = form.cleaned_data["file"]
        try:
            content = read_dataset(read_upload(file), file.name)
            named = sources.filter(key=content.key).first()
            source = form.cleaned_data["source"] or named or default_dataset()
            actions.check_deletions(source.based_on if source.is_draft else source, content)
            text = json.dumps(content.document(), separators=(",", ":"))
            check_size(len(text), DOCUMENT_LIMIT_BYTES, file.name)
        except InputError as error:
            for problem in error.problems:
                form.add_error("file", str(problem))
        else:
            initial = {"source": source.key, "content": text}
            about = {} if named else {"key": content.key, "title": content.title}
            return _preview(request, ImportForm(initial=initial | about), source, content)
    return render(request, "equipment/upload.html", {"form": form})


@require_POST
def import_draft(request: SignedInRequest) -> HttpResponse:
    require(request.user, Role.STEWARD)
    form = ImportForm(request.POST)
    content = DatasetContent.read(read_json(request.POST.get("content", "")))
    source = get_as_steward(request.user, request.POST.get("source", ""))
    if form.is_valid():
        given = {name: form.cleaned_data[name] for name in ("key", "title", "confirmed")}
        with form.confirming(), errors_to(form):
            return redirect(
                actions.create_draft(actor=request.user, source=source, content=content, **given)
            )
    return _preview(request, form, source, content)


def _preview(
    request: SignedInRequest, form: ImportForm, source: Dataset, content: DatasetContent
) -> HttpResponse:
    old = read_content(source)
    try:
        actions.check_confirmed(old, content, "")
    except actions.UnconfirmedError as error:
        form.show_suspects(error)
    context = {"form": form, "other": source, "differences": dataset_differences(old, content)}
    return render(request, "equipment/preview.html", context)


def _classes_offered(request: SignedInRequest, saved: dict[str, Any]) -> list[EquipmentClass]:
    """An entry keeps its class. A new one has those of the table that it is added to."""
    if saved:
        return [EquipmentClass(saved["class"])]
    for database in DATABASES.values():
        for topic in database.topics:
            if topic.section == "equipment" and request.GET.get("class") in topic.only:
                return [EquipmentClass(kind) for kind in topic.only]
    raise Http404


def _component_count(request: SignedInRequest, saved: dict[str, Any]) -> int:
    posted = request.POST.get("component_count", "")
    count = int(posted[:3]) if posted.isdecimal() else len(saved.get("components", ()))
    return min(count + ("add_component" in request.POST), MOST_COMPONENTS)


def _filled_in(request: SignedInRequest) -> dict[str, Any]:
    if request.method == "GET":
        return request.GET.dict()
    return {**request.POST.dict(), "retired": "retired" in request.POST}


@form_view
def edit(request: SignedInRequest, key: str, section: str) -> HttpResponse:
    """`?key=` names an entry or an arrangement. Without it the form adds one."""
    draft = get_as_steward(request.user, key)
    if section not in (*_KEYED, *SECTIONS):
        raise Http404
    if not draft.is_draft and request.method == "GET":
        raise ConflictError(actions.NEVER_CHANGES)
    content, part_key = read_content(draft), request.GET.get("key", "")
    path = (section, part_key) if section in _KEYED else (section,)
    part = actions.part_of(content, path)
    if part is None and part_key:
        raise Http404
    saved = part.document() if part else {}
    classes = _classes_offered(request, saved) if section == "equipment" else []
    # Adding a component, or coming from the calculator, fills the form in without saving it.
    is_saving = request.method == "POST" and "add_component" not in request.POST
    form = PartForm(
        request.POST if is_saving else None,
        section=section,
        saved=saved,
        classes=classes,
        components=_component_count(request, saved),
        asks_key=part is None,
        initial=_filled_in(request),
    )
    slug, topic = home_of(section, classes[0] if classes else "")
    slug = asked if (asked := request.GET.get("page")) in DATABASES else slug
    if form.is_valid():
        path = path if part else (section, form.cleaned_data["key"].lower())
        with form.confirming(), form.showing_errors(*path):
            is_changed = actions.save_part(
                actor=request.user,
                draft=draft,
                path=path,
                document=form.document(),
                seen=request.POST.get("seen", actions.part_hash(content, path) if part else ""),
                confirmed=form.cleaned_data["confirmed"],
            )
            name = form.cleaned_data.get("name", topic.title)
            messages.success(request, f"Saved: {name}." if is_changed else f"{name} is unchanged.")
            return redirect("equipment:database", draft.key, slug)
    noun = "an entry" if section == "equipment" else "an arrangement"
    context = {
        "dataset": draft,
        "form": form,
        "seen": actions.part_facts(content, path) if part else None,
        "heading": saved.get("name", topic.title) if part else f"Add {noun}",
        "section": section,
        "part_key": part_key if section in _KEYED else "",
        "slug": slug,
    }
    return render(request, "equipment/edit.html", context)


@require_POST
def delete(request: SignedInRequest, key: str, section: str) -> HttpResponse:
    draft = get_as_steward(request.user, key)
    if section not in _KEYED:
        raise Http404
    part_key, slug = request.POST.get("key", ""), request.POST.get("page", "")
    try:
        actions.delete_part(actor=request.user, draft=draft, section=section, key=part_key)
    except ConflictError as error:
        messages.error(request, str(error))
    else:
        messages.success(request, f"Deleted: {part_key}.")
    return redirect("equipment:database", draft.key, slug) if slug in DATABASES else redirect(draft)


@require_POST
def discard(request: SignedInRequest, key: str) -> HttpResponse:
    draft = get_as_steward(request.user, key)
    actions.discard_draft(actor=request.user, draft=draft)
    messages.success(request, f"The draft {draft} is discarded.")
    return redirect("equipment:list")


@require_POST
def make_default(request: SignedInRequest, key: str) -> HttpResponse:
    dataset = get_as_steward(request.user, key)
    actions.choose_default(actor=request.user, dataset=dataset)
    messages.success(request, f"New projects start on {dataset.label}. No project has moved.")
    return redirect(dataset)
