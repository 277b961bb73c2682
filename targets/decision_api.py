"""The API for the regulator's case, a consultation, an amendment and the decision's document."""

from datetime import date, datetime
from typing import Any, Literal

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from ninja import Field, Router, Schema, Status
from ninja.pagination import paginate

from accounts.access import SignedInRequest, require, require_regulator
from accounts.api import visitor_of
from accounts.models import Role
from equipment.catalogue import find_dataset
from linktarget.engine.rulings import Outcome, Step
from linktarget.engine.schema import Line, Text
from linktarget.engine.vocabulary import CapRule
from linktarget.formats.design_file import design_from_data, design_to_data
from projects.api import DesignDocument
from projects.downloads import design_download
from targets import amendments
from targets.api import SubmissionOut, TargetIn
from targets.attachments import ATTACHMENT_LIMIT_BYTES
from targets.cases import actions as cases
from targets.cases.lookup import (
    REASONING,
    case_filing_of,
    designs_of,
    get_case,
    get_published_case,
    get_shared_case,
    is_shared_as_it_stands,
    reasoned_rulings,
)
from targets.cases.presenting import public_case_filing
from targets.consultation import actions as consultation
from targets.consultation.lookup import get_response, responses_to
from targets.decision_document import Reader, decision_download, document_for
from targets.downloads import response_file
from targets.evidence_api import Kind
from targets.lookup import approvals, get_submission
from targets.models import Case, Position, Response, SharedCase, Submission
from targets.record import ReasonedRuling
from targets.register import PositionEntry, position_entry, positions
from targets.seen import case_facts, response_facts
from web.api import FILE, UPLOAD, Pages, Request, answers, uploaded_file
from web.writes import offer_etag

router = Router(tags=["Decisions"])


class ChoiceIn(Request):
    outcome: Literal["accepted", "standard", "other"] | None = None
    reason: Text = ""
    values: dict[Line, float] = Field({}, description="For `other`: keys of the case's `values`.")


class RulingsIn(Request):
    """Whatever is left out stays as it is."""

    rulings: dict[Line, ChoiceIn] = Field({}, description="By each departure's `key`.")
    other_reasons: Text = ""
    cap: float | None = Field(None, ge=0, le=1e15, description="A year's cap, for the bridge.")
    currency: Line = Field("", max_length=40)


class CaseDesignIn(Request):
    design: DesignDocument
    base_revision: int = Field(ge=0, description="The case's `revision`, as you read it.")


class RegulatorsCaseOut(Schema):
    revision: int
    target_pct: float
    design: dict[str, Any]
    rulings: list[ReasonedRuling]
    values: dict[str, dict[str, float]] = Field(description="Each departure's numbers.")
    other_reasons: str
    cap: float | None
    currency: str
    bridge: list[Step]
    is_shared: bool = Field(description="Whether the developer can see it as it now stands.")


class SharedCaseOut(Schema):
    id: int
    submission_id: int
    target_pct: float
    record_hash: str
    shared_at: datetime
    record: dict[str, Any]


class TakenOut(Schema):
    revision: int | None = Field(description="Null if that was the project's design already.")


class PositionIn(TargetIn):
    closes_on: date


class AmendmentIn(Request):
    applies_from: date
    reasons: Text
    rule: CapRule | None = Field(None, description="A term that is left out stays as it is.")
    band_pct: float | None = None
    minimum_pct: float | None = None
    are_reasons_published: bool = False


class ResponseIn(Request):
    respondent: Line = Field(max_length=200)
    received_on: date
    text: Text
    is_confidential: bool
    answer: Text = ""


class ResponseOut(Schema):
    id: int
    respondent: str
    received_on: date
    text: str
    is_confidential: bool
    answer: str
    file_name: str


class _PositionPages(Pages):
    def paginate_queryset(self, *arguments: Any, **options: Any) -> Any:
        page = super().paginate_queryset(*arguments, **options)
        return page | {"items": [position_entry(each) for each in page["items"]]}


