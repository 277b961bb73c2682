"""A project's outturn as it stands: its figures, its account, and each outage's marks and claim."""

from datetime import date
from typing import Annotated, Literal
from uuid import UUID

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from ninja import Query, Router, Status
from pydantic import Field

from accounts.access import SignedInRequest
from capfloor.outturn import actions
from capfloor.outturn.account import AccountForm, hours_of
from capfloor.outturn.api_answers import AccountOut, Answer, RecordOut, StatementOut, entries_of
from capfloor.outturn.api_requests import PeriodIn, valid, whole
from capfloor.outturn.changes import yearly_scenarios
from capfloor.outturn.downloads import evidence_download
from capfloor.outturn.forms import TrialForm
from capfloor.outturn.ledger import Ledger
from capfloor.outturn.models import Annotation, ClaimKind
from capfloor.outturn.statement import Statement
from capfloor.outturn.this_year import Outlook, current_statement, try_outage
from capfloor.outturn.windows import windows_runs
from capfloor.outturn.workbooks import project_workbook
from capfloor.terms.actions import set_terms
from capfloor.terms.forms import CalendarForm
from capfloor.terms.lookup import terms_facts, terms_of
from capfloor.terms.models import Terms
from linktarget.engine.errors import InputError, Problem
from linktarget.engine.outturn.records import Record
from linktarget.engine.outturn.versions import Ids
from linktarget.engine.schema import Line, Text
from linktarget.formats.logs.log import tidy_text
from projects.lookup import get_editable_project, get_project
from web.api import FILE, UPLOAD, WORKBOOK, Request, answers, uploaded_file
from web.errors import ConflictError
from web.writes import offer_etag

router = Router(tags=["Outturn"], by_alias=True)
_DECLARE = "ask with complete=true, as filing will ask you to declare"


class ShownPeriodIn(PeriodIn):
    """By default, the reporting years that the logs reach."""

    complete: bool = Field(False, description="Prices a year that no record reaches.")

    def statement(self, ledger: Ledger) -> Statement:
        period = self.period(ledger, ledger.logged_years())
        return ledger.statement(period, is_complete=self.complete)


class FilterIn(Request):
    fate: Line = Field("", description="Empty for those counted, `every`, or a reason left out.")
    type: Literal["", "forced", "planned", "limitation"] = ""
    file: Line = ""
    text: Line = Field("", description="What its text, id or asset holds.")
    limit: int = Field(50, ge=1, le=200)
    offset: int = Field(0, ge=0, le=10**9)

    def account(self, statement: Statement) -> AccountOut:
        entries = valid(AccountForm(dict(self), statement)).entries()
        items = entries_of(statement, entries[self.offset : self.offset + self.limit])
        lost, limited = hours_of(entries)
        return AccountOut(items=items, count=len(entries), hours_lost=lost, hours_limited=limited)


class AccountIn(ShownPeriodIn, FilterIn):
    pass


class AnnotationOut(Answer):
    outage_key: str
    claim: str
    kind: ClaimKind
    evidence_name: str
    evidence_sha256: str
    citation: str


class OutturnOut(StatementOut):
    stranded: list[AnnotationOut] = Field(description="Marks and claims that lost their outage.")


class OutageOut(RecordOut):
    claim: str
    kind: ClaimKind = Field(description="Of its claim, if it has one.")
    evidence_name: str
    evidence_sha256: str
    citation: str


class SettingsIn(Request):
    """What is left out stays as it is."""

    first_month: int | None = Field(None, description="Of a reporting year, from 1 to 12.")
    time_zone: Line | None = None
    ids: Ids | None = Field(None, description="What it means that two records have one id.")
    shares_this_year: bool | None = Field(None, description="With the regulator's portfolio.")
    forget_matching: bool = False


class SettingsOut(Answer):
    first_month: int
    time_zone: str
    ids: Ids
    shares_this_year: bool
    matching: dict[str, dict[str, str]] = Field(description="The columns and words remembered.")


class MarkIn(Request):
    is_active: bool
    windows_run: UUID | None = Field(None, description="A maintenance windows study to cite.")


class LimitationsIn(Request):
    keys: list[Line] = Field(min_length=1, description="The account's filter finds them by text.")
    is_limitation: bool = True


