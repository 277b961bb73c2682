from datetime import date, datetime
from typing import TYPE_CHECKING, Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from ninja import Body, Field, Router, Schema, Status
from ninja.pagination import paginate

from accounts.access import SignedInRequest, require, visible
from accounts.models import Role
from equipment.catalogue import find_dataset
from linktarget.engine.assessment import describe_query, summarise
from linktarget.engine.assessment_types import Summary
from linktarget.engine.design import Design
from linktarget.engine.matching import RowIds
from linktarget.engine.schema import Line, Text
from linktarget.formats.design_file import design_from_data, design_to_data, example_design
from projects import actions
from projects.assessing import current_queries, newer_default
from projects.downloads import design_download, filing_of
from projects.extensions import Standing, standings
from projects.lookup import get_editable_project, get_project
from projects.models import Project, Revision
from projects.storage import current_design, design_of
from web.api import WORKBOOK, Pages, Request, answers, document_type, inlined_schema
from web.writes import offer_etag

router = Router(tags=["Projects"])


def _design_schema() -> dict[str, Any]:
    schema = inlined_schema(Design)
    schema["description"] = "A design, in the shape of a design file."
    for name in ("dataset", "standard_dataset"):
        schema["properties"][name] = {
            "description": Design.model_fields[name].description,
            "anyOf": [{"type": "string"}, {"type": "object"}],
        }
    return schema | {"examples": [design_to_data(example_design("north-sea-link"))]}


if TYPE_CHECKING:
    DesignDocument = dict[str, Any]
else:
    DesignDocument = document_type(_design_schema())


class ProjectIn(Request):
    design: DesignDocument
    note: Line = ""


class RevisionIn(ProjectIn):
    base_revision: int = Field(ge=0, description="The revision that you read and then changed.")
    row_ids: RowIds | None = Field(
        None, description="Those that you read, with your own for new rows. Else rows are matched."
    )


class RevisionOut(Schema):
    number: int
    target_pct: float
    availability_pct: float
    note: str
    created_at: datetime
    created_by: str = Field(alias="created_by.name")
    assessment_run: UUID = Field(alias="assessment_id")


class RevisionDetail(RevisionOut):
    design: dict[str, Any]
    row_ids: RowIds = Field(default_factory=RowIds)

    @staticmethod
    def resolve_design(revision: Revision) -> dict[str, Any]:
        return design_to_data(design_of(revision), find_dataset)


class ProjectSummary(Schema):
    id: int
    name: str
    dataset: str = Field(alias="dataset.key")
    is_archived: bool
    updated_at: datetime
    revision: RevisionOut | None = Field(alias="head")


class ProjectOut(ProjectSummary):
    revision: RevisionDetail | None = Field(alias="head")


@router.post("/calculate", auth=None, tags=["Calculate"], response=answers(dict[str, Any]))
def calculate(request: HttpRequest, design: Body[DesignDocument]) -> Summary:
    """What `linktarget calc --json` prints. Nothing is stored."""
    read = design_from_data(design, find_dataset)
    return summarise(read, newer_default(read))


@router.get("/projects", response=answers(list[ProjectSummary]))
@paginate(Pages)
def list_projects(request: SignedInRequest) -> QuerySet[Project]:
    owned = Project.objects.exclude(scope__owner=None)
    projects = owned.select_related("dataset", "head__created_by").order_by("-pk")
    return visible(request.user, projects.defer("dataset__snapshot", "head__own_dataset"))


@router.post("/projects", response=answers(ProjectOut, 201))
def create_project(request: SignedInRequest, body: ProjectIn) -> Status[Project]:
    require(request.user, Role.DEVELOPER)
    design = design_from_data(body.design, find_dataset)
    return Status(201, actions.create_project(actor=request.user, design=design, note=body.note))


@router.get("/projects/{pk}", response=answers(ProjectOut))
def read_project(request: SignedInRequest, pk: int) -> Project:
    project = get_project(request.user, pk)
    offer_etag(request, project.facts)
    return project


