"""A project's outturn as it stands, and each of its outages."""

from calendar import month_name
from functools import partial

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from accounts.access import SignedInRequest, can, require
from accounts.models import Role
from capfloor.logs.lookup import log_facts
from capfloor.logs.models import Demand, Flows
from capfloor.outturn.account import AccountForm, filter_facts
from capfloor.outturn.actions import claim_outage, discard_annotation, mark_limitations, mark_outage
from capfloor.outturn.changes import yearly_scenarios
from capfloor.outturn.downloads import evidence_download
from capfloor.outturn.forms import ClaimForm, MarkForm, PeriodForm, ShownPeriodForm
from capfloor.outturn.ledger import Ledger
from capfloor.outturn.models import Annotation, ClaimKind
from capfloor.outturn.presenting import OutageRow, coverage_warnings, local_time, statement_context
from capfloor.outturn.statement import Statement
from capfloor.outturn.windows import windows_runs
from capfloor.outturn.workbooks import project_workbook
from capfloor.periods.lookup import current_filings, filed_periods
from capfloor.terms.actions import set_terms
from capfloor.terms.forms import CalendarForm
from capfloor.terms.lookup import terms_facts, terms_of
from linktarget.engine.errors import InputError
from linktarget.engine.outturn.periods import Period
from linktarget.engine.outturn.records import FAULTY
from linktarget.formats.logs.log import tidy_text
from projects.lookup import get_editable_project, get_project
from web.forms import errors_to, read_upload
from web.writes import require_seen


def _chosen_period(request: SignedInRequest, ledger: Ledger) -> tuple[Period, PeriodForm]:
    if "first_day" not in request.GET:
        period = ledger.logged_years()
        days = {"first_day": period.first_day, "last_day": period.last_day}
        return period, ShownPeriodForm(initial=days)
    form = ShownPeriodForm(request.GET)
    if not form.is_valid():
        return ledger.logged_years(), form
    return ledger.days(form.cleaned_data["first_day"], form.cleaned_data["last_day"]), form


def _statement(ledger: Ledger, period: Period, form: PeriodForm) -> Statement:
    return ledger.statement(period, is_complete=form.is_valid() and form.cleaned_data["complete"])