class ClaimIn(Request):
    grounds: Text
    kind: ClaimKind = ClaimKind.ALLOWED


class TrialIn(Request):
    """An outage to try, if `days` is given."""

    first_day: date | None = None
    days: float | None = None
    lost_pct: float = Field(50, description="Of the link's capacity. One pole of a bipole is 50.")


class TrialOut(Answer):
    before: Outlook
    after: Outlook
    cost: float | None = Field(description="What the outage takes off the cap, if one is stated.")


class ThisYearOut(Answer):
    this_year: Outlook
    trials: list[TrialOut] = Field(description="One for each year that the outage touches.")


def _outage(ledger: Ledger, key: str) -> Record:
    if record := ledger.outage(key):
        return ledger.annotations.get(key, Annotation()).applied_to(record)
    raise Http404


@router.get("/projects/{pk}/outturn", response=answers(OutturnOut))
def outturn(
    request: SignedInRequest, pk: int, query: Annotated[ShownPeriodIn, Query(...)]
) -> OutturnOut:
    """`figures` has each reporting year, and again where it has claims. Nothing here is filed."""
    ledger = Ledger(get_project(request.user, pk))
    statement = whole(request, query).statement(ledger)
    achieved, rows = statement.achievement, yearly_scenarios(ledger, statement)
    warnings = achieved.coverage.warnings(statement.period, achieved.now, _DECLARE)
    return OutturnOut.of(statement, rows, warnings, stranded=ledger.stranded)


@router.get("/projects/{pk}/outturn/this-year", response=answers(ThisYearOut))
def this_year(
    request: SignedInRequest, pk: int, query: Annotated[TrialIn, Query(...)]
) -> ThisYearOut:
    """The hours to spare in the year under way, and what one more outage would cost."""
    ledger, trials = Ledger(get_project(request.user, pk)), []
    statement = current_statement(ledger)
    if whole(request, query).first_day or query.days is not None:
        outage = valid(TrialForm(dict(query), statement.period)).cleaned_data
        trials = [TrialOut.model_validate(each) for each in try_outage(ledger, **outage)]
    return ThisYearOut(this_year=Outlook.of(statement), trials=trials)


@router.get("/projects/{pk}/outturn/account", response=answers(AccountOut))
def outturn_account(
    request: SignedInRequest, pk: int, query: Annotated[AccountIn, Query(...)]
) -> AccountOut:
    """Every record, as counted with its hours or left out with a reason."""
    return query.account(whole(request, query).statement(Ledger(get_project(request.user, pk))))


@router.get("/projects/{pk}/outturn/workbook", response=answers(None), openapi_extra=WORKBOOK)
def outturn_workbook(
    request: SignedInRequest, pk: int, query: Annotated[ShownPeriodIn, Query(...)]
) -> HttpResponse:
    ledger = Ledger(get_project(request.user, pk))
    return project_workbook(ledger, whole(request, query).statement(ledger))


@router.get("/projects/{pk}/outturn/settings", response=answers(SettingsOut))
def outturn_settings(request: SignedInRequest, pk: int) -> Terms:
    terms = terms_of(get_project(request.user, pk))
    offer_etag(request, terms_facts(terms, "ids"))
    return terms


@router.patch("/projects/{pk}/outturn/settings", response=answers(SettingsOut))
def set_outturn_settings(request: SignedInRequest, pk: int, body: SettingsIn) -> Terms:
    project = get_editable_project(request.user, pk)
    given = vars(terms_of(project)) | body.model_dump(mode="json", exclude_none=True)
    changes = valid(CalendarForm(given)).cleaned_data | {
        key: given[key] for key in ("ids", "shares_this_year")
    }
    if body.forget_matching:
        changes["matching"] = {}
    set_terms(actor=request.user, project=project, **changes)
    return outturn_settings(request, pk)


@router.get("/projects/{pk}/outages/{key}", response=answers(OutageOut))
def get_outage(request: SignedInRequest, pk: int, key: str) -> OutageOut:
    ledger = Ledger(get_project(request.user, pk))
    annotation = ledger.annotations.get(key, Annotation())
    offer_etag(request, annotation.facts())
    added = AnnotationOut.model_validate(annotation)
    zone, rating_mw = ledger.zone, ledger.basis[0].capacity
    return OutageOut.of(
        _outage(ledger, key), zone, rating_mw, **added.model_dump(exclude={"outage_key"})
    )


