"""Original SKM/GHD workbooks in the API. Each request carries the file and any answers."""

from typing import Annotated, Any, Literal

from django.http import HttpResponse
from ninja import Field, Query, Router, Schema, Status

from accounts.access import SignedInRequest, require
from accounts.models import Role
from linktarget.engine.questions import answers_from, refuse_unasked
from linktarget.formats.original.reader import Original
from linktarget.formats.original.report import describe_original
from projects.api import ProjectOut
from projects.lookup import get_editable_project
from projects.models import Project
from projects.originals.actions import facts_of, import_projects
from projects.originals.lookup import UploadedWorkbook
from web.api import UPLOAD, answers, uploaded_file
from web.responses import download
from web.writes import offer_etag

router = Router(tags=["Projects"])


class Reading(Schema):
    answer: list[str] = Field([], description="ID=CHOICE, for one of the reader's questions.")
    project: list[str] = Field([], description="A project's name. By default, all of them.")
    into: int | None = Field(None, description="The id of the project that gets a new revision.")


def _read(
    request: SignedInRequest, asked: Reading
) -> tuple[UploadedWorkbook, Original, Project | None]:
    require(request.user, Role.DEVELOPER)
    into = None if asked.into is None else get_editable_project(request.user, asked.into)
    upload = UploadedWorkbook(*uploaded_file(request), answers=answers_from(asked.answer))
    original = upload.read()
    refuse_unasked(upload.answers, original.asked)
    return upload, original, into


@router.post("/originals/reconcile", response=answers(dict[str, Any]), openapi_extra=UPLOAD)
def reconcile_original(
    request: SignedInRequest, asked: Query[Reading], format: Literal["json", "xlsx"] = "json"
) -> HttpResponse | dict[str, Any]:
    """What `linktarget reconcile --json` prints, or its workbook. Nothing is stored."""
    upload, original, into = _read(request, asked)
    offer_etag(request, facts_of(original, into))
    if asked.project:
        original = original.only(*asked.project)
    if format == "xlsx":
        return download(*upload.reconciliation(original.projects))
    return dict(describe_original(original))


@router.post("/originals/import", response=answers(list[ProjectOut], 201), openapi_extra=UPLOAD)
def import_original(
    request: SignedInRequest,
    asked: Query[Reading],
    evidence: Annotated[bool, Query(description="Attach each reconciliation.")] = True,
) -> Status[list[Project]]:
    """Makes the workbook's projects, all or none. Open questions are listed in the evidence."""
    upload, original, into = _read(request, asked)
    chosen = original.only(*asked.project).projects
    projects = import_projects(
        actor=request.user,
        upload=upload,
        original=original,
        chosen=chosen,
        keeps_evidence=evidence,
        into=into,
    )
    return Status(201, projects)
