from collections.abc import Callable
from datetime import date, datetime
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from ninja import Field, Router, Schema, Status
from ninja.pagination import paginate

from accounts.access import SignedInRequest, get_visible, visible
from accounts.api import visitor_of
from accounts.receipts import Receipt, receipts_in
from linktarget.engine import schema
from linktarget.engine.schema import Text
from linktarget.engine.vocabulary import CapRule
from linktarget.formats.document import read_json
from linktarget.formats.text import decode
from projects.downloads import design_download
from projects.lookup import get_editable_project
from targets import actions, filing
from targets.carrying import dropped_by
from targets.lookup import DOCUMENTS, approvals, get_submission, labelled
from targets.models import Decision, ReviewStatus, Stage, Submission
from targets.presenting import filing_of
from targets.publicity import public_filing_of
from targets.register import AmendmentEntry, register_entries
from targets.seen import submission_facts
from targets.standing import Force, Label
from web.api import WORKBOOK, Pages, Request, answers, inlined_schema
from web.writes import offer_etag

router = Router(tags=["Submissions"])


class SubmissionIn(Request):
    revision: int = Field(description="The project's latest revision, which is what is filed.")
    stage: Stage
    note: Text = ""
    studies: list[UUID] | None = Field(
        None,
        max_length=100,
        description="Finished study runs to attach. By default, those of the last submission.",
    )


class AdviceIn(Request):
    text: Text


class _Withdrawal(schema.Schema):
    text: Text = ""


_REASON = {
    "requestBody": {"content": {"application/json": {"schema": inlined_schema(_Withdrawal)}}}
}


class RejectionIn(Request):
    reasons: Text


class TargetIn(RejectionIn):
    target_pct: float | None = Field(None, description="By default, the calculated target.")
    rests_on_case: bool = Field(
        False, description="Freezes the regulator's case, and takes its target."
    )
    applies_from: date | None = Field(
        None,
        description="By default always for a link's first approval, and otherwise the start of "
        "the first reporting period that has not begun.",
    )
    rule: CapRule | None = Field(None, description="By default, the ratio.")
    band_pct: float | None = Field(None, description="By default, the dataset's.")
    minimum_pct: float | None = Field(None, description="By default, the dataset's.")


class ApprovalIn(TargetIn):
    is_published: bool = Field(False, description="Publishes the design and its workbook.")
    are_reasons_published: bool = False
    figure_reason: Text = Field(
        "", description="Needed where the target is not the calculated one."
    )


class DecisionOut(Schema):
    target_pct: float | None = Field(description="Null for a rejection.")
    reasons: str
    figure_reason: str
    is_published: bool
    are_reasons_published: bool = False
    case_id: int | None = Field(None, description="The shared case that it rests on.")
    decided_at: datetime
    applies_from: date | None = Field(None, description="Null is always.")
    rule: CapRule | None = None
    band_pct: float | None = None
    minimum_pct: float | None = None

    @staticmethod
    def resolve_rule(decision: Decision) -> CapRule | None:
        return decision.incentive.rule if decision.is_approval else None

    @staticmethod
    def resolve_band_pct(decision: Decision) -> float | None:
        return decision.incentive.band_pct if decision.is_approval else None

    @staticmethod
    def resolve_minimum_pct(decision: Decision) -> float | None:
        return decision.incentive.minimum_pct if decision.is_approval else None


class SubmissionSummary(Schema):
    id: int
    name: str
    organisation: str = Field(alias="organisation.name")
    number: int
    stage: Stage
    status: ReviewStatus = Field(alias="review.status")
    standing: str = Field("", description="Its state today, in the words that the pages use.")
    target_pct: float = Field(description="As calculated. An approval may set another.")
    record_hash: str
    submitted_at: datetime
    decision: DecisionOut | None = None

    @staticmethod
    def resolve_standing(submission: Submission) -> str:
        label: Label = vars(submission).get("label") or labelled([submission])[0][1]
        return label.text


class SubmissionOut(SubmissionSummary):
    record: dict[str, Any]
    receipts: list[Receipt] = []
    dropped: list[str] = Field([], description="Evidence that only the last reviewed one had.")

    @staticmethod
    def resolve_dropped(submission: Submission) -> list[str]:
        return dropped_by(submission)

    @staticmethod
    def resolve_receipts(submission: Submission) -> list[Receipt]:
        return receipts_in(submission.scope_id)


class RegisterEntry(Schema):
    id: int
    name: str
    stage: str
    approved_on: date
    target_pct: float
    status: str = Field(description="`in force` for a link's latest approval, or `superseded`.")
    record_hash: str
    is_published: bool
    is_fictional: bool
    applies_from: date | None = Field(None, description="Null is always.")
    applies_until: date | None = Field(
        None, description="The day before a later approval takes over."
    )
    applies_today: bool = False
    is_replaced: bool = Field(False, description="A later approval covers all of this one's time.")
    rule: CapRule | None = None
    band_pct: float | None = None
    minimum_pct: float | None = None
    link_id: int = Field(0, description="The same for every entry of one link, whatever its name.")
    organisation: str = ""
    standing: Force = Field(Force.IN_FORCE, description="Whether it applies today.")
    case_hash: str | None = Field(None, description="Of the regulator's case, if it rests on one.")
    amendments: list[AmendmentEntry] = Field([], description="Later terms, the oldest first.")
    reasons: str = Field("", description="Empty unless the approver published them.")


