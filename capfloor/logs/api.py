"""Logs, typed outages and demand."""

from datetime import datetime
from typing import Annotated, Any, Literal
from uuid import UUID

from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from ninja import Query, Router, Status
from ninja.pagination import paginate
from pydantic import Field

from accounts.access import SignedInRequest
from capfloor.logs import actions, answer_api, demand_actions
from capfloor.logs.forms import DemandForm, LogForm, OutageForm
from capfloor.logs.lookup import last_choices, log_facts, upload_facts
from capfloor.logs.models import Demand, Flows, OutageLog, Reading, Upload
from capfloor.logs.presenting import preview_context, reading_context
from capfloor.outturn.api_answers import Answer, Dated, FiguresOut, RecordOut, dates_of
from capfloor.outturn.api_requests import multipart, refuse_unknown, uploaded, valid, whole
from capfloor.outturn.ledger import Ledger
from capfloor.terms.lookup import terms_of
from linktarget.engine.outturn.records import assets_in, covers_several_assets, find_assets
from linktarget.engine.questions import QuestionData
from linktarget.engine.schema import Amount, Line
from linktarget.formats.logs.log import tidy_text
from linktarget.formats.logs.matching import COLUMNS, Matching
from linktarget.formats.logs.plan import ZONE
from linktarget.formats.logs.words import Meaning
from linktarget.formats.tables.dates import read_zone
from projects.lookup import get_editable_project, get_project
from web.api import Pages, Request, answers
from web.forms import read_upload
from web.writes import offer_etag

router = Router(tags=["Outturn"], by_alias=True)
router.add_router("", answer_api.router)


class LogOut(Answer):
    id: int
    name: str
    sha256: str
    kind: str
    time_zone: str
    record_count: int
    is_typed: bool = False
    assets: list[str] = Field([], description="Those that are this link.")
    created_at: datetime


class PlanChoiceOut(Answer):
    id: str
    choice: str
    grounds: Literal["known", "told", "guessed"]
    subject: str
    meaning: str


class ReadingOut(LogOut):
    """How a log was read, and what becomes of its records among all the project's."""

    columns: dict[str, str]
    notes: list[str]
    decisions: list[PlanChoiceOut] = Field([], description="The plan by which it is read.")
    questions: list[QuestionData] = Field([], description="The open ones, the largest first.")
    warnings: list[str] = []
    counted: int | None = None
    left_out: dict[str, int] = Field({}, description="How many, for each reason.")
    first_records: list[RecordOut] = []


class YearChangeOut(Dated):
    before: FiguresOut | None
    after: FiguresOut
    points: float | None
    is_filed: bool = Field(description="A filed year keeps its figures.")


class ColumnOut(Answer):
    header: str
    key: str = Field(description="What it was read as, or empty.")
    examples: list[str]


class WordOut(Answer):
    column: str
    text: str
    meaning: str = Field(description="Empty if it is not known.")
    rows: int


class SurveyOut(Answer):
    columns: list[ColumnOut]
    words: list[WordOut]


class PreviewOut(ReadingOut):
    """It counts for nothing until it is stored, which `problems` prevent."""

    run_id: UUID | None = Field(description="Reads a large file. Ask again once it has finished.")
    problems: list[str]
    survey: SurveyOut | None = Field(description="A table's headers and words, to match.")
    unknown_words: list[WordOut]
    assets_found: list[str]
    needs_assets: bool = Field(description="It covers several, so `assets` must name this link's.")
    changes: list[YearChangeOut] = Field([], description="What storing it does to each year.")
    replaced: int = Field(0, description="Records that count now, and then would not.")
    strands: int = Field(0, description="Marks and claims that would lose their outage.")


class AssetsIn(Request):
    assets: list[Line] = Field([], description="This link's, if the log covers several.")


class MatchingIn(answer_api.LogAnswersIn):
    columns: dict[str, str] = Field({}, description=f"By header, one of: {', '.join(COLUMNS)}.")
    words: dict[str, Meaning] = {}


class OutageIn(Request):
    start: Line = Field(description="Such as 2024-03-05 14:30, by the project's clocks.")
    end: Line | None = Field(None, description="Null while it goes on.")
    type: Literal["forced", "planned", "limitation"]
    available_mw: Amount
    description: Line = ""


class DemandOut(Answer):
    id: int
    name: str
    start: datetime
    end: datetime
    step_seconds: int
    notes: list[str]


