"""Checking and filing a period, and the regulator's decisions on it."""

from datetime import datetime
from typing import Annotated, Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from ninja import Query, Router, Status
from ninja.pagination import paginate
from pydantic import Field

from accounts.access import SignedInRequest, get_visible, visible
from accounts.receipts import Receipt, receipts_in
from accounts.verification import Verdict
from capfloor.outturn.api import FilterIn
from capfloor.outturn.api_answers import (
    AccountOut,
    Answer,
    Dated,
    RecordOut,
    StatementOut,
    dates_of,
)
from capfloor.outturn.api_requests import PeriodIn, whole
from capfloor.outturn.ledger import Ledger
from capfloor.outturn.models import ClaimKind
from capfloor.outturn.statement import Statement
from capfloor.periods import actions, workbooks
from capfloor.periods.actions import publish_period
from capfloor.periods.checks import PERIOD_CHECKS
from capfloor.periods.downloads import evidence_file, record_file
from capfloor.periods.filed import Filed, scenarios
from capfloor.periods.lookup import filed_periods, filings, get_filed_period
from capfloor.periods.models import FiledPeriod
from linktarget.engine.errors import InputError, Problem
from linktarget.engine.schema import Line, Text
from linktarget.formats.canonical import record_hash
from projects.lookup import get_editable_project
from web.api import FILE, WORKBOOK, Pages, Request, answers
from web.writes import offer_etag

router = Router(tags=["Periods"], by_alias=True)


class ClaimEffectOut(Answer):
    decision: str = Field(description="`allowed`, `exceptional` or `refused`.")
    availability_pct: float
    cap_adjustment_pct: float
    cap_adjustment: float | None
    floor_availability_pct: float
    floor_condition_met: bool


class ClaimOut(RecordOut):
    """`key` names the claim too."""

    grounds: str
    evidence_name: str
    evidence_sha256: str
    effect_points: float = Field(description="What accepting this one alone adds.")
    kind: ClaimKind = Field(description="As the developer proposed it.")
    effects: list[ClaimEffectOut] = Field(
        description="What each decision would do, until one is made."
    )
    is_accepted: bool | None = None
    accepted_as: ClaimKind | None = None
    reason: str = ""


class CheckOut(StatementOut):
    """The period as it would be filed, with its logs declared complete."""

    claims: list[ClaimOut]
    checked_hash: str


class PeriodSummary(Dated):
    id: int
    project_id: int
    name: str
    status: str = Field(description="`waiting`, `confirmed`, `returned` or `withdrawn`.")
    target_pct: float
    availability_pct: float = Field(description="As confirmed, or else as filed.")
    licence_availability_pct: float | None = Field(description="Null if it has the real hours.")
    cap_adjustment_pct: float | None
    floor_condition_met: bool | None
    is_published: bool
    record_hash: str
    filed_at: datetime
    reason: str = Field(description="That of its confirmation, return or withdrawal.")


class PeriodOut(PeriodSummary, StatementOut):
    """`figures` has it as filed, as decided so far, and if its other claims are accepted."""

    is_complete: bool
    claims: list[ClaimOut]
    refused_limitations: dict[str, str] = Field(description="The reason, by key.")
    receipts: list[Receipt]


class VerdictOut(Answer):
    is_intact: bool
    faults: list[str]
    engine_agrees: bool = Field(description="Whether today's engine gives the frozen figures.")


class FilingIn(PeriodIn):
    checked_hash: Line = Field(description="From the check. If anything has changed, it is a 409.")
    is_complete: bool = Field(description="Declares that the logs hold every outage of the period.")


class ReasonIn(Request):
    reason: Text = ""


class AcceptanceIn(ReasonIn):
    kind: ClaimKind | None = Field(None, description="By default, the one that was proposed.")


class ConfirmationIn(ReasonIn):
    is_published: bool = Field(False, description="Puts its figures on the public register.")


def _claims(statement: Statement, decisions: dict[str, dict[str, object]]) -> list[ClaimOut]:
    return [
        ClaimOut.of(
            statement.by_key[key],
            statement.period.zone,
            statement.rating_mw,
            effect_points=statement.effect_points(key),
            kind=statement.kind_of(key),
            **claim,
            **decisions[key],
        )
        for key, claim in statement.claims.items()
    ]


