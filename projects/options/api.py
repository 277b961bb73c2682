from typing import TYPE_CHECKING, Any

from ninja import Body, Field, Router, Schema, Status
from ninja.pagination import paginate

from accounts.access import SignedInRequest
from linktarget.engine.operations import Operations
from projects.api import RevisionOut
from projects.lookup import get_editable_project, get_project
from projects.models import Project, Revision
from projects.options import actions
from projects.options.lookup import (
    AppliedOption,
    applied,
    applied_options,
    get_option,
    operations_facts,
)
from projects.options.models import Option
from projects.storage import current_design
from web.api import Pages, Request, answers, document_type, inlined_schema
from web.writes import offer_etag

router = Router(tags=["Options"])

if TYPE_CHECKING:
    OperationsDocument = dict[str, Any]
    OptionDocument = dict[str, Any]
else:
    OperationsDocument = document_type(inlined_schema(Operations))
    OptionDocument = document_type(inlined_schema(actions.Proposal))


class Based(Request):
    base_revision: int = Field(ge=0, le=10**9, description="The revision that you read.")


class OperationsIn(Based):
    operations: OperationsDocument


class OptionOut(Schema):
    id: int = Field(alias="option.pk")
    name: str = Field(alias="option.name")
    cost: float = Field(alias="option.cost")
    yearly_cost: float = Field(alias="option.yearly_cost")
    currency: str = Field(alias="option.currency")
    changes: dict[str, Any]
    description: str
    target_pct: float | None
    problem: str = Field(description="Why it no longer fits the main design, if it does not.")

    @staticmethod
    def resolve_changes(today: AppliedOption) -> dict[str, Any]:
        return today.changes.document()


def _today(project: Project, option: Option) -> AppliedOption:
    return applied(option, current_design(project))


@router.get("/projects/{pk}/operations", response=answers(dict[str, Any]))
def read_operations(request: SignedInRequest, pk: int) -> dict[str, Any]:
    design = current_design(get_project(request.user, pk))
    offer_etag(request, operations_facts(design))
    return design.operations.document()


@router.put("/projects/{pk}/operations", response=answers(RevisionOut))
def set_operations(request: SignedInRequest, pk: int, body: OperationsIn) -> Revision:
    """Replaces the design's `operations` block, in a new revision. `{}` removes it."""
    return actions.set_operations(
        actor=request.user,
        project=get_editable_project(request.user, pk),
        operations=Operations.read(body.operations),
        base_number=body.base_revision,
    )


@router.get("/projects/{pk}/options", response=answers(list[OptionOut]))
@paginate(Pages)
def list_options(request: SignedInRequest, pk: int) -> list[AppliedOption]:
    return applied_options(get_project(request.user, pk))


@router.post("/projects/{pk}/options", response=answers(OptionOut, 201))
def add_option(
    request: SignedInRequest, pk: int, body: Body[OptionDocument]
) -> Status[AppliedOption]:
    project = get_editable_project(request.user, pk)
    proposal = actions.Proposal.read(body)
    option = actions.save_option(actor=request.user, project=project, proposal=proposal)
    return Status(201, _today(project, option))


@router.get("/projects/{pk}/options/{option_pk}", response=answers(OptionOut))
def read_option(request: SignedInRequest, pk: int, option_pk: int) -> AppliedOption:
    project = get_project(request.user, pk)
    today = _today(project, get_option(project, option_pk))
    offer_etag(request, today.facts)
    return today


@router.put("/projects/{pk}/options/{option_pk}", response=answers(OptionOut))
def replace_option(
    request: SignedInRequest, pk: int, option_pk: int, body: Body[OptionDocument]
) -> AppliedOption:
    project = get_editable_project(request.user, pk)
    option = actions.save_option(
        actor=request.user,
        project=project,
        option=get_option(project, option_pk),
        proposal=actions.Proposal.read(body),
    )
    return _today(project, option)


@router.delete("/projects/{pk}/options/{option_pk}", response=answers(None, 204))
def remove_option(request: SignedInRequest, pk: int, option_pk: int) -> Status[None]:
    option = get_option(get_editable_project(request.user, pk), option_pk)
    actions.remove_option(actor=request.user, option=option)
    return Status(204, None)


@router.post("/projects/{pk}/options/{option_pk}/adopt", response=answers(RevisionOut))
def adopt_option(request: SignedInRequest, pk: int, option_pk: int, body: Based) -> Revision:
    """The option becomes the main design. 409 if a revision has been saved since yours."""
    option = get_option(get_editable_project(request.user, pk), option_pk)
    return actions.adopt_option(actor=request.user, option=option, base_number=body.base_revision)