def _reading(log: Reading, context: dict[str, Any]) -> dict[str, object]:
    fields = {name: getattr(log, name) for name in ReadingOut.model_fields if hasattr(log, name)}
    fields["decisions"] = [each._asdict() for each in log.read_plan.decisions]
    fields["questions"] = [
        each.data() for each in context.get("questions", log.read_plan.questions)
    ]
    if not context:
        return fields
    return fields | {
        "warnings": context["warnings"],
        "counted": context["counted"],
        "left_out": {why: count for why, count, _ in context["dropped"]},
        "first_records": [RecordOut.of(o.record, o.zone, o.rating_mw) for o in context["outages"]],
    }


def _preview(request: SignedInRequest, upload: Upload, assets: list[str]) -> PreviewOut:
    records, context = upload.one_of_each_asset, {}
    offer_etag(request, upload_facts(upload))
    found, is_several = assets_in(records), covers_several_assets(records)
    if set(assets) - set(found):
        assets = sorted(find_assets(upload.decoded_records, assets))
    assets = assets or ([] if is_several else found)
    if upload.record_count and (assets or not is_several):
        context = preview_context(Ledger(upload.project), upload.as_stored(request.user, assets))
    changes = [
        {
            **dates_of(change.year),
            "before": change.before and FiguresOut.of(change.before),
            "after": FiguresOut.of(change.after),
            "points": change.points,
            "is_filed": change.is_filed,
        }
        for change in context.get("changes", [])
    ]
    fields = _reading(upload, context) | {
        "problems": context.get("problems", upload.problems),
        "run_id": upload.run_id,
        "survey": upload.survey,
        "unknown_words": [w for w in upload.survey["words"] if not w["meaning"]]
        if upload.survey
        else [],
        "assets": assets,
        "assets_found": found,
        "needs_assets": is_several,
        "changes": changes,
    }
    return PreviewOut.model_validate(
        fields | {k: context.get(k, 0) for k in ("replaced", "strands")}
    )


def _upload(request: SignedInRequest, pk: int, upload_pk: int) -> Upload:
    project = get_editable_project(request.user, pk)
    return get_object_or_404(Upload, project=project, pk=upload_pk)


@router.post(
    "/projects/{pk}/uploads", response=answers(PreviewOut, 201), openapi_extra=multipart(LogForm)
)
def upload_log(request: SignedInRequest, pk: int) -> Status[PreviewOut]:
    """Reads a log, and stores nothing yet. It replaces your last upload to this project."""
    project = get_editable_project(request.user, pk)
    form = uploaded(
        request, LogForm, time_zone=last_choices(project).get(ZONE) or terms_of(project).time_zone
    )
    name, content = form.name_and_content()
    upload = actions.receive_log(
        actor=request.user,
        project=project,
        name=name,
        content=content,
        time_zone=form.cleaned_data["time_zone"],
        may_ask=True,
        may_wait=True,
        wants_to_match=form.cleaned_data["match"],
    )
    return Status(201, _preview(request, upload, []))


@router.get("/projects/{pk}/uploads/{upload_pk}", response=answers(PreviewOut))
def preview_log(
    request: SignedInRequest, pk: int, upload_pk: int, query: Annotated[AssetsIn, Query(...)]
) -> PreviewOut:
    return _preview(request, _upload(request, pk, upload_pk), whole(request, query).assets)


@router.post("/projects/{pk}/uploads/{upload_pk}/match", response=answers(PreviewOut))
def match_log(request: SignedInRequest, pk: int, upload_pk: int, body: MatchingIn) -> PreviewOut:
    """Reads it again. Once it is stored, the project remembers the answers."""
    upload = _upload(request, pk, upload_pk)
    headers = [column["header"] for column in upload.survey["columns"]] if upload.survey else []
    refuse_unknown(body.columns, headers, "columns")
    refuse_unknown(body.columns.values(), COLUMNS, "columns")
    if body.answers:
        asked = [each["id"] for each in _preview(request, upload, []).questions]
        refuse_unknown(
            body.answers, [*upload.read_plan.choices(), *asked, *upload.answers], "answers"
        )
    matching = Matching(body.columns, body.words, body.answers)
    actions.match_upload(actor=request.user, upload=upload, matching=matching)
    return _preview(request, upload, [])


@router.post("/projects/{pk}/uploads/{upload_pk}/store", response=answers(LogOut, 201))
def store_log(
    request: SignedInRequest, pk: int, upload_pk: int, body: AssetsIn | None = None
) -> Status[OutageLog]:
    upload, assets = _upload(request, pk, upload_pk), body.assets if body else []
    return Status(201, actions.store_log(actor=request.user, upload=upload, assets=assets))