@require_GET
def outturn(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_project(request.user, pk)
    if project.head is None:
        return render(request, "capfloor/outturn.html", {"project": project})
    ledger = Ledger(project)
    period, form = _chosen_period(request, ledger)
    demands = Demand.objects.filter(project=project).defer("values_mw")
    flows = Flows.objects.filter(project=project).defer("values_mw")
    stranded = ledger.stranded
    context = {
        "project": project,
        "form": form,
        "period": period,
        "terms": ledger.terms,
        "first_month": month_name[ledger.terms.first_month],
        "logs": [log for log in ledger.logs if not log.is_typed],
        "typed": [log for log in ledger.logs if log.is_typed],
        "demands": [(row, Period(row.start, row.end, period.zone)) for row in demands],
        "metered": [(row, Period(row.start, row.end, period.zone)) for row in flows],
        "answer_facts": can(request.user, Role.DEVELOPER, project) and log_facts(project),
        "unreadable": ledger.logbook.unreadable[:20],
        "corrected": ledger.logbook.corrected[:50],
        "stranded": [(row, local_time(row.outage_start, period.zone)) for row in stranded[:20]],
        "filed": (filed := list(filed_periods().filter(project=project))),
        "filings": (filings := current_filings(filed)),
        "filed_years": [each.period for each in filings if each.status != "returned"],
        "notice_seen": terms_facts(ledger.terms, "rule_changes"),
    }
    if ledger.logs or form.is_valid():
        try:
            statement = _statement(ledger, period, form)
        except InputError as error:
            return render(request, "capfloor/outturn.html", context | {"problems": error.lines()})
        results = [(row.label, row.result) for row in yearly_scenarios(ledger, statement)]
        context |= statement_context(request, statement, results)
        context["coverage_warnings"] = coverage_warnings(statement)
    return render(request, "capfloor/outturn.html", context)


@require_GET
def outturn_download(request: SignedInRequest, pk: int) -> HttpResponse:
    ledger = Ledger(get_project(request.user, pk))
    period, form = _chosen_period(request, ledger)
    if form.errors or FAULTY in ledger.selection.dropped:
        return _back_to_outturn(request, pk)
    return project_workbook(ledger, _statement(ledger, period, form))


def _back_to_outturn(request: SignedInRequest, pk: int) -> HttpResponse:
    return redirect(f"{reverse('capfloor:outturn', args=[pk])}?{request.GET.urlencode()}")


@require_POST
def limitations(request: SignedInRequest, pk: int) -> HttpResponse:
    """Marks the records that the page's filter shows, which the address carries."""
    project = get_editable_project(request.user, pk)
    ledger = Ledger(project)
    period, form = _chosen_period(request, ledger)
    if form.errors or FAULTY in ledger.selection.dropped:
        return _back_to_outturn(request, pk)
    account = AccountForm(request.GET, ledger.statement(period))
    outages = [entry.record for entry in account.entries() if not entry.left_out]
    if not account.is_narrowed or request.POST.get("count") not in (None, str(len(outages))):
        messages.warning(
            request, "The records have changed since they were shown. Check them again."
        )
        return _back_to_outturn(request, pk)
    require_seen(lambda: filter_facts(outages))
    is_limitation = "unmark" not in request.POST
    count = mark_limitations(
        actor=request.user, project=project, outages=outages, is_limitation=is_limitation
    )
    what = "limitation" if is_limitation else "outage"
    article = "a" if is_limitation else "an"
    done = (
        f"1 record counts as {article} {what}."
        if count == 1
        else f"{count:,} records count as {what}s."
    )
    messages.success(request, done)
    return _back_to_outturn(request, pk)


@require_POST
def dismiss_rule_changes(request: SignedInRequest, pk: int) -> HttpResponse:
    set_terms(actor=request.user, project=get_editable_project(request.user, pk), rule_changes=[])
    return redirect("capfloor:outturn", pk)


@require_http_methods(["GET", "POST"])
def calendar(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_editable_project(request.user, pk)
    terms = terms_of(project)
    form = CalendarForm(request.POST or None, initial=vars(terms))
    if form.is_valid():
        with errors_to(form):
            set_terms(actor=request.user, project=project, **form.cleaned_data)
            return redirect("capfloor:outturn", pk)
    context = {"project": project, "form": form, "heading": "Reporting year", "button": "Save"}
    return render(request, "capfloor/form.html", context | {"seen": terms_facts(terms, "ids")})


@require_http_methods(["GET", "POST"])
def outage(request: SignedInRequest, pk: int, key: str) -> HttpResponse:
    project = get_project(request.user, pk)
    if request.method == "POST":
        require(request.user, Role.DEVELOPER, project)
    ledger = Ledger(project)
    record = ledger.outage(key)
    if record is None:
        raise Http404
    annotation = ledger.annotations.get(key) or Annotation()
    record = annotation.applied_to(record)
    runs, step = windows_runs(project), request.POST.get("step")
    initial = {
        "mark": "active" if record.active else "passive",
        "windows_run": annotation.windows_run_id,
    }
    marking = MarkForm(request.POST if step == "mark" else None, runs, initial=initial)
    posted, files = (request.POST, request.FILES) if step == "claim" else (None, None)
    claiming = ClaimForm(
        posted, files, initial={"grounds": annotation.claim, "kind": annotation.kind}
    )
    mark = partial(mark_outage, actor=request.user, project=project, outage=record)
    claim = partial(claim_outage, actor=request.user, project=project, outage=record)
    done = ""
    if marking.is_valid():
        with errors_to(marking):
            cited = runs.get(marking.cleaned_data["windows_run"])
            mark(is_active=marking.cleaned_data["mark"] == "active", cited=cited)
            done = f"The outage is marked {marking.cleaned_data['mark']}."
    elif claiming.is_valid():
        with errors_to(claiming, "evidence"):
            file = claiming.cleaned_data["evidence"]
            evidence = (tidy_text(file.name), read_upload(file)) if file else None
            kind = ClaimKind(claiming.cleaned_data["kind"] or ClaimKind.ALLOWED)
            claim(grounds=claiming.cleaned_data["grounds"], evidence=evidence, kind=kind)
            done = "The claim is saved. The regulator sees it when you file its period."
    elif step in {"limitation", "outage"}:
        is_limitation = step == "limitation"
        require_seen(annotation.facts)
        mark_limitations(
            actor=request.user, project=project, outages=[record], is_limitation=is_limitation
        )
        done = f"The record counts as {'a limitation' if is_limitation else 'an outage'}."
    elif step == "drop":
        claim(grounds="")
        done = "The claim is dropped." if annotation.claim else "There was no claim to drop."
    if done:
        messages.success(request, done)
        return redirect("capfloor:outturn", pk)

    zone, rating_mw = ledger.zone, ledger.basis[0].capacity
    context = {
        "project": project,
        "outage": OutageRow(record, zone, rating_mw, annotation.citation),
        "steps": [OutageRow(record._replace(steps=(s,)), zone, rating_mw) for s in record.steps],
        "annotation": annotation,
        "marking": marking,
        "claiming": claiming,
        "form": marking if marking.is_bound else claiming,
        "log_seen": log_facts(project),
        "typed": next((log for log in ledger.logs if log.sha256 == key), None),
    }
    return render(request, "capfloor/outage.html", context)


@require_GET
def evidence(request: SignedInRequest, pk: int, key: str) -> HttpResponse:
    return evidence_download(get_project(request.user, pk), key)


@require_POST
def discard(request: SignedInRequest, pk: int, key: str) -> HttpResponse:
    project = get_editable_project(request.user, pk)
    annotation = get_object_or_404(Annotation, project=project, outage_key=key)
    discard_annotation(actor=request.user, annotation=annotation)
    return redirect("capfloor:outturn", pk)
