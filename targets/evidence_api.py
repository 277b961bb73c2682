"""The API for evidence, and for a submission's files and verification."""

from typing import Annotated, Literal

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from ninja import Field, Query, Router, Schema, Status
from ninja.pagination import paginate

from accounts.access import SignedInRequest, Visitor, can_see, get_visible, visible
from accounts.api import visitor_of
from projects.downloads import design_download
from projects.lookup import get_editable_project, get_project
from targets import attachments
from targets.downloads import attachment_file, evidence_file, record_file, submissions_workbook
from targets.lookup import approvals, get_submission
from targets.models import Attachment, Submission
from targets.presenting import filing_of
from targets.publicity import public_filing_of
from targets.seen import filing_facts
from targets.verification import comparison_for, verdict_on
from web.api import FILE, UPLOAD, WORKBOOK, Pages, answers, uploaded_file
from web.writes import offer_etag

router = Router(tags=["Evidence and records"])

Kind = Literal["json", "yaml", "xlsx", "svg"]


class AttachmentOut(Schema):
    id: int
    name: str
    size_bytes: int
    sha256: str = Field(alias="file_id")


class VerificationOut(Schema):
    record_hash: str
    is_as_filed: bool
    faults: list[str]
    evidence_not_read: int = Field(description="For the public, the last full reading stands.")
    engine_agrees: bool = Field(description="Whether today's engine gives the filed figures.")
    filed_engine_version: str


@router.get("/projects/{pk}/attachments", response=answers(list[AttachmentOut]))
@paginate(Pages)
def list_attachments(request: SignedInRequest, pk: int) -> QuerySet[Attachment]:
    """The files that the project's next filing will have. Filing takes this answer's `ETag`."""
    project = get_project(request.user, pk)
    offer_etag(request, filing_facts(project))
    return visible(request.user, project.attachments.all())


@router.post(
    "/projects/{pk}/attachments", response=answers(AttachmentOut, 201), openapi_extra=UPLOAD
)
def attach(request: SignedInRequest, pk: int) -> Status[Attachment]:
    project = get_editable_project(request.user, pk)
    name, content = uploaded_file(request, attachments.ATTACHMENT_LIMIT_BYTES)
    added = attachments.attach_file(actor=request.user, project=project, name=name, content=content)
    return Status(201, added)


@router.get("/attachments/{pk}", response=answers(None), openapi_extra=FILE)
def read_attachment(request: SignedInRequest, pk: int) -> HttpResponse:
    return attachment_file(request.user, pk)


@router.delete("/attachments/{pk}", response=answers(None, 204))
def detach(request: SignedInRequest, pk: int) -> Status[None]:
    """A file that has been submitted stays with its submission."""
    found = get_visible(request.user, Attachment.objects.all(), pk=pk)
    attachments.remove_attachment(actor=request.user, attachment=found)
    return Status(204, None)


@router.get("/submissions/{pk}/attachments/{number}", response=answers(None), openapi_extra=FILE)
def read_evidence(request: SignedInRequest, pk: int, number: int) -> HttpResponse:
    """`number` counts from 1, in the order of the record's `attachments`."""
    return evidence_file(get_submission(request.user, pk), number)


@router.get("/submissions/{pk}/record", response=answers(None), openapi_extra=FILE)
def read_record(request: SignedInRequest, pk: int) -> HttpResponse:
    """The very bytes whose SHA-256 is `record_hash`."""
    return record_file(get_submission(request.user, pk))


@router.get("/submissions/{pk}/design", response=answers(None), openapi_extra=FILE)
def filed_design(
    request: SignedInRequest, pk: int, format: Kind = "json", public: bool = False
) -> HttpResponse:
    """With `public`, as publishing would show it: with summaries for confidential text."""
    submission = get_submission(request.user, pk)
    return design_download((public_filing_of if public else filing_of)(submission), format)


@router.get("/submissions-workbook", response=answers(None), openapi_extra=WORKBOOK)
def several_submissions(
    request: SignedInRequest, id: Annotated[list[int], Query(default_factory=list)]
) -> HttpResponse:
    """For the regulator's staff: up to 50 submissions in one workbook."""
    return submissions_workbook(request.user, request.GET.getlist("id"))


@router.get("/register/{pk}/design", auth=None, response=answers(None), openapi_extra=FILE)
def published_design(request: HttpRequest, pk: int, format: Kind = "json") -> HttpResponse:
    """Where the approver has published it."""
    decision = get_visible(visitor_of(request), approvals(), pk=pk)
    return design_download(public_filing_of(decision.submission), format)


def _verification(visitor: Visitor, submission: Submission) -> VerificationOut:
    verdict = verdict_on(submission, is_party=can_see(visitor, submission))
    today = comparison_for(submission, shows_figures=False)
    return VerificationOut(
        record_hash=submission.record_hash,
        is_as_filed=not verdict.faults,
        faults=verdict.faults,
        evidence_not_read=len(verdict.effort.unread),
        engine_agrees=today.agrees,
        filed_engine_version=today.filed_version,
    )


@router.get("/submissions/{pk}/verify", response=answers(VerificationOut))
def verify_submission(request: SignedInRequest, pk: int) -> VerificationOut:
    submission = get_visible(request.user, Submission.objects.defer("record"), pk=pk)
    return _verification(request.user, submission)


@router.get("/register/{pk}/verify", auth=None, response=answers(VerificationOut))
def verify_entry(request: HttpRequest, pk: int) -> VerificationOut:
    return _verification(visitor_of(request), get_object_or_404(approvals(), pk=pk).submission)
