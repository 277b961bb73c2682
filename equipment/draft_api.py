"""The API for what a steward does to a draft, and for comparing and exporting any dataset."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeVar

from django.http import Http404, HttpRequest, HttpResponse
from ninja import Body, Field, Query, Router, Schema, Status
from ninja.pagination import paginate

from accounts.access import SignedInRequest, require
from accounts.api import visitor_of
from accounts.models import Role, User
from equipment import actions
from equipment.api import DatasetOut
from equipment.catalogue import default_dataset
from equipment.citing import FigureChange
from equipment.forms import Pooling
from equipment.lookup import get_as_steward, get_dataset, visible_datasets
from equipment.models import Dataset
from equipment.storage import fingerprint, read_content
from linktarget.engine import vocabulary
from linktarget.engine.dataset import Dataset as DatasetContent
from linktarget.engine.differences import SUSPECT_RATIO, Difference, dataset_differences
from linktarget.engine.errors import InputError, Problem
from linktarget.engine.field_rates import FieldRate, poisson_rate
from linktarget.engine.schema import Amount, Key, Name, Text
from linktarget.formats.designs import read_dataset
from linktarget.formats.filenames import safe_file_name
from web.api import (
    UPLOAD,
    WORKBOOK,
    Pages,
    Request,
    answers,
    document_type,
    inlined_schema,
    uploaded_file,
)
from web.errors import ConflictError
from web.responses import download
from web.writes import offer_etag

router = Router(tags=["Datasets"])

if TYPE_CHECKING:
    PoolingDocument = dict[str, Any]
else:
    PoolingDocument = document_type(inlined_schema(Pooling))

_Done = TypeVar("_Done")
_Keyed = Literal["equipment", "arrangements"]
_Single = Literal[
    "converter_factors", "failure_rate_factors", "burial_factors", "maintenance", "cap_and_floor"
]


class _Confirming(Request):
    large_changes_checked: bool = Field(
        False, description=f"Needed where a value moves more than {SUSPECT_RATIO} times."
    )


class DraftIn(_Confirming):
    source: Key = Field(description="The key of the dataset that it copies and updates.")
    key: Key
    title: Name
    content: dict[str, Any] | None = Field(None, description="A whole dataset, in place of a copy.")


class ValueIn(Request):
    path: list[str | int] = Field(examples=[["equipment", "hvdc-subsea-mind", "mttr_days"]])
    value: Amount
    source: Text = Field("", description="A new citation. Without one, confirm the present one.")
    is_source_confirmed: bool = False
    status: Literal["published", "inferred", "assumed"] | None = Field(
        None, description="By default it stays as it is."
    )
    was: Amount | None = Field(None, description="409 if the value is no longer this.")

    def change(self) -> FigureChange:
        status = vocabulary.Status(self.status) if self.status else None
        return FigureChange(
            tuple(self.path), self.value, self.source, status, self.is_source_confirmed, self.was
        )


class ValuesIn(_Confirming):
    values: list[ValueIn]


class PartIn(_Confirming):
    content: dict[str, Any] = Field(description="The whole part, as in the draft's `content`.")
    fingerprint: str = Field("", description="409 if the draft's is no longer this.")


class DraftSummary(Schema):
    key: str
    title: str
    based_on: str | None


class DraftOut(DraftSummary):
    fingerprint: str = Field(description="Names this state of the draft. Publishing needs it.")
    content: dict[str, Any]


class DifferenceOut(Schema):
    path: list[str | int]
    label: str
    before: str
    after: str
    unit: str
    old_source: str | None = Field(None, alias="old.source")
    new_source: str | None = Field(None, alias="new.source")
    is_suspect: bool


class RateOut(Schema):
    rate: float
    low: float
    high: float


def get_draft(user: User, key: str) -> Dataset:
    if not (draft := get_as_steward(user, key)).is_draft:
        raise ConflictError(actions.NEVER_CHANGES)
    return draft


def _shown(user: User, key: str) -> DraftOut:
    draft = get_draft(user, key)
    content = read_content(draft)
    return DraftOut(
        key=draft.key,
        title=draft.title,
        based_on=draft.based_on.key if draft.based_on else None,
        fingerprint=fingerprint(content),
        content=content.document(),
    )


def _confirming(is_checked: bool, act: Callable[..., _Done], **given: Any) -> _Done:
    try:
        return act(**given)
    except actions.UnconfirmedError as error:
        if is_checked:
            return act(**given, confirmed=error.token)
        advice = f"{error} Correct it, or send large_changes_checked."
        raise InputError(
            Problem(f"From {found.before} to {found.after} {found.unit}. {advice}", found.path)
            for found in error.suspects
        ) from None


@router.get("/drafts", response=answers(list[DraftSummary]))
@paginate(Pages)
def list_drafts(request: SignedInRequest) -> list[DraftSummary]:
    require(request.user, Role.STEWARD)
    return [
        DraftSummary(
            key=row.key, title=row.title, based_on=row.based_on.key if row.based_on else None
        )
        for row in visible_datasets(request.user).filter(published_at=None)
    ]


@router.post("/drafts", response=answers(DraftOut, 201))
def create_draft(request: SignedInRequest, body: DraftIn) -> Status[DraftOut]:
    source, about = (
        get_as_steward(request.user, body.source),
        {"key": body.key, "title": body.title},
    )
    content = None if body.content is None else DatasetContent.read(body.content | about)
    given = {"actor": request.user, "source": source, "content": content}
    draft = _confirming(body.large_changes_checked, actions.create_draft, **given, **about)
    return Status(201, _shown(request.user, draft.key))


@router.post("/draft-imports", response=answers(DraftOut, 201), openapi_extra=UPLOAD)
def import_draft(
    request: SignedInRequest,
    key: str = "",
    title: str = "",
    source: str = "",
    large_changes_checked: bool = False,
) -> Status[DraftOut]:
    """From a dataset file. `source` is by default the one with the file's key, or the default."""
    require(request.user, Role.STEWARD)
    name, file = uploaded_file(request)
    content = read_dataset(file, name)
    named = visible_datasets(request.user).filter(key=content.key).first()
    draft = _confirming(
        large_changes_checked,
        actions.create_draft,
        actor=request.user,
        source=get_as_steward(request.user, source) if source else named or default_dataset(),
        key=key or content.key,
        title=title or content.title,
        content=content,
    )
    return Status(201, _shown(request.user, draft.key))