class _SubmissionPages(Pages):
    def paginate_queryset(self, *arguments: Any, **options: Any) -> Any:
        page = super().paginate_queryset(*arguments, **options)
        pairs = labelled(page["items"])
        for submission, label in pairs:
            vars(submission)["label"] = label
        return page | {"items": [submission for submission, _ in pairs]}


class _EntryPages(Pages):
    def paginate_queryset(self, *arguments: Any, **options: Any) -> Any:
        page = super().paginate_queryset(*arguments, **options)
        return page | {"items": register_entries(page["items"])}


@router.post("/projects/{pk}/submissions", response=answers(SubmissionOut, 201))
def submit(request: SignedInRequest, pk: int, body: SubmissionIn) -> Status[Submission]:
    """Freezes the design, with the files that are attached to the project, and files it."""
    submission = filing.submit(
        actor=request.user,
        project=get_editable_project(request.user, pk),
        revision_number=body.revision,
        stage=body.stage,
        note=body.note,
        studies=body.studies,
    )
    return Status(201, submission)


@router.get("/submissions", response=answers(list[SubmissionSummary]))
@paginate(_SubmissionPages)
def list_submissions(
    request: SignedInRequest, status: ReviewStatus | None = None, stage: Stage | None = None
) -> QuerySet[Submission]:
    wanted = {key: value for key, value in (("review__status", status), ("stage", stage)) if value}
    related = "organisation", "review", "decision", "revision__dataset"
    return visible(
        request.user, Submission.objects.select_related(*related).defer(*DOCUMENTS)
    ).filter(**wanted)


@router.get("/submissions/{pk}", response=answers(SubmissionOut))
def read_submission(request: SignedInRequest, pk: int) -> Submission:
    submission = get_submission(request.user, pk)
    offer_etag(request, submission_facts(submission, request.user))
    return submission


@router.post("/submissions/{pk}/withdraw", response=answers(SubmissionOut), openapi_extra=_REASON)
def withdraw(request: SignedInRequest, pk: int) -> Submission:
    """It needs no body. One in JSON can give a reason."""
    submission = get_submission(request.user, pk)
    has_body = request.content_type == "application/json" and request.body
    given = read_json(decode(request.body, "")) if has_body else {}
    actions.withdraw(actor=request.user, submission=submission, text=_Withdrawal.read(given).text)
    return get_submission(request.user, pk)


def _step(
    request: SignedInRequest, pk: int, act: Callable[..., object], body: Request
) -> Submission:
    act(actor=request.user, submission=get_submission(request.user, pk), **dict(body))
    return get_submission(request.user, pk)


@router.post("/submissions/{pk}/recommend", response=answers(SubmissionOut))
def recommend(request: SignedInRequest, pk: int, body: AdviceIn) -> Submission:
    """A reviewer's advice to the approver. Only the regulator sees its words."""
    return _step(request, pk, actions.recommend, body)


@router.post("/submissions/{pk}/request-changes", response=answers(SubmissionOut))
def request_changes(request: SignedInRequest, pk: int, body: AdviceIn) -> Submission:
    """A reviewer or an approver returns it to the developer, who sees the text."""
    return _step(request, pk, actions.request_changes, body)


@router.post("/submissions/{pk}/approve", response=answers(SubmissionOut))
def approve(request: SignedInRequest, pk: int, body: ApprovalIn) -> Submission:
    """Final. It needs a recommendation, and an approver who did not make that."""
    return _step(request, pk, actions.approve, body)


@router.post("/submissions/{pk}/reject", response=answers(SubmissionOut))
def reject(request: SignedInRequest, pk: int, body: RejectionIn) -> Submission:
    """Final. Any earlier approval stays in force."""
    return _step(request, pk, actions.reject, body)


@router.get("/submissions/{pk}/workbook", response=answers(None), openapi_extra=WORKBOOK)
def submission_workbook(request: SignedInRequest, pk: int) -> HttpResponse:
    return design_download(filing_of(get_submission(request.user, pk)), "xlsx")


@router.get("/register", auth=None, tags=["Register"], response=answers(list[RegisterEntry]))
@paginate(_EntryPages)
def register(request: HttpRequest) -> QuerySet[Decision]:
    """Every approved target, the newest first."""
    return approvals()


@router.get(
    "/register/{pk}/workbook",
    auth=None,
    tags=["Register"],
    response=answers(None),
    openapi_extra=WORKBOOK,
)
def published_workbook(request: HttpRequest, pk: int) -> HttpResponse:
    """Where the approver has published the design."""
    decision = get_visible(visitor_of(request), approvals(), pk=pk)
    return design_download(public_filing_of(decision.submission), "xlsx")
