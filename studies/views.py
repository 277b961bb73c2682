"""A project's studies, and each run's result, inputs and downloads."""

import json
from typing import Any
from uuid import UUID

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_GET, require_POST

from accounts.access import SignedInRequest, can, require
from accounts.models import Role
from linktarget.engine.errors import InputError
from linktarget.formats.document import write_json
from linktarget.formats.filenames import safe_file_name
from linktarget.formats.report import Chart, Diagram, terms_in
from linktarget.formats.studies.bundle import write_bundle
from linktarget.formats.studies.excel import write_study_workbook
from linktarget.formats.studies.kinds import all_kinds
from projects.lookup import get_project
from projects.saving import posted_base, report_saving
from projects.storage import current_design
from runs.models import Run
from studies.actions import NEW_ITEM, adopt_finding, replaceable_items, set_archived
from studies.forms import FindingForm, StudyForm
from studies.jobs import files_of, input_of, report_of
from studies.lookup import get_run, get_study_run, study_runs
from studies.origin import Origin
from studies.parts import parts_on_page
from web.responses import download, paginate


@require_GET
def study_list(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_project(request.user, pk)
    rows = project.studies.select_related("latest__run__created_by", "latest__revision")
    studies = list(rows.defer("latest__run__input", "latest__run__result"))
    context = {
        "project": project,
        "kinds": all_kinds(),
        "studies": [study for study in studies if not study.is_archived],
        "archived": [study for study in studies if study.is_archived],
    }
    return render(request, "studies/list.html", context)


def _run_context(request: SignedInRequest, run: Run) -> dict[str, Any]:
    """A filed copy is shown from the run alone, with no project in sight."""
    document = input_of(run)["study"]
    context = {"run": run, "document": document, "about": all_kinds()[document["kind"]]}
    study_run = study_runs(request.user).filter(run=run).first()
    context["origin"] = Origin.of(run, study_run)
    if study_run:
        study = study_run.study
        context |= {
            "project": study.project,
            "study": study,
            "number": study_run.number,
            "can_edit": can(request.user, Role.DEVELOPER, study),
        }
    return context


@require_GET
def run_page(request: SignedInRequest, pk: UUID) -> HttpResponse:
    run = get_run(request.user, pk)
    context = _run_context(request, run)
    if run.is_finished:
        report = report_of(run)
        parts = parts_on_page(report, request.GET, context["about"].terms)
        for shown in parts:
            # Picking a period or turning a page redraws that table alone.
            if shown.table and request.headers.get("HX-Target") == f"{shown.id}-rows":
                return render(request, "studies/_rows.html", {"shown": shown, "view": shown.table})
        terms = terms_in((line.label for line in report.headlines), context["about"].terms)
        context |= {"report": report, "parts": parts, "terms": terms}
        if report.findings and context.get("can_edit") and context["project"].head:
            items = replaceable_items(current_design(context["project"]))
            context["items"] = {NEW_ITEM: "A new item"} | items
            context["findings"] = paginate(
                request, report.findings, "findings", max(1000 // (len(items) + 20), 1)
            )
    if study := context.get("study"):
        history = study.runs.select_related("run__created_by")
        context["history"] = history.defer("run__input", "run__result")
    return render(request, "studies/run.html", context)


@require_GET
@gzip_page
def picture(request: SignedInRequest, pk: UUID, number: int) -> HttpResponse:
    """A chart's figure or a diagram that is too large to stand in the page, counted from 1."""
    parts = report_of(get_run(request.user, pk, status=Run.Status.FINISHED)).parts
    match dict(enumerate(parts, start=1)).get(number):
        case Chart(figure=figure):
            return download(json.dumps(figure, separators=(",", ":")).encode(), "chart.json")
        case Diagram(svg=svg):
            return download(svg.encode(), "diagram.svg")
    raise Http404


@require_GET
def inputs(request: SignedInRequest, pk: UUID) -> HttpResponse:
    run = get_run(request.user, pk)
    sections = StudyForm.from_document(input_of(run)["study"]).sections
    context = {"sections": sections, "file_hashes": input_of(run)["file_hashes"].items()}
    return render(request, "studies/inputs.html", _run_context(request, run) | context)


@require_GET
def study_file(request: SignedInRequest, pk: UUID) -> HttpResponse:
    run = get_run(request.user, pk)
    return download(*write_bundle(input_of(run)["study"], files_of(run)))


@require_GET
def workbook(request: SignedInRequest, pk: UUID) -> HttpResponse:
    run = get_run(request.user, pk, status=Run.Status.FINISHED)
    document, report = input_of(run)["study"], report_of(run)
    origin = Origin.of(run, study_runs(request.user).filter(run=run).first())
    report = report.model_copy(update={"warnings": [*origin.warnings(), *report.warnings]})
    content = write_study_workbook(document, input_of(run)["file_hashes"], report)
    return download(content, safe_file_name(document["name"], ".xlsx"))


@require_GET
def result_json(request: SignedInRequest, pk: UUID) -> HttpResponse:
    run = get_run(request.user, pk, status=Run.Status.FINISHED)
    result = {key: value for key, value in run.result.items() if key != "report"}
    return download(write_json(result), safe_file_name(f"{result['name']} result", ".json"))


@require_POST
def adopt(request: SignedInRequest, pk: UUID) -> HttpResponse:
    study_run = get_study_run(request.user, pk)
    require(request.user, Role.DEVELOPER, study_run.study)
    findings = report_of(study_run.run).findings if study_run.run.is_finished else []
    form = FindingForm(request.POST)
    if not form.is_valid() or form.cleaned_data["finding"] >= len(findings):
        raise InputError("This run has no such figures. Go back to it, and choose again.")
    finding, before = findings[form.cleaned_data["finding"]], study_run.study.project.head
    after = adopt_finding(
        actor=request.user,
        study_run=study_run,
        finding=finding,
        item_index=form.cleaned_data["item"],
        base_number=posted_base(request, study_run.study.project),
    )
    effect = f"The target stays at {after.target_pct:.2f}%."
    if before and before.target_pct != after.target_pct:
        effect = f"The target moves from {before.target_pct:.2f}% to {after.target_pct:.2f}%."
    next_step = "Check the item's units and available capacity on the Design tab."
    if form.cleaned_data["item"] is None:
        next_step = "Choose it for an item on the Design tab."
    elif finding.available_capacity_pct is not None:
        next_step = (
            f"The item leaves {finding.available_capacity_pct:g}% available. Check its units."
        )
    report_saving(
        request,
        before,
        after,
        f"'{finding.name}' is the project's own equipment entry in revision {after.number}. "
        f"{effect} {next_step}",
    )
    return redirect(study_run.run)


@require_POST
def archive(request: SignedInRequest, pk: UUID) -> HttpResponse:
    study = get_study_run(request.user, pk).study
    set_archived(actor=request.user, study=study, is_archived="restore" not in request.POST)
    return redirect("studies:list", study.project_id)