@router.put("/projects/{pk}/outages/{key}/mark", response=answers(OutageOut))
def mark_outage(request: SignedInRequest, pk: int, key: str, body: MarkIn) -> OutageOut:
    """A planned outage is active if the system operator arranged it, and otherwise passive."""
    project = get_editable_project(request.user, pk)
    outage, cited = _outage(Ledger(project), key), windows_runs(project).get(str(body.windows_run))
    if body.windows_run and not cited:
        message = "The project has no such finished study of maintenance windows."
        raise InputError(Problem(message, ("windows_run",)))
    actions.mark_outage(
        actor=request.user, project=project, outage=outage, is_active=body.is_active, cited=cited
    )
    return get_outage(request, pk, key)


@router.post("/projects/{pk}/limitations", response=answers(None, 204))
def mark_limitations(request: SignedInRequest, pk: int, body: LimitationsIn) -> Status[None]:
    """Marks them all, or none if a key is unknown."""
    project = get_editable_project(request.user, pk)
    counted = {record.key: record for record in Ledger(project).selection.counted}
    message = "No record that counts has this key. Take it from the account."
    if unknown := [at for at, key in enumerate(body.keys) if key not in counted]:
        raise InputError(Problem(message, ("keys", at)) for at in unknown)
    outages = [counted[key] for key in body.keys]
    actions.mark_limitations(
        actor=request.user, project=project, outages=outages, is_limitation=body.is_limitation
    )
    return Status(204, None)


@router.put("/projects/{pk}/outages/{key}/claim", response=answers(OutageOut))
def claim_outage(request: SignedInRequest, pk: int, key: str, body: ClaimIn) -> OutageOut:
    """That it is an allowed outage or an exceptional event. It is filed with its period."""
    project = get_editable_project(request.user, pk)
    outage = _outage(Ledger(project), key)
    if not body.grounds.strip():
        raise InputError(Problem("Say why it should be excused.", ("grounds",)))
    actions.claim_outage(
        actor=request.user, project=project, outage=outage, grounds=body.grounds, kind=body.kind
    )
    return get_outage(request, pk, key)


@router.delete("/projects/{pk}/outages/{key}/claim", response=answers(None, 204))
def drop_claim(request: SignedInRequest, pk: int, key: str) -> Status[None]:
    project = get_editable_project(request.user, pk)
    outage = _outage(Ledger(project), key)
    actions.claim_outage(actor=request.user, project=project, outage=outage, grounds="")
    return Status(204, None)


@router.post(
    "/projects/{pk}/outages/{key}/claim/evidence",
    response=answers(OutageOut),
    openapi_extra=UPLOAD,
)
def add_claim_evidence(request: SignedInRequest, pk: int, key: str) -> OutageOut:
    """It replaces any earlier file."""
    project = get_editable_project(request.user, pk)
    ledger = Ledger(project)
    outage, claim = _outage(ledger, key), ledger.annotations.get(key, Annotation())
    if not claim.claim:
        raise ConflictError("This outage has no claim. Make the claim first.")
    name, content = uploaded_file(request)
    if not content:
        raise InputError(Problem("The file is empty. Check that it is the right one.", ("file",)))
    evidence = tidy_text(name), content
    actions.claim_outage(
        actor=request.user,
        project=project,
        outage=outage,
        grounds=claim.claim,
        evidence=evidence,
        kind=claim.kind,
    )
    return get_outage(request, pk, key)


@router.get(
    "/projects/{pk}/outages/{key}/claim/evidence", response=answers(None), openapi_extra=FILE
)
def get_claim_evidence(request: SignedInRequest, pk: int, key: str) -> HttpResponse:
    return evidence_download(get_project(request.user, pk), key)


@router.delete("/projects/{pk}/outages/{key}/marks", response=answers(None, 204))
def discard_marks(request: SignedInRequest, pk: int, key: str) -> Status[None]:
    """Discards its marks and its claim, even if they are stranded."""
    project = get_editable_project(request.user, pk)
    annotation = get_object_or_404(Annotation, project=project, outage_key=key)
    actions.discard_annotation(actor=request.user, annotation=annotation)
    return Status(204, None)