def _summary(filed: FiledPeriod) -> dict[str, object]:
    closure = getattr(filed, "closure", None)
    fields = vars(filed) | dates_of(filed.period) | {"is_published": hasattr(filed, "publication")}
    if closure is None:
        return fields | {"status": "waiting", "reason": ""}
    if confirmed := closure.result:
        fields |= confirmed | {"availability_pct": confirmed["energy_availability_pct"]}
    return fields | {"status": closure.outcome, "reason": closure.reason}


class _SummaryPages(Pages):
    def paginate_queryset(self, *arguments: Any, **options: Any) -> Any:
        page = super().paginate_queryset(*arguments, **options)
        return page | {"items": [PeriodSummary.model_validate(_summary(p)) for p in page["items"]]}


@router.get("/projects/{pk}/periods/check", response=answers(CheckOut))
def check_period(
    request: SignedInRequest, pk: int, query: Annotated[PeriodIn, Query(...)]
) -> CheckOut:
    """By default, the last whole year. It refuses a period that cannot be filed."""
    ledger = Ledger(get_editable_project(request.user, pk))
    period = whole(request, query).period(ledger, ledger.last_whole_year())
    actions.check_can_file(ledger.project, period)
    checked = ledger.statement(period)
    statement = checked.as_filed().declared(True)
    warnings = ledger.coverage.warnings(period, period.end, "file it, and it is priced as shown")
    if ledger.has_stranded(period):
        warnings.append("A mark or claim of this period has lost its outage, and is not filed.")
    rows = scenarios(statement, statement, set(statement.claims))
    effects: dict[str, dict[str, object]] = {
        key: {"effects": statement.claim_effects(key, outturn)}
        for key in statement.claims
        if (outturn := rows[0].result.outturn)
    }
    checked_hash = record_hash(checked.document())
    offer_etag(request, actions.filing_facts(checked, checked_hash))
    claims = _claims(statement, effects)
    return CheckOut.of(statement, rows, warnings, claims=claims, checked_hash=checked_hash)


@router.post("/projects/{pk}/periods", response=answers(PeriodOut, 201))
def file_period(request: SignedInRequest, pk: int, body: FilingIn) -> Status[PeriodOut]:
    project = get_editable_project(request.user, pk)
    if not body.is_complete:
        message = "Declare the logs complete, or add what they lack."
        raise InputError(Problem(message, ("is_complete",)))
    filed = actions.file_period(
        actor=request.user,
        project=project,
        period=body.period(Ledger(project)),
        checked_hash=body.checked_hash,
        is_complete=True,
    )
    return Status(201, get_period(request, filed.pk))


@router.get("/periods", response=answers(list[PeriodSummary]))
@paginate(_SummaryPages)
def list_periods(request: SignedInRequest, project_id: int | None = None) -> QuerySet[FiledPeriod]:
    rows = visible(request.user, filed_periods().select_related("publication"))
    return rows if project_id is None else rows.filter(project__pk=project_id)


@router.get("/periods/{pk}", response=answers(PeriodOut))
def get_period(request: SignedInRequest, pk: int) -> PeriodOut:
    filed = get_filed_period(request.user, pk)
    frozen = Filed(filed)
    statement, coverage = frozen.statement, frozen.statement.coverage
    decisions: dict[str, dict[str, object]] = {
        key: {"effects": frozen.claim_effects(key)} for key in statement.claims
    }
    for claim in frozen.claims:
        if decision := getattr(claim, "decision", None):
            decisions[claim.outage_key] |= {
                "is_accepted": decision.is_accepted,
                "accepted_as": ClaimKind.of(decision.is_exceptional)
                if decision.is_accepted
                else None,
                "reason": decision.reason,
            }
    offer_etag(request, frozen.facts())
    warnings = []
    if coverage:
        warnings = coverage.warnings(filed.period, filed.end, "file it again with the declaration")
        if coverage.is_complete and not coverage.reaches(filed.period):
            warnings.append("No record reaches this period. It rests on the declaration alone.")
    return PeriodOut.of(
        statement,
        frozen.scenarios(),
        warnings,
        **dict(PeriodSummary.model_validate(_summary(filed))),
        is_complete=bool(coverage and coverage.is_complete),
        claims=_claims(statement, decisions),
        refused_limitations={key: refusal.reason for key, refusal in frozen.refusals.items()},
        receipts=receipts_in(filed.scope_id),
    )


@router.get("/periods/{pk}/account", response=answers(AccountOut))
def period_account(
    request: SignedInRequest, pk: int, query: Annotated[FilterIn, Query(...)]
) -> AccountOut:
    """As filed. `type=limitation` lists what the regulator may refuse."""
    return whole(request, query).account(Filed(get_filed_period(request.user, pk)).statement)


