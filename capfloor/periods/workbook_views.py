"""A long log's workbook, which a run makes while its page shows the progress."""

from base64 import b64decode
from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_POST

from accounts.access import SignedInRequest, get_visible
from capfloor.outturn.forms import ShownPeriodForm
from capfloor.periods.lookup import get_filed_period
from capfloor.periods.workbook_actions import start_workbook
from capfloor.periods.workbook_jobs import WORKBOOK, WorkbookInput
from linktarget.formats.filenames import safe_file_name
from projects.lookup import get_project
from runs.models import Run
from web.responses import download


@require_POST
def start_for_project(request: SignedInRequest, pk: int) -> HttpResponse:
    project, form = get_project(request.user, pk), ShownPeriodForm(request.POST)
    if not form.is_valid():
        return redirect("capfloor:outturn", pk)
    first, last = (form.cleaned_data[name].isoformat() for name in ("first_day", "last_day"))
    given = WorkbookInput(
        project=pk, first_day=first, last_day=last, is_complete=form.cleaned_data["complete"]
    )
    name = f"{project.name} outturn {first} to {last}"
    return redirect(start_workbook(actor=request.user, subject=project, name=name, given=given))


@require_POST
def start_for_period(request: SignedInRequest, pk: int) -> HttpResponse:
    filed = get_filed_period(request.user, pk)
    given = WorkbookInput(period=pk)
    return redirect(start_workbook(actor=request.user, subject=filed, name=str(filed), given=given))


@require_GET
def workbook_run(request: SignedInRequest, pk: UUID) -> HttpResponse:
    run = get_visible(request.user, Run.objects.filter(kind=WORKBOOK.name).defer("result"), pk=pk)
    if run.is_finished and "download" in request.GET:
        return download(b64decode(run.result["content_base64"]), safe_file_name(run.label, "xlsx"))
    return render(request, "capfloor/workbook_run.html", {"run": run})
