"""The API for a draft's effect and its publication."""

from ninja import Field, Router, Schema, Status
from ninja.pagination import paginate

from accounts.access import SignedInRequest
from equipment.api import DatasetOut
from equipment.draft_api import get_draft
from equipment.lookup import get_dataset
from equipment.models import Dataset
from linktarget.engine.schema import Line, Text
from runs.api import RunOut
from runs.models import Run
from targets.impact.actions import publish_reviewed, start_impact
from targets.impact.telling import ProjectEffect, own_effects
from web.api import Pages, Request, answers
from web.errors import ConflictError

router = Router(tags=["Datasets"])


class PublicationIn(Request):
    fingerprint: str = Field(description="The draft's, as you reviewed it.")
    note: Text = Field(description="What has changed, and why. It is published with the data.")
    title: Line = Field("", description="By default, the draft's.")
    as_default: bool = False


class EffectOut(Schema):
    project: int
    name: str
    dataset: str = Field(description="The one that it is on.")
    approved_pct: float | None = Field(None, description="The approved target, which stays.")
    old_pct: float = Field(description="As calculated now.")
    new_pct: float | None = None
    change_points: float | None = None
    problem: str | None = Field(None, description="Why it could not move.")
    changes_terms: bool


@router.post("/drafts/{key}/effect", response=answers(RunOut, 202))
def start_effect(request: SignedInRequest, key: str) -> Status[Run]:
    """Starts the run that works out its effect on the examples and on what is filed."""
    return Status(202, start_impact(actor=request.user, draft=get_draft(request.user, key)))


@router.post("/drafts/{key}/publish", response=answers(DatasetOut))
def publish(request: SignedInRequest, key: str, body: PublicationIn) -> Dataset:
    """Final. The effect of the draft as it now is must have been worked out."""
    draft = get_draft(request.user, key)
    publish_reviewed(
        actor=request.user,
        draft=draft,
        reviewed=body.fingerprint,
        title=body.title or draft.title,
        note=body.note,
        as_default=body.as_default,
    )
    return get_dataset(request.user, key)


@router.get("/datasets/{key}/projects", response=answers(list[EffectOut]))
@paginate(Pages)
def effect_on_own_projects(request: SignedInRequest, key: str) -> list[ProjectEffect]:
    """What moving to it would do to each of your organisation's projects."""
    if (dataset := get_dataset(request.user, key)).is_draft:
        raise ConflictError("This dataset is a draft. Work out its effect instead.")
    return own_effects(request.user, dataset)