@router.put("/projects/{pk}", response=answers(ProjectOut))
def update_project(request: SignedInRequest, pk: int, body: RevisionIn) -> Project:
    """Saves a revision and starts its assessment. 409 if another has been saved since yours."""
    project = get_editable_project(request.user, pk)
    actions.save_design(
        actor=request.user,
        project=project,
        design=design_from_data(body.design, find_dataset),
        base_number=body.base_revision,
        note=body.note,
        row_ids=body.row_ids,
    )
    return project


@router.get("/projects/{pk}/revisions", response=answers(list[RevisionOut]))
@paginate(Pages)
def list_revisions(request: SignedInRequest, pk: int) -> QuerySet[Revision]:
    return get_project(request.user, pk).revisions.select_related("created_by").defer("own_dataset")


@router.get("/projects/{pk}/revisions/{number}", response=answers(RevisionDetail))
def read_revision(request: SignedInRequest, pk: int, number: int) -> Revision:
    return get_object_or_404(get_project(request.user, pk).revisions, number=number)


class _OnRevision(Request):
    base_revision: int = Field(ge=0, description="The latest revision, as you read it.")


@router.post("/projects/{pk}/revisions/{number}/restore", response=answers(RevisionOut))
def restore_revision(request: SignedInRequest, pk: int, number: int, body: _OnRevision) -> Revision:
    """Saves this revision's design as the latest, unless it is that already."""
    revision = get_object_or_404(get_editable_project(request.user, pk).revisions, number=number)
    return actions.restore_revision(
        actor=request.user, revision=revision, base_number=body.base_revision
    )


@router.get("/projects/{pk}/workbook", response=answers(None), openapi_extra=WORKBOOK)
def project_workbook(request: SignedInRequest, pk: int) -> HttpResponse:
    if (head := get_project(request.user, pk).head) is None:
        raise Http404
    return design_download(filing_of(head), "xlsx")


class StandingOut(Schema):
    status: str = Field(description="draft, waiting, changes-requested, rejected or approved.")
    approved_target_pct: float | None
    applies_from: date | None
    differs: bool | None = Field(description="From the approved design, or else the one filed.")
    next_step: str


@router.get("/projects/{pk}/standing", response=answers(StandingOut))
def project_standing(request: SignedInRequest, pk: int) -> Standing:
    return standings([get_project(request.user, pk)])[pk]


class QueryOut(Schema):
    key: str
    path: list[int | str]
    subject: str
    message: str
    effect_points: float | None
    fix: str
    answer: str


class QueriesOut(Schema):
    revision: int
    queries: list[QueryOut]


class FixIn(_OnRevision):
    key: Line


class AnswersIn(_OnRevision):
    answers: dict[Line, Text] = Field(description="By each query's key. Empty text removes one.")


@router.get("/projects/{pk}/queries", response=answers(QueriesOut))
def list_queries(request: SignedInRequest, pk: int) -> dict[str, object]:
    """Likely miscounts in the latest revision. They block nothing in the API."""
    project = get_project(request.user, pk)
    offer_etag(request, project.facts)
    queries = current_queries(current_design(project))
    return {"revision": project.head_number, "queries": list(map(describe_query, queries))}


@router.post("/projects/{pk}/queries/fix", response=answers(ProjectOut))
def fix_query(request: SignedInRequest, pk: int, body: FixIn) -> Project:
    """Saves a revision with the usual design in place of what the query asks about."""
    project = get_editable_project(request.user, pk)
    actions.fix_query(
        actor=request.user, project=project, key=body.key, base_number=body.base_revision
    )
    return project


@router.post("/projects/{pk}/queries/answers", response=answers(ProjectOut))
def answer_queries(request: SignedInRequest, pk: int, body: AnswersIn) -> Project:
    """Saves a revision with these answers, which the reviewer sees once it is filed."""
    project = get_editable_project(request.user, pk)
    actions.answer_queries(
        actor=request.user, project=project, answers=body.answers, base_number=body.base_revision
    )
    return project