@router.get("/submissions/{pk}/case", response=answers(RegulatorsCaseOut))
def read_case(request: SignedInRequest, pk: int) -> RegulatorsCaseOut:
    """The regulator's own case, which only its staff see."""
    case = get_case(request.user, pk)
    designs, head = designs_of(case), case.project.head
    assert head is not None
    offer_etag(request, case_facts(case))
    return RegulatorsCaseOut(
        revision=head.number,
        target_pct=head.target_pct,
        design=design_to_data(designs.case, find_dataset),
        rulings=reasoned_rulings(case, designs),
        values={key: designs.values(each) for key, each in designs.departures().items()},
        bridge=designs.bridge(case.cap),
        is_shared=is_shared_as_it_stands(case, case.submission.shared_cases.first()),
        **{name: getattr(case, name) for name in REASONING},
    )


@router.post("/submissions/{pk}/case", response=answers(RegulatorsCaseOut))
def start_case(request: SignedInRequest, pk: int) -> RegulatorsCaseOut:
    """Starts it from the filed design, unless there is one already."""
    cases.start_case(actor=request.user, submission=get_submission(request.user, pk))
    return read_case(request, pk)


def _case_to_change(request: SignedInRequest, pk: int) -> Case:
    case = get_case(request.user, pk)
    require(request.user, Role.REVIEWER, case.submission)
    return case


@router.patch("/submissions/{pk}/case", response=answers(RegulatorsCaseOut))
def rule_on_departures(request: SignedInRequest, pk: int, body: RulingsIn) -> RegulatorsCaseOut:
    case = _case_to_change(request, pk)
    choices = {
        key: cases.Choice(
            Outcome(each.outcome) if each.outcome else None,
            each.reason if "reason" in each.model_fields_set else None,
            each.values,
        )
        for key, each in body.rulings.items()
    }
    given = body.model_dump(include=set(REASONING), exclude_unset=True)
    cases.rule_on_departures(actor=request.user, case=case, choices=choices, **given)
    return read_case(request, pk)


@router.put("/submissions/{pk}/case/design", response=answers(RegulatorsCaseOut))
def change_case(request: SignedInRequest, pk: int, body: CaseDesignIn) -> RegulatorsCaseOut:
    """Changes any input of the case."""
    case = _case_to_change(request, pk)
    design = design_from_data(body.design, find_dataset)
    cases.replace_design(
        actor=request.user, case=case, design=design, base_number=body.base_revision
    )
    return read_case(request, pk)


@router.post("/submissions/{pk}/shared-cases", response=answers(SharedCaseOut, 201))
def share_case(request: SignedInRequest, pk: int) -> Status[SharedCase]:
    """Freezes the case as it stands, and shows it to the developer."""
    return Status(201, cases.share_case(actor=request.user, case=get_case(request.user, pk)))


@router.get("/submissions/{pk}/shared-cases", response=answers(list[SharedCaseOut]))
@paginate(Pages)
def list_shared_cases(request: SignedInRequest, pk: int) -> QuerySet[SharedCase]:
    """The newest first."""
    return get_submission(request.user, pk).shared_cases.all()


@router.get("/shared-cases/{pk}/design", response=answers(None), openapi_extra=FILE)
def shared_case_design(request: SignedInRequest, pk: int, format: Kind = "json") -> HttpResponse:
    return design_download(case_filing_of(get_shared_case(request.user, pk)), format)


@router.post("/shared-cases/{pk}/take", response=answers(TakenOut))
def take_case(request: SignedInRequest, pk: int) -> TakenOut:
    """The developer saves it as the project's next revision. `If-Match` is the project's."""
    revision = cases.take_case(actor=request.user, shared=get_shared_case(request.user, pk))
    return TakenOut(revision=revision.number if revision else None)


