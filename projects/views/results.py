"""A revision's result: its page, its report and its files."""

from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_GET

from accounts.access import SignedInRequest, can
from accounts.models import Role
from linktarget.engine.availability import calculate
from linktarget.engine.design import Case
from linktarget.engine.working import describe_result
from projects.assessing import assessment_of
from projects.charts import MOST_TORNADO_BARS, tornado
from projects.downloads import design_download, filing_of
from projects.forms import CaseForm
from projects.lookup import get_project
from projects.models import Project, Revision
from projects.presenting import result_context
from projects.storage import design_of
from runs.models import Run
from web.prepared import prepared


@prepared
def _assessment_run(revision_id: int) -> QuerySet[Run]:
    own = Revision.objects.filter(pk=revision_id).values("assessment")
    return Run.objects.filter(pk__in=own).defer("input").order_by()


def _revision(request: SignedInRequest, project: Project) -> Revision:
    """The one that `?revision=` names, or else the latest."""
    number = request.GET.get("revision", "")
    if not number and project.head:
        return project.head
    if not (number.isascii() and number.isdigit() and len(number) < 10):
        raise Http404
    return get_object_or_404(project.revisions, number=number)


@require_GET
def result(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_project(request.user, pk)
    if project.head is None:
        if can(request.user, Role.DEVELOPER, project):
            return redirect("projects:editor", pk)
        return render(request, "projects/result.html", {"project": project})

    revision = _revision(request, project)
    run = revision.assessment = _assessment_run(revision.pk)[0]
    context: dict[str, object] = {"project": project, "revision": revision, "run": run}
    context["shown_revision"] = revision
    if not run.is_open:
        design = design_of(revision)
        assessment = assessment_of(revision, design)
        cases = CaseForm(request.GET, design.sensitivity)
        is_base = cases.case() == Case()
        shown = None if is_base else describe_result(calculate(design, cases.case()))
        context |= result_context(design, assessment, shown, request.GET) | {
            "cases": cases,
            "is_base": is_base,
            "tornado": tornado(assessment["swings"]),
            "most_bars": MOST_TORNADO_BARS,
        }
    return render(request, "projects/result.html", context)


@require_GET
def report(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_project(request.user, pk)
    revision = _revision(request, project)
    design = design_of(revision)
    context = result_context(design, assessment_of(revision, design), query=request.GET)
    context |= {"filing": filing_of(revision), "back": project.get_absolute_url()}
    return render(request, "projects/report.html", context)


@require_GET
def download(request: SignedInRequest, pk: int, kind: str) -> HttpResponse:
    revision = _revision(request, get_project(request.user, pk))
    return design_download(filing_of(revision), kind)
