"""Price indices, a link's regime and revenue, its settlement, and the periods filed from it."""

from typing import Annotated, Any

from django.http import Http404, HttpResponse
from ninja import Router, Status
from pydantic import Field

from accounts.access import SignedInRequest
from accounts.receipts import Receipt, receipts_in
from capfloor.outturn.api_answers import Answer
from capfloor.periods.actions import CLOSINGS
from capfloor.periods.api import ReasonIn, VerdictOut, verdict_on
from capfloor.periods.filed import Filed
from capfloor.periods.lookup import get_filed_period
from capfloor.periods.models import FiledPeriod, Outcome, PeriodKind
from capfloor.settlement import actions, presenting
from capfloor.settlement.books import SERIES, Books, Source, Worked
from capfloor.terms.access import require_keeper
from capfloor.terms.models import PriceSeries
from linktarget.engine.errors import InputError, Problem, quote, suggest
from linktarget.engine.schema import Line, Name, Schema
from linktarget.engine.settlement.regime import Index, RegimeTerms
from linktarget.formats.report import Report
from linktarget.formats.settlement.prices import read_period
from web.api import WORKBOOK, Request, answers
from web.writes import offer_etag

router = Router(tags=["Settlement"], by_alias=True)
_Document = dict[str, Any]


class PricesIn(Request):
    name: Annotated[Name, Field(max_length=100)]
    values: dict[Line, Index | None] = Field(
        description="By 2024, 2024-Q1 or 2024-01. Null removes."
    )


class PricesOut(Answer):
    name: str
    values: dict[str, float]


class RegimeIn(Request):
    terms: _Document = Field(description="A regime file's keys, less the link's own and `years`.")
    currency: Annotated[Line, Field(max_length=20)] = ""
    index: Line = Field(description="The name of a series of prices, as are the next two.")
    foreign_index: Line | None = None
    exchange_rate: Line | None = None


class RevenuesIn(Request):
    years: list[_Document] = Field(
        description="From the first: `revenue`, and any `within_period_adjustment`, `pass_through`."
    )


class _Revenues(Schema):
    years: tuple[actions.Revenue, ...]


class RegimeOut(RegimeIn, RevenuesIn):
    pass


class SettlementOut(Answer):
    """`years` and `periods` are as `linktarget settle --json` prints them."""

    name: str
    conclusion: str
    currency: str
    years: list[_Document]
    periods: list[_Document]
    warnings: list[str]
    sources: list[Source] = Field(description="The confirmed periods that its outages are from.")


class FiledSettlementOut(SettlementOut):
    id: int
    project_id: int
    status: str = Field(description="`waiting`, `confirmed`, `returned` or `withdrawn`.")
    gb_amount: float
    record_hash: str
    receipts: list[Receipt]


def _answer(worked: Worked, report: Report) -> _Document:
    figures = {**worked.settlement, "currency": worked.currency, "sources": worked.sources}
    return figures | {"conclusion": report.conclusion, "warnings": report.warnings}


def _filed(request: SignedInRequest, pk: int) -> FiledPeriod:
    return get_filed_period(request.user, pk, PeriodKind.SETTLEMENT)


@router.get("/price-indices", response=answers(list[PricesOut]))
def list_prices(request: SignedInRequest) -> list[PriceSeries]:
    offer_etag(request, actions.price_facts())
    return list(PriceSeries.objects.all())


@router.post("/price-indices", response=answers(list[PricesOut]))
def set_prices(request: SignedInRequest, body: PricesIn) -> list[PriceSeries]:
    """Adds or replaces these periods of a series, which is made if it is new."""
    require_keeper(request.user)
    try:
        values = {read_period(period): value for period, value in body.values.items()}
    except ValueError as error:
        raise InputError(Problem(str(error), ("values",))) from None
    if len(values) < len(body.values):
        raise InputError(Problem("Two keys name one month. Give each once.", ("values",)))
    actions.set_prices(actor=request.user, name=body.name, values=values)
    return list_prices(request)


@router.get("/projects/{pk}/regime", response=answers(RegimeOut))
def get_regime(request: SignedInRequest, pk: int) -> _Document:
    """The regulator's terms and the developer's revenue. It is a 404 until there are terms."""
    books = Books.seen_by(request.user, pk)
    if (row := books.row) is None:
        raise Http404
    offer_etag(request, books.facts())
    series = {key: (found := getattr(row, key)) and found.name for key in SERIES}
    return {"terms": row.terms, "currency": row.currency, "years": row.revenues, **series}


