"""Filling in or uploading a study, and starting its run."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from hashlib import sha256
from uuid import UUID

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods

from accounts.access import SignedInRequest, require
from accounts.models import Role
from linktarget.engine.errors import InputError
from linktarget.engine.studies.study import Json
from linktarget.formats.report import terms_in
from linktarget.formats.studies.bundle import read_bundle
from linktarget.formats.studies.files import base_name
from linktarget.formats.studies.kinds import all_kinds
from projects.lookup import get_project
from projects.models import Project, Revision
from studies.actions import hold_file, run_study
from studies.controls import Row
from studies.example_values import example_boxes, example_names, likeness_of
from studies.forms import StudyForm, UploadForm
from studies.jobs import files_of, input_of
from studies.layout import taken_from_design
from studies.lookup import get_study_run
from studies.models import HeldFile, Study
from studies.origin import describe_likeness
from studies.starts import starting_study, with_figures_of
from web.errors import ConflictError
from web.forms import errors_to, read_upload

_get_or_post = require_http_methods(["GET", "POST"])


@dataclass(frozen=True)
class _Start:
    """What a form opens with. `is_taken` says that the revision's figures were just put in."""

    document: Json
    files: Mapping[str, bytes]
    revision: Revision | None
    example_values: list[str]
    is_taken: bool = False

    def example_warning(self) -> str:
        hashes = {name: sha256(content).hexdigest() for name, content in self.files.items()}
        return describe_likeness(likeness_of(self.document, hashes, self.example_values))


@_get_or_post
def new(request: SignedInRequest, pk: int, kind: str) -> HttpResponse:
    project = get_project(request.user, pk)
    require(request.user, Role.DEVELOPER, project)
    if kind not in all_kinds():
        raise Http404
    source = None if request.GET.get("start") == "example" else project.head
    names = example_names(kind, source)
    start = _Start(*starting_study(kind, source), project.head, names, is_taken=bool(source))
    return _editor(request, project, start, back=reverse("studies:list", args=[pk]))


@_get_or_post
def edit(request: SignedInRequest, pk: UUID) -> HttpResponse:
    """Starts from this run's inputs, and adds a run to its study."""
    study_run = get_study_run(request.user, pk)
    study, run = study_run.study, study_run.run
    require(request.user, Role.DEVELOPER, study)
    names = input_of(run).get("example_values", [])
    start = _Start(input_of(run)["study"], files_of(run), study_run.revision, names)
    if request.GET.get("start") == "design" and (head := study.project.head):
        start = _Start(
            with_figures_of(head, start.document), start.files, head, names, is_taken=True
        )
    return _editor(request, study.project, start, back=run.get_absolute_url(), study=study)


def _editor(
    request: SignedInRequest,
    project: Project,
    start: _Start,
    *,
    back: str,
    study: Study | None = None,
) -> HttpResponse:
    form, held = StudyForm.from_document(start.document), []
    number = start.revision.number if start.revision else None
    names = request.POST.get("example_values", " ".join(start.example_values)).split()
    names = [] if "are_own_values" in request.POST else names
    if request.method == "POST":
        # The design may have moved on since the form was opened.
        if re.fullmatch("[0-9]{1,9}", posted := request.POST.get("revision", "")):
            number = int(posted)
        form = StudyForm.from_post(form.kind, request.POST)
        held = _hold_uploads(request, project, form)
        if command := request.POST.get("edit"):
            form.edit(command, request.POST.get("pasted", ""))
        elif form.is_readable:
            uploads = {base_name(name): content for name, content in start.files.items()}
            try:
                run = run_study(
                    actor=request.user,
                    project=project,
                    document=form.document,
                    uploads=uploads | {file.name: bytes(file.content) for file in held},
                    study=study,
                    revision_number=number,
                    example_values=names,
                )
                return redirect(run)
            except InputError as error:
                form.add_error(error)
            except ConflictError as error:
                form.general_errors.append(str(error))
    marked = list(example_boxes(form.kind, form.draft, names))
    for box in marked:
        box.is_example = True
    about = all_kinds()[form.kind]
    context: dict[str, object] = {"project": project, "study": study, "about": about, "form": form}
    context |= {"held": held, "back": back, "start": start, "revision_number": number}
    is_network = bool(start.revision and start.revision.network)
    context["takes"] = taken_from_design(form.kind, is_network=is_network)
    context["sections"] = _with_terms(form, about.terms)
    context |= {"other_rows": form.pack_other_rows(), "example_values": names, "marked": marked}
    return render(request, "studies/editor.html", context)


def _with_terms(form: StudyForm, terms: Mapping[str, str]) -> list[tuple[Row, dict[str, str]]]:
    """Each section, with the abbreviations in its labels."""
    short = {term: meaning for term, meaning in terms.items() if term.isupper()}
    return [
        (section, terms_in((control.label for control in section.controls), short))
        for section in ([] if form.is_too_large else form.sections)
    ]


def _hold_uploads(request: SignedInRequest, project: Project, form: StudyForm) -> list[HeldFile]:
    """The files that this form has been given, before or just now, and still names."""
    ids = [int(pk) for pk in request.POST.getlist("held") if re.fullmatch("[0-9]{1,18}", pk)]
    earlier = HeldFile.objects.filter(scope=project.scope_id, pk__in=ids).defer("content")
    held = {file.name: file for file in earlier}
    for name, entry in form.uploads():
        if upload := request.FILES.get(f"{name}.upload"):
            try:
                content = read_upload(upload)
            except InputError as error:
                entry.errors += error.lines()
                continue
            entry.text = form.free_file_name(upload.name or "upload", entry)
            held[entry.text] = hold_file(
                actor=request.user, project=project, name=entry.text, content=content
            )
    return [held[entry.text] for _, entry in form.uploads() if entry.text in held]


@_get_or_post
def upload_new(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_project(request.user, pk)
    return _upload(request, project, None, back=reverse("studies:list", args=[pk]))


@_get_or_post
def upload_again(request: SignedInRequest, pk: UUID) -> HttpResponse:
    study = get_study_run(request.user, pk).study
    return _upload(request, study.project, study, back=reverse("studies:run", args=[pk]))


def _upload(
    request: SignedInRequest, project: Project, study: Study | None, *, back: str
) -> HttpResponse:
    require(request.user, Role.DEVELOPER, project)
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        with errors_to(form, "uploads"):
            given = [(file.name, read_upload(file)) for file in form.cleaned_data["uploads"]]
            document, uploads = read_bundle(given)
            with document.locating_errors():
                run = run_study(
                    actor=request.user,
                    project=project,
                    document=document.data,
                    uploads=uploads,
                    study=study,
                )
            return redirect(run)
    context = {"project": project, "study": study, "form": form, "back": back}
    return render(request, "studies/upload.html", context)
