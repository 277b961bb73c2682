"""Filing a period, and what both sides then see and do."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import F
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from accounts.access import SignedInRequest, can, get_visible, visible
from accounts.models import Role
from accounts.verification import Comparison, Verdict, verify_page
from capfloor.outturn.forms import PeriodForm
from capfloor.outturn.ledger import Ledger
from capfloor.outturn.models import ClaimKind
from capfloor.outturn.presenting import outage_row, statement_context
from capfloor.outturn.statement import Result, Scenario, Statement
from capfloor.periods import actions
from capfloor.periods.actions import publish_period
from capfloor.periods.checks import PERIOD_CHECKS
from capfloor.periods.downloads import evidence_file, record_file
from capfloor.periods.filed import Filed, scenarios
from capfloor.periods.forms import DeclarationForm, ReasonForm
from capfloor.periods.lookup import filings, get_filed_period, on_approved_target
from capfloor.periods.models import FiledPeriod, Outcome
from capfloor.periods.workbooks import period_workbook
from capfloor.terms.access import can_assess, require_assessor
from linktarget.engine.outturn.checks import COVER
from linktarget.formats.canonical import record_hash
from projects.lookup import get_editable_project
from web.forms import errors_to
from web.responses import paginate

_VERDICTS = {"accept": None, "refuse": None, **{kind.value: kind for kind in ClaimKind}}
_LIMITATIONS_PER_PAGE = 20


def _results(rows: list[Scenario]) -> list[tuple[str, Result]]:
    return [(row.label, row.result) for row in rows]


def _claim_row(statement: Statement, key: str) -> dict[str, Any]:
    return statement.claims[key] | {
        "outage": outage_row(statement, statement.by_key[key]),
        "kind": statement.kind_of(key),
        "effect_points": statement.effect_points(key),
    }


@require_http_methods(["GET", "POST"])
def file_period(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_editable_project(request.user, pk)
    ledger = Ledger(project)
    last_year = ledger.last_whole_year()
    initial = {"first_day": last_year.first_day, "last_day": last_year.last_day}
    form = PeriodForm(request.POST or request.GET or None, initial=initial)
    # A script written before the page asked for the declaration files without one.
    is_asked = "asked" in request.POST or "is_complete" in request.POST
    declaration = DeclarationForm(request.POST if is_asked else None)
    context: dict[str, Any] = {"project": project, "form": form, "declaration": declaration}
    if form.is_valid():
        period = ledger.days(**form.cleaned_data)
        with errors_to(form):
            actions.check_can_file(project, period)
            checked = ledger.statement(period)
            statement = checked.as_filed().declared(True)
            rows = scenarios(statement, statement, set(statement.claims))
            context |= statement_context(request, statement, _results(rows)) | {
                "claims": [
                    _claim_row(statement, key) | {"effects": statement.claim_effects(key, outturn)}
                    for key in statement.claims
                    if (outturn := rows[0].result.outturn)
                ],
                "checked_hash": (checked_hash := record_hash(checked.document())),
                "seen": actions.filing_facts(checked, checked_hash),
                "asks_about_cover": [q.message for q in checked.questions if q.topic == COVER],
                "stranded": ledger.has_stranded(period),
                "coverage_warnings": ledger.coverage.warnings(
                    period, period.end, "declare the logs complete below, and it is priced as shown"
                ),
            }
            context |= _limitations(request, statement)
            if request.method == "POST" and not declaration.errors and not statement.questions:
                filed = actions.file_period(
                    actor=request.user,
                    project=project,
                    period=period,
                    checked_hash=request.POST.get("checked_hash", ""),
                    is_complete=declaration.is_valid(),
                )
                messages.success(request, "The period is filed. The regulator has been told.")
                return redirect(filed)
    return render(request, "capfloor/file_period.html", context)


def _limitations(request: SignedInRequest, statement: Statement) -> dict[str, Any]:
    entries = [e for e in statement.entries if e.record.limitation and not e.left_out]
    page = Paginator(entries, _LIMITATIONS_PER_PAGE).get_page(request.GET.get("limitations"))
    rows = [
        {
            "key": record.key,
            "outage": outage_row(statement, record),
            "hours": hours,
            "refusal_points": -statement.refusal_points(record),
        }
        for record, _, hours in page
    ]
    return {"limitations": rows, "limitations_page": page}


@require_GET
def periods(request: SignedInRequest) -> HttpResponse:
    rows = visible(request.user, filings())
    page = paginate(request, rows.order_by(F("closure__closed_at").desc(nulls_first=True), "pk"))
    return render(request, "capfloor/periods.html", {"page": page})


def closing_context(request: SignedInRequest, frozen: Filed, form: ReasonForm) -> dict[str, Any]:
    """Return what the form that confirms, returns or withdraws a period of either kind needs."""
    filed = frozen.row
    is_waiting = not hasattr(filed, "closure")
    return {
        "filed": filed,
        "closing": form,
        "seen": frozen.facts(),
        "can_assess": is_waiting and can_assess(request.user, filed),
        "can_confirm": is_waiting and can(request.user, Role.APPROVER, filed),
        "can_withdraw": is_waiting and can(request.user, Role.DEVELOPER, filed),
    }


def has_closed(
    request: SignedInRequest, filed: FiledPeriod, outcome: Outcome, form: ReasonForm
) -> bool:
    """Confirm, return or withdraw a period of either kind, or put the refusal on the form."""
    if form.is_valid():
        with errors_to(form):
            actions.CLOSINGS[outcome](actor=request.user, filed=filed, **form.cleaned_data)
            messages.success(request, f"The period is {outcome}.")
    return not form.errors


def _page(
    request: SignedInRequest, filed: FiledPeriod, bound: ReasonForm | None = None
) -> HttpResponse:
    """`bound` is the one form, of those on the page, that was sent and refused."""

    def form(prefix: str) -> ReasonForm:
        return bound if bound is not None and bound.prefix == prefix else ReasonForm(prefix=prefix)

    if bound is not None:  # It may have been decided since this request read it.
        filed = get_filed_period(request.user, filed.pk)
    frozen = Filed(filed)
    statement = frozen.statement
    limitations = _limitations(request, statement)
    for row in limitations["limitations"]:
        row |= {
            "refusal": frozen.refusals.get(row["key"]),
            "form": form(f"limitation-{row['key']}"),
        }
    coverage = statement.coverage
    context = statement_context(request, statement, _results(frozen.scenarios())) | limitations
    context |= closing_context(request, frozen, form("closing")) | {
        "form": bound,
        "claims": [
            _claim_row(statement, claim.outage_key)
            | {"filed": claim, "form": form(f"claim-{claim.pk}")}
            | {"effects": frozen.claim_effects(claim.outage_key)}
            for claim in frozen.claims
        ],
        "is_on_approved_target": bool(on_approved_target([filed])),
        "undecided": len(frozen.undecided),
        "is_reached": coverage is None or coverage.reaches(statement.period),
        "coverage_warnings": coverage
        and coverage.warnings(statement.period, filed.end, "file it again with the declaration"),
    }
    return render(request, "capfloor/period.html", context)


@require_GET
def period(request: SignedInRequest, pk: int) -> HttpResponse:
    return _page(request, get_filed_period(request.user, pk))


@require_POST
def decide(request: SignedInRequest, pk: int, claim_pk: int) -> HttpResponse:
    filed = get_filed_period(request.user, pk)
    require_assessor(request.user, filed)
    claim = get_object_or_404(filed.claims.defer("evidence"), pk=claim_pk)
    form = ReasonForm(request.POST, prefix=f"claim-{claim.pk}")
    verdict = request.POST.get("verdict", "")
    if form.is_valid() and verdict in _VERDICTS:
        with errors_to(form):
            actions.decide_claim(
                actor=request.user,
                claim=claim,
                is_accepted=verdict != "refuse",
                kind=_VERDICTS[verdict],
                **form.cleaned_data,
            )
            return redirect(f"{filed.get_absolute_url()}#claims")
    return _page(request, filed, form)


@require_POST
def close(request: SignedInRequest, pk: int, outcome: Outcome) -> HttpResponse:
    filed = get_filed_period(request.user, pk)
    form = ReasonForm(request.POST, prefix="closing")
    if not has_closed(request, filed, outcome, form):
        return _page(request, filed, form)
    if outcome == Outcome.CONFIRMED and "is_published" in request.POST:
        publish_period(actor=request.user, filed=filed)
    return redirect(filed)


@require_POST
def refuse_limitation(request: SignedInRequest, pk: int, key: str) -> HttpResponse:
    filed = get_filed_period(request.user, pk)
    require_assessor(request.user, filed)
    form = ReasonForm(request.POST, prefix=f"limitation-{key}")
    if form.is_valid():
        with errors_to(form):
            actions.refuse_limitation(
                actor=request.user, filed=filed, outage_key=key, **form.cleaned_data
            )
            return redirect(f"{filed.get_absolute_url()}?{request.GET.urlencode()}#limitations")
    return _page(request, filed, form)


@require_GET
def verify(request: SignedInRequest, pk: int) -> HttpResponse:
    filed = get_filed_period(request.user, pk)
    return verify_filing(request, filed, Filed(filed).comparison())


def verify_filing(
    request: SignedInRequest, filed: FiledPeriod, comparison: Comparison
) -> HttpResponse:
    return verify_page(
        request,
        name=str(filed),
        record_hash=filed.record_hash,
        verdict=Verdict.of(filed.scope_id, PERIOD_CHECKS),
        comparison=comparison,
        back=filed.get_absolute_url(),
    )


@require_GET
def record_download(request: SignedInRequest, pk: int) -> HttpResponse:
    return record_file(get_visible(request.user, filings(), pk=pk))


@require_GET
def period_download(request: SignedInRequest, pk: int) -> HttpResponse:
    return period_workbook(get_filed_period(request.user, pk))


@require_GET
def claim_evidence(request: SignedInRequest, pk: int, claim_pk: int) -> HttpResponse:
    return evidence_file(get_filed_period(request.user, pk), pk=claim_pk)