@router.put("/projects/{pk}/regime", response=answers(RegimeOut))
def set_regime(request: SignedInRequest, pk: int, body: RegimeIn) -> _Document:
    project = Books.seen_by(request.user, pk).project
    require_keeper(request.user)
    known, series = {each.name: each for each in PriceSeries.objects.all()}, {}
    for key in SERIES:
        if (name := getattr(body, key)) is not None:
            if name not in known:
                raise InputError(
                    Problem(f"{quote(name)} is unknown. {suggest(name, known)}", (key,))
                )
            series[key] = known[name]
    terms = RegimeTerms.read(body.terms)
    actions.set_regime(
        actor=request.user, project=project, terms=terms, currency=body.currency, **series
    )
    return get_regime(request, pk)


@router.put("/projects/{pk}/regime/revenues", response=answers(RegimeOut))
def set_revenues(request: SignedInRequest, pk: int, body: RevenuesIn) -> _Document:
    project, years = Books.seen_by(request.user, pk).project, _Revenues.read(dict(body)).years
    actions.set_revenues(actor=request.user, project=project, revenues=years)
    return get_regime(request, pk)


@router.get("/projects/{pk}/settlement", response=answers(SettlementOut))
def get_settlement(request: SignedInRequest, pk: int) -> _Document:
    """As it stands today. Each period also has its `filed_id`, `status` and any `obstacle`."""
    books = Books.seen_by(request.user, pk)
    offer_etag(request, books.worked.facts())
    periods = [
        {
            **period,
            "filed_id": filed and filed.pk,
            "status": filed and filed.status,
            "obstacle": why,
        }
        for period, filed, why in books.periods()
    ]
    return _answer(books.worked, presenting.todays_report(books)) | {"periods": periods}


@router.get("/projects/{pk}/settlement/workbook", response=answers(None), openapi_extra=WORKBOOK)
def settlement_workbook(request: SignedInRequest, pk: int) -> HttpResponse:
    books = Books.seen_by(request.user, pk)
    return presenting.workbook_download(books.worked, presenting.todays_report(books))


@router.post(
    "/projects/{pk}/settlement/{int:number}/file", response=answers(FiledSettlementOut, 201)
)
def file_settlement(request: SignedInRequest, pk: int, number: int) -> Status[_Document]:
    """Files the assessment period with this number. Send the settlement's ETag as `If-Match`."""
    project = Books.seen_by(request.user, pk).project
    filed = actions.file_settlement(actor=request.user, project=project, number=number)
    return Status(201, get_filed_settlement(request, filed.pk))


@router.get("/settlements/{pk}", response=answers(FiledSettlementOut))
def get_filed_settlement(request: SignedInRequest, pk: int) -> _Document:
    """The filed period is the last of `periods`. Its record is at `/periods/{pk}/record`."""
    filed = _filed(request, pk)
    offer_etag(request, Filed(filed).facts())
    state = {"status": filed.status, "receipts": receipts_in(filed.scope_id)}
    return vars(filed) | _answer(Worked.of_filed(filed), presenting.filed_report(filed)) | state


@router.get("/settlements/{pk}/workbook", response=answers(None), openapi_extra=WORKBOOK)
def filed_settlement_workbook(request: SignedInRequest, pk: int) -> HttpResponse:
    filed = _filed(request, pk)
    return presenting.workbook_download(Worked.of_filed(filed), presenting.filed_report(filed))


@router.get("/settlements/{pk}/verify", response=answers(VerdictOut))
def verify_settlement(request: SignedInRequest, pk: int) -> VerdictOut:
    filed = _filed(request, pk)
    return verdict_on(filed, presenting.comparison_of(filed).agrees)


def _close(request: SignedInRequest, pk: int, outcome: Outcome, body: ReasonIn | None) -> _Document:
    reason = body.reason if body else ""
    CLOSINGS[outcome](actor=request.user, filed=_filed(request, pk), reason=reason)
    return get_filed_settlement(request, pk)


@router.post("/settlements/{pk}/confirm", response=answers(FiledSettlementOut))
def confirm_settlement(
    request: SignedInRequest, pk: int, body: ReasonIn | None = None
) -> _Document:
    return _close(request, pk, Outcome.CONFIRMED, body)


@router.post("/settlements/{pk}/return", response=answers(FiledSettlementOut))
def return_settlement(request: SignedInRequest, pk: int, body: ReasonIn) -> _Document:
    return _close(request, pk, Outcome.RETURNED, body)


@router.post("/settlements/{pk}/withdraw", response=answers(FiledSettlementOut))
def withdraw_settlement(
    request: SignedInRequest, pk: int, body: ReasonIn | None = None
) -> _Document:
    return _close(request, pk, Outcome.WITHDRAWN, body)