@router.post("/submissions/{pk}/positions", response=answers(PositionEntry, 201))
def publish_position(request: SignedInRequest, pk: int, body: PositionIn) -> Status[PositionEntry]:
    """Puts a minded-to position on the public register. It cannot be taken off."""
    submission = get_submission(request.user, pk)
    made = consultation.publish_position(actor=request.user, submission=submission, **dict(body))
    return Status(201, position_entry(made))


@router.get("/submissions/{pk}/responses", response=answers(list[ResponseOut]))
@paginate(Pages)
def list_responses(request: SignedInRequest, pk: int) -> QuerySet[Response]:
    submission = get_submission(request.user, pk)
    require_regulator(request.user)
    return responses_to(submission)


@router.post("/submissions/{pk}/responses", response=answers(ResponseOut, 201))
def record_response(request: SignedInRequest, pk: int, body: ResponseIn) -> Status[Response]:
    position = get_object_or_404(get_submission(request.user, pk).positions.all()[:1])
    made = consultation.record_response(actor=request.user, position=position, **dict(body))
    return Status(201, made)


@router.get("/responses/{pk}", response=answers(ResponseOut))
def read_response(request: SignedInRequest, pk: int) -> Response:
    response = get_response(request.user, pk)
    offer_etag(request, response_facts(response))
    return response


@router.put("/responses/{pk}", response=answers(ResponseOut))
def change_response(request: SignedInRequest, pk: int, body: ResponseIn) -> Response:
    """Corrects or answers it. After the decision it can only be made confidential."""
    response = get_response(request.user, pk)
    consultation.change_response(actor=request.user, response=response, **dict(body))
    return read_response(request, pk)


@router.post("/responses/{pk}/file", response=answers(ResponseOut), openapi_extra=UPLOAD)
def attach_to_response(request: SignedInRequest, pk: int) -> Response:
    response = get_response(request.user, pk)
    consultation.require_response_keeper(request.user)
    file = uploaded_file(request, ATTACHMENT_LIMIT_BYTES)
    consultation.change_response(actor=request.user, response=response, file=file)
    return read_response(request, pk)


@router.get("/responses/{pk}/file", response=answers(None), openapi_extra=FILE)
def read_response_file(request: SignedInRequest, pk: int) -> HttpResponse:
    return response_file(get_response(request.user, pk))


@router.post("/submissions/{pk}/amendments", response=answers(SubmissionOut, 201))
def amend_terms(request: SignedInRequest, pk: int, body: AmendmentIn) -> Status[Submission]:
    """Changes an approval's terms from a date, as a new record on the register."""
    decision = get_object_or_404(approvals(), submission=get_submission(request.user, pk))
    amendments.amend_terms(actor=request.user, decision=decision, **dict(body))
    return Status(201, get_submission(request.user, pk))


@router.get("/submissions/{pk}/decision-document", response=answers(None), openapi_extra=FILE)
def decision_document(request: SignedInRequest, pk: int, public: bool = False) -> HttpResponse:
    """The decision in Word. With `public`, the form that anyone may read."""
    return document_for(request.user, get_submission(request.user, pk), is_public=public)


_PUBLIC: dict[str, Any] = {"auth": None, "tags": ["Register"]}


@router.get("/register-positions", response=answers(list[PositionEntry]), **_PUBLIC)
@paginate(_PositionPages)
def list_positions(request: HttpRequest) -> QuerySet[Position]:
    """Every minded-to position, the newest first."""
    return positions()


@router.get(
    "/register/{pk}/decision-document", response=answers(None), openapi_extra=FILE, **_PUBLIC
)
def published_decision(request: HttpRequest, pk: int) -> HttpResponse:
    return decision_download(get_object_or_404(approvals(), pk=pk), Reader.PUBLIC)


@router.get("/register/{pk}/case", response=answers(None), openapi_extra=FILE, **_PUBLIC)
def published_case(request: HttpRequest, pk: int, format: Kind = "json") -> HttpResponse:
    """The regulator's case, where the approval rests on one and its design is published."""
    return design_download(public_case_filing(get_published_case(visitor_of(request), pk)), format)
