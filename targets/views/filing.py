"""A project's Filing tab: the task list, attachments, and checking before submitting."""

from django.contrib import messages
from django.forms import BaseForm
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from accounts.access import SignedInRequest, get_visible
from linktarget.engine.assessment_types import Assessment
from projects.actions import answer_queries, fix_query
from projects.assessing import current_assessment
from projects.lookup import get_editable_project, get_project
from projects.models import Project
from projects.presenting import result_context
from projects.storage import current_design
from targets import attachments, filing
from targets.carrying import would_drop
from targets.conversation import open_count, threads_of
from targets.downloads import attachment_file
from targets.forms import AttachmentForm, CheckedForm, FilingForm, QueriesForm
from targets.lookup import labelled
from targets.models import Attachment, ReviewStatus, Stage
from targets.publicity import publicity_context
from targets.seen import filing_facts
from web.forms import errors_to, read_upload


def _next_stage(project: Project) -> str:
    latest = project.submissions.select_related("review").defer("record").first()
    if latest is None:
        return Stage.INITIAL
    step = latest.review.status == ReviewStatus.APPROVED
    return Stage.values[min(Stage.values.index(latest.stage) + step, len(Stage) - 1)]


def _assessment(project: Project) -> Assessment | None:
    return current_assessment(current_design(project)) if project.head else None


def _has_open_queries(assessment: Assessment) -> bool:
    return not all(query["answer"] for query in assessment["queries"])


def _tab(request: SignedInRequest, project: Project, **forms: BaseForm) -> HttpResponse:
    assessment, pending = _assessment(project), filing.pending_review(project)
    is_justified = (
        assessment
        and all(found["justification"] for found in assessment["departures"])
        and not _has_open_queries(assessment)
    )
    queries = assessment["queries"] if assessment else []
    threads = threads_of(request.user, project.head) if project.head else []
    files = list(project.attachments.all())
    context = {
        "project": project,
        "assessment": assessment,
        "pending": pending,
        "open_comments": open_count(threads),
        "is_ready": is_justified and not pending,
        "submissions": labelled(project.submissions.select_related("decision").defer("record")),
        "attachments": list(zip(files, attachments.told_apart(map(str, files)), strict=True)),
        "seen": filing_facts(project),
        "queries_form": QueriesForm(queries=queries),
        "attachment_form": AttachmentForm(),
        "form": FilingForm(project=project, initial={"stage": _next_stage(project)}),
    }
    return render(request, "targets/filing.html", context | forms)


@require_GET
def task_list(request: SignedInRequest, pk: int) -> HttpResponse:
    return _tab(request, get_project(request.user, pk))


@require_POST
def settle_queries(request: SignedInRequest, pk: int) -> HttpResponse:
    """Saves the answers first, so that pressing one query's fix loses no other's answer."""
    project = get_editable_project(request.user, pk)
    assessment = _assessment(project)
    queries = assessment["queries"] if assessment else []
    form = QueriesForm(request.POST, queries=queries)
    if form.is_valid():
        with errors_to(form):
            number = form.cleaned_data["base_number"] or project.head_number
            if answers := form.changed_answers():
                number = answer_queries(
                    actor=request.user, project=project, answers=answers, base_number=number
                ).number
                messages.success(request, "Your answers are saved.")
            if key := request.POST.get("fix"):
                fixed = fix_query(actor=request.user, project=project, key=key, base_number=number)
                messages.success(request, f"{fixed.note}. The target is {fixed.target_pct:.2f}%.")
            return redirect("targets:filing", pk)
    return _tab(request, project, queries_form=form)


@require_POST
def attach(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_editable_project(request.user, pk)
    form = AttachmentForm(request.POST, request.FILES)
    if form.is_valid():
        with errors_to(form, "file"):
            upload = form.cleaned_data["file"]
            content = read_upload(upload, attachments.ATTACHMENT_LIMIT_BYTES)
            attachments.attach_file(
                actor=request.user, project=project, name=upload.name, content=content
            )
            return redirect(reverse("targets:filing", args=[pk]) + "#evidence")
    return _tab(request, project, attachment_form=form)


@require_GET
def attachment(request: SignedInRequest, pk: int) -> HttpResponse:
    return attachment_file(request.user, pk)


@require_POST
def detach(request: SignedInRequest, pk: int) -> HttpResponse:
    found = get_visible(request.user, Attachment.objects.all(), pk=pk)
    attachments.remove_attachment(actor=request.user, attachment=found)
    return redirect(reverse("targets:filing", args=[found.project_id]) + "#evidence")


@require_http_methods(["GET", "POST"])
def submit(request: SignedInRequest, pk: int) -> HttpResponse:
    """The first post shows the answers. The second, from that page, files them."""
    project = get_editable_project(request.user, pk)
    if request.method == "GET":
        return redirect("targets:filing", pk)
    form, checked = FilingForm(request.POST, project=project), CheckedForm(request.POST)
    assessment = _assessment(project)
    if not form.is_valid() or "back" in request.POST or assessment is None:
        return _tab(request, project, form=form)
    if _has_open_queries(assessment):
        form.add_error(None, "Fix or answer each query before you file.")
        return _tab(request, project, form=form)
    if checked.is_valid():
        with errors_to(form):
            sent = {
                name: checked.cleaned_data[name] for name in checked.fields if name in checked.data
            }
            answers = form.cleaned_data | sent
            submission = filing.submit(actor=request.user, project=project, **answers)
            messages.success(request, "Submitted. You will be told when the regulator responds.")
            return redirect(submission)
        return _tab(request, project, form=form)
    design = current_design(project)
    context = result_context(design, assessment) | {
        **publicity_context(design, project.pk),
        "project": project,
        "form": form,
        "seen": filing_facts(project),
        "dropped": would_drop(project, form.cleaned_data.get("studies", [])),
        "open_comments": open_count(threads_of(request.user, project.head) if project.head else []),
        "stage": Stage(form.cleaned_data["stage"]).label,
        "studies": [form.study_labels[run] for run in form.cleaned_data.get("studies", [])],
    }
    return render(request, "targets/check.html", context)
