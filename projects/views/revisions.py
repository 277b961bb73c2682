"""A project's history, and the changes that are shown before they are saved."""

import json
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from accounts.access import SignedInRequest
from equipment.catalogue import content_of, find_dataset, published
from linktarget.engine.design import Design
from linktarget.engine.errors import InputError
from linktarget.engine.validation import on_dataset
from linktarget.formats.design_file import design_from_data, design_to_data
from linktarget.formats.designs import read_design
from linktarget.formats.document import read_json
from projects import actions
from projects.forms import CompareForm, UploadForm
from projects.lookup import get_editable_project, get_project
from projects.models import Project
from projects.originals.lookup import page_for_original
from projects.presenting import changes_context, compare_revisions, comparison_context
from projects.saving import posted_base, report_saving
from projects.storage import current_design
from web.forms import errors_to, read_upload
from web.responses import paginate


class _ProposalForm(forms.Form):
    design = forms.CharField(widget=forms.HiddenInput)
    note = forms.CharField(widget=forms.HiddenInput)


@require_GET
def history(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_project(request.user, pk)
    revisions = project.revisions.select_related("created_by", "dataset")
    page = paginate(request, revisions.defer("own_dataset", "dataset__snapshot"))
    return render(request, "projects/revisions.html", {"project": project, "page": page})


@require_POST
def restore(request: SignedInRequest, pk: int, number: int) -> HttpResponse:
    project = get_editable_project(request.user, pk)
    latest = project.head
    revision = actions.restore_revision(
        actor=request.user,
        revision=get_object_or_404(project.revisions, number=number),
        base_number=posted_base(request, project),
    )
    done = f"Revision {number} is restored, as revision {revision.number}."
    report_saving(request, latest, revision, done)
    return redirect(project)


@require_GET
def compare(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_project(request.user, pk)
    latest = list(project.revisions.values_list("pk", flat=True)[:2]) or [0]
    chosen = {"old": latest[-1], "new": latest[0]} | request.GET.dict()
    form = CompareForm(chosen, user=request.user, project=project)
    context = {"project": project, "form": form}
    if form.is_valid():
        context |= changes_context(compare_revisions(*form.revisions()))
    return render(request, "projects/compare.html", context)


def _proposal(project: Project, design: Design, note: str) -> dict[str, object]:
    design, _ = actions.anchored(design, project.dataset)
    text = json.dumps(design_to_data(design, find_dataset))
    form = _ProposalForm(initial={"design": text, "note": note})
    changes = comparison_context(current_design(project), design) if project.head else {}
    return {"proposal": form, "has_own_dataset": bool(design.standard_dataset)} | changes


@require_http_methods(["GET", "POST"])
def upload(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_editable_project(request.user, pk)
    form = UploadForm(request.POST or None, request.FILES or None)
    context: dict[str, Any] = {"project": project, "form": form}
    if form.is_valid():
        with errors_to(form, "file"):
            file = form.cleaned_data["file"]
            if page := page_for_original(request.user, file, project.pk):
                return redirect(page)
            design, notes = read_design(read_upload(file), file.name, find_dataset)
            context |= _proposal(project, design, f"Imported {file.name}") | {"notes": notes}
    return render(request, "projects/upload.html", context)


@require_GET
def move(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_editable_project(request.user, pk)
    design = current_design(project)
    datasets = list(published())
    chosen = next((row for row in datasets if row.key == request.GET.get("dataset")), None)
    context: dict[str, Any] = {"project": project, "datasets": datasets, "chosen": chosen}
    if chosen is not None:
        try:
            moved = on_dataset(design, content_of(chosen))
            context |= _proposal(project, moved, f"Moved to dataset {chosen.key}")
        except InputError as error:
            context["problems"] = error.lines()
    return render(request, "projects/move.html", context)


@require_POST
def accept(request: SignedInRequest, pk: int) -> HttpResponse:
    """Saves the design that an import or a move has just shown."""
    project = get_editable_project(request.user, pk)
    if not (form := _ProposalForm(request.POST)).is_valid():
        raise InputError("The form came back incomplete. Reload the page and try again.")
    posted, latest = form.cleaned_data, project.head
    data = read_json(posted["design"])
    revision = actions.save_design(
        actor=request.user,
        project=project,
        design=design_from_data(data if isinstance(data, dict) else {}, find_dataset),
        base_number=posted_base(request, project),
        note=posted["note"],
    )
    report_saving(request, latest, revision, f"Saved as revision {revision.number}.")
    return redirect(project)