@router.get("/drafts/{key}", response=answers(DraftOut))
def read_draft(request: SignedInRequest, key: str) -> DraftOut:
    offer_etag(request, actions.draft_facts(read_content(get_draft(request.user, key))))
    return _shown(request.user, key)


def _shown_part(request: SignedInRequest, key: str, *path: str) -> dict[str, Any]:
    content = read_content(get_draft(request.user, key))
    if (part := actions.part_of(content, path)) is None:
        raise Http404
    offer_etag(request, actions.part_facts(content, path))
    return dict(part.document())


@router.get("/drafts/{key}/content/{section}", response=answers(dict[str, Any]))
def read_section(request: SignedInRequest, key: str, section: _Single) -> dict[str, Any]:
    return _shown_part(request, key, section)


@router.get("/drafts/{key}/content/{section}/{entry}", response=answers(dict[str, Any]))
def read_entry(request: SignedInRequest, key: str, section: _Keyed, entry: str) -> dict[str, Any]:
    return _shown_part(request, key, section, entry.lower())


@router.delete("/drafts/{key}", response=answers(None, 204))
def discard_draft(request: SignedInRequest, key: str) -> Status[None]:
    actions.discard_draft(actor=request.user, draft=get_draft(request.user, key))
    return Status(204, None)


@router.post("/drafts/{key}/values", response=answers(DraftOut))
def change_values(request: SignedInRequest, key: str, body: ValuesIn) -> DraftOut:
    """What the grid does: all of the changes are saved, or none."""
    changes = [each.change() for each in body.values]
    given = {"actor": request.user, "draft": get_draft(request.user, key), "changes": changes}
    _confirming(body.large_changes_checked, actions.save_figures, **given)
    return _shown(request.user, key)


