"""A submission's record and evidence as files, for the pages and the API."""

from collections.abc import Sequence

from django.http import Http404, HttpResponse

from accounts.access import get_visible, require_regulator, visible
from accounts.models import User
from linktarget.engine.errors import InputError
from linktarget.formats.canonical import canonical_json
from linktarget.formats.filenames import safe_file_name
from projects.downloads import workbook_download
from targets.models import Attachment, Response, SharedCase, StoredFile, Submission
from targets.presenting import filing_of
from web.responses import download

MOST_PROJECTS_IN_A_WORKBOOK = 50


def attachment_file(user: User, pk: int) -> HttpResponse:
    found = get_visible(user, Attachment.objects.all(), pk=pk)
    return download(bytes(found.file.content), found.name)


def record_file(filed: Submission | SharedCase) -> HttpResponse:
    """Return the very bytes that are hashed, so that any SHA-256 tool checks them."""
    name = safe_file_name(f"{filed} record", ".json")
    return download(canonical_json(filed.record), name)


def evidence_file(submission: Submission, number: int) -> HttpResponse:
    """Return one of the record's attachments. `number` counts from 1."""
    attachments = submission.record["attachments"]
    if not 1 <= number <= len(attachments):
        raise Http404
    listed = attachments[number - 1]
    return download(bytes(StoredFile.objects.get(pk=listed["sha256"]).content), listed["name"])


def response_file(response: Response) -> HttpResponse:
    if response.file is None:
        raise Http404
    return download(bytes(response.file.content), response.file_name)


def submissions_workbook(user: User, typed_ids: Sequence[str]) -> HttpResponse:
    require_regulator(user)
    ids = [pk for pk in typed_ids if pk.isascii() and pk.isdigit() and len(pk) < 18]
    rows = visible(user, Submission.objects.select_related("review", "decision"))
    chosen = list(rows.filter(pk__in=ids[: MOST_PROJECTS_IN_A_WORKBOOK + 1]).order_by("pk"))
    if not 1 <= len(chosen) <= MOST_PROJECTS_IN_A_WORKBOOK:
        raise InputError(f"Tick from 1 to {MOST_PROJECTS_IN_A_WORKBOOK} submissions to export.")
    return workbook_download([filing_of(found) for found in chosen], "submissions.xlsx")