@router.delete("/projects/{pk}/uploads/{upload_pk}", response=answers(None, 204))
def discard_upload(request: SignedInRequest, pk: int, upload_pk: int) -> Status[None]:
    actions.discard_upload(actor=request.user, upload=_upload(request, pk, upload_pk))
    return Status(204, None)


@router.get("/projects/{pk}/logs", response=answers(list[LogOut]))
@paginate(Pages)
def list_logs(request: SignedInRequest, pk: int) -> QuerySet[OutageLog]:
    """A typed outage is a log of one record."""
    return OutageLog.objects.filter(project=get_project(request.user, pk)).defer("records")


@router.get("/projects/{pk}/logs/{log_pk}", response=answers(ReadingOut))
def get_log(request: SignedInRequest, pk: int, log_pk: int) -> ReadingOut:
    ledger = Ledger(get_project(request.user, pk))
    log = next((each for each in ledger.logs if each.pk == log_pk), None)
    if log is None:
        raise Http404
    offer_etag(request, log_facts(ledger.project))
    return ReadingOut.model_validate(_reading(log, reading_context(ledger, log)))


@router.delete("/projects/{pk}/logs/{log_pk}", response=answers(None, 204))
def remove_log(request: SignedInRequest, pk: int, log_pk: int) -> Status[None]:
    project = get_editable_project(request.user, pk)
    log = get_object_or_404(OutageLog.objects.defer("records"), project=project, pk=log_pk)
    actions.remove_log(actor=request.user, log=log)
    return Status(204, None)


@router.post("/projects/{pk}/outages", response=answers(LogOut, 201))
def type_outage(request: SignedInRequest, pk: int, body: OutageIn) -> Status[OutageLog]:
    """It is stored as a log of one record, whose `sha256` is the outage's key."""
    project = get_editable_project(request.user, pk)
    # As a figure with no exponent and four decimals or more, it cannot be read as thousands.
    typed = dict(body) | {"available_mw": f"{body.available_mw:.9f}"}
    outage = valid(OutageForm(typed, read_zone(terms_of(project).time_zone))).outage()
    return Status(201, actions.add_outage(actor=request.user, project=project, outage=outage))


@router.post(
    "/projects/{pk}/demand", response=answers(DemandOut, 201), openapi_extra=multipart(DemandForm)
)
def add_demand(request: SignedInRequest, pk: int) -> Status[Demand | Flows]:
    return _add_series(request, pk, Demand)


@router.post(
    "/projects/{pk}/flows", response=answers(DemandOut, 201), openapi_extra=multipart(DemandForm)
)
def add_flows(request: SignedInRequest, pk: int) -> Status[Demand | Flows]:
    """Metered flows. Each spell in which they and the logs disagree is a question."""
    return _add_series(request, pk, Flows)


def _add_series(
    request: SignedInRequest, pk: int, kind: type[Demand | Flows]
) -> Status[Demand | Flows]:
    project = get_editable_project(request.user, pk)
    given = uploaded(request, DemandForm).cleaned_data
    file = given.pop("file")
    name, content = tidy_text(file.name), read_upload(file)
    series = demand_actions.add_demand(
        actor=request.user, project=project, name=name, content=content, kind=kind, **given
    )
    return Status(201, series)


@router.get("/projects/{pk}/flows", response=answers(list[DemandOut]))
@paginate(Pages)
def list_flows(request: SignedInRequest, pk: int) -> QuerySet[Flows]:
    return Flows.objects.filter(project=get_project(request.user, pk)).defer("values_mw")


@router.delete("/projects/{pk}/flows/{demand_pk}", response=answers(None, 204))
def remove_flows(request: SignedInRequest, pk: int, demand_pk: int) -> Status[None]:
    project = get_editable_project(request.user, pk)
    flows = get_object_or_404(Flows.objects.defer("values_mw"), project=project, pk=demand_pk)
    demand_actions.remove_demand(actor=request.user, demand=flows)
    return Status(204, None)


@router.get("/projects/{pk}/demand", response=answers(list[DemandOut]))
@paginate(Pages)
def list_demand(request: SignedInRequest, pk: int) -> QuerySet[Demand]:
    return Demand.objects.filter(project=get_project(request.user, pk)).defer("values_mw")


@router.delete("/projects/{pk}/demand/{demand_pk}", response=answers(None, 204))
def remove_demand(request: SignedInRequest, pk: int, demand_pk: int) -> Status[None]:
    project = get_editable_project(request.user, pk)
    demand = get_object_or_404(Demand.objects.defer("values_mw"), project=project, pk=demand_pk)
    demand_actions.remove_demand(actor=request.user, demand=demand)
    return Status(204, None)