def _save_part(user: User, key: str, path: actions.PartPath, body: PartIn) -> DraftOut:
    content = read_content(draft := get_draft(user, key))
    if body.fingerprint not in ("", fingerprint(content)):
        raise ConflictError("The draft has changed since you read it. Read it again.")
    given = {"path": path, "document": body.content, "seen": actions.part_hash(content, path)}
    _confirming(body.large_changes_checked, actions.save_part, actor=user, draft=draft, **given)
    return _shown(user, key)


@router.put("/drafts/{key}/content/{section}", response=answers(DraftOut))
def save_section(request: SignedInRequest, key: str, section: _Single, body: PartIn) -> DraftOut:
    return _save_part(request.user, key, (section,), body)


@router.put("/drafts/{key}/content/{section}/{entry}", response=answers(DraftOut))
def save_entry(
    request: SignedInRequest, key: str, section: _Keyed, entry: str, body: PartIn
) -> DraftOut:
    """Adds, replaces or retires an entry or an arrangement."""
    return _save_part(request.user, key, (section, entry.lower()), body)


@router.delete("/drafts/{key}/content/{section}/{entry}", response=answers(DraftOut))
def delete_entry(request: SignedInRequest, key: str, section: _Keyed, entry: str) -> DraftOut:
    """What is in use can only be retired."""
    draft = get_draft(request.user, key)
    actions.delete_part(actor=request.user, draft=draft, section=section, key=entry.lower())
    return _shown(request.user, key)


@router.post("/datasets/{key}/make-default", response=answers(DatasetOut))
def make_default(request: SignedInRequest, key: str) -> Dataset:
    actions.choose_default(actor=request.user, dataset=get_as_steward(request.user, key))
    return get_dataset(request.user, key)


@router.get("/datasets/{key}/differences", auth=None, response=answers(list[DifferenceOut]))
@paginate(Pages)
def differences(request: HttpRequest, key: str, other: str = "") -> list[Difference]:
    """From `other`: by default the dataset that it updates, or else the default one."""
    dataset = get_dataset(visitor := visitor_of(request), key)
    base = get_dataset(visitor, other) if other else dataset.based_on or default_dataset()
    return dataset_differences(read_content(base), read_content(dataset))


@router.get("/datasets/{key}/workbook", auth=None, response=answers(None), openapi_extra=WORKBOOK)
def dataset_workbook(request: HttpRequest, key: str) -> HttpResponse:
    from linktarget.formats.dataset_workbook import write_dataset_workbook

    content = read_content(get_dataset(visitor_of(request), key))
    return download(write_dataset_workbook(content), safe_file_name(content.key, "xlsx"))


@router.post("/rate-calculator/pooled", auth=None, response=answers(RateOut))
def pooled_field_rate(request: HttpRequest, body: Body[PoolingDocument]) -> FieldRate:
    """Several surveys' mean rate. Without every exposure, `low` and `high` are their range."""
    return Pooling.read(body).pooled()


@router.get("/rate-calculator", auth=None, response=answers(RateOut))
def field_rate(
    request: HttpRequest,
    failures: Annotated[int, Query(ge=0, le=10**9)],
    exposure: Annotated[float, Query(ge=1e-6, le=1e15)],
    confidence_pct: Annotated[float, Query(ge=50, le=99.9)] = 95,
) -> FieldRate:
    """Failures for each unit of exposure, with the exact Poisson interval."""
    return poisson_rate(failures=failures, exposure=exposure, confidence_pct=confidence_pct)