@router.get("/periods/{pk}/record", response=answers(None))
def period_record(request: SignedInRequest, pk: int) -> HttpResponse:
    """The very bytes whose SHA-256 is the record's hash. `pk` may be a filed settlement's."""
    return record_file(get_visible(request.user, filings(), pk=pk))


@router.get("/periods/{pk}/workbook", response=answers(None), openapi_extra=WORKBOOK)
def period_workbook(request: SignedInRequest, pk: int) -> HttpResponse:
    return workbooks.period_workbook(get_filed_period(request.user, pk))


@router.get("/periods/{pk}/verify", response=answers(VerdictOut))
def verify_period(request: SignedInRequest, pk: int) -> VerdictOut:
    filed = get_filed_period(request.user, pk)
    return verdict_on(filed, Filed(filed).comparison().agrees)


def verdict_on(filed: FiledPeriod, engine_agrees: bool) -> VerdictOut:
    faults = Verdict.of(filed.scope_id, PERIOD_CHECKS).faults
    return VerdictOut(is_intact=not faults, faults=faults, engine_agrees=engine_agrees)


@router.get("/periods/{pk}/claims/{key}/evidence", response=answers(None), openapi_extra=FILE)
def period_evidence(request: SignedInRequest, pk: int, key: str) -> HttpResponse:
    return evidence_file(get_filed_period(request.user, pk), outage_key=key)


def _decide(
    request: SignedInRequest,
    pk: int,
    key: str,
    is_accepted: bool,
    why: str,
    kind: ClaimKind | None = None,
) -> PeriodOut:
    claims = get_filed_period(request.user, pk).claims.defer("evidence")
    claim = get_object_or_404(claims, outage_key=key)
    actions.decide_claim(
        actor=request.user, claim=claim, is_accepted=is_accepted, reason=why, kind=kind
    )
    return get_period(request, pk)


@router.post("/periods/{pk}/claims/{key}/accept", response=answers(PeriodOut))
def accept_claim(request: SignedInRequest, pk: int, key: str, body: AcceptanceIn) -> PeriodOut:
    return _decide(request, pk, key, True, body.reason, body.kind)


@router.post("/periods/{pk}/claims/{key}/refuse", response=answers(PeriodOut))
def refuse_claim(request: SignedInRequest, pk: int, key: str, body: ReasonIn) -> PeriodOut:
    return _decide(request, pk, key, False, body.reason)


@router.post("/periods/{pk}/limitations/{key}/refuse", response=answers(PeriodOut))
def refuse_limitation(request: SignedInRequest, pk: int, key: str, body: ReasonIn) -> PeriodOut:
    """It then counts as a forced outage."""
    filed = get_filed_period(request.user, pk)
    actions.refuse_limitation(actor=request.user, filed=filed, outage_key=key, reason=body.reason)
    return get_period(request, pk)


@router.post("/periods/{pk}/confirm", response=answers(PeriodOut))
def confirm_period(
    request: SignedInRequest, pk: int, body: ConfirmationIn | None = None
) -> PeriodOut:
    filed, body = get_filed_period(request.user, pk), body or ConfirmationIn()
    actions.confirm_period(actor=request.user, filed=filed, reason=body.reason)
    return publish(request, pk) if body.is_published else get_period(request, pk)


@router.post("/periods/{pk}/publish", response=answers(PeriodOut), url_name="publish_period")
def publish(request: SignedInRequest, pk: int) -> PeriodOut:
    """Puts a confirmed period's figures on the public register, for good."""
    publish_period(actor=request.user, filed=get_filed_period(request.user, pk))
    return get_period(request, pk)


@router.post("/periods/{pk}/return", response=answers(PeriodOut))
def return_period(request: SignedInRequest, pk: int, body: ReasonIn) -> PeriodOut:
    filed = get_filed_period(request.user, pk)
    actions.return_period(actor=request.user, filed=filed, reason=body.reason)
    return get_period(request, pk)


@router.post("/periods/{pk}/withdraw", response=answers(PeriodOut))
def withdraw_period(request: SignedInRequest, pk: int, body: ReasonIn | None = None) -> PeriodOut:
    filed = get_filed_period(request.user, pk)
    actions.withdraw_period(actor=request.user, filed=filed, reason=body.reason if body else "")
    return get_period(request, pk)
