from datetime import datetime
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from ninja import Router, Schema
from ninja.pagination import paginate

from accounts.access import SignedInRequest, get_visible, visible
from runs import actions
from runs.models import Run
from web.api import Pages, answers

router = Router(tags=["Runs"])


class RunSummary(Schema):
    id: UUID
    kind: str
    label: str
    status: Run.Status
    created_at: datetime
    ended_at: datetime | None


class RunOut(RunSummary):
    progress_pct: float
    error: str
    result: dict[str, Any] | None


@router.get("/runs", response=answers(list[RunSummary]))
@paginate(Pages)
def list_runs(request: SignedInRequest) -> QuerySet[Run]:
    return visible(request.user, Run.objects.defer("input", "result"))


@router.get("/runs/{pk}", response=answers(RunOut))
def get_run(request: SignedInRequest, pk: UUID) -> Run:
    """Ask again until `status` is finished, failed or cancelled."""
    return get_visible(request.user, Run.objects.defer("input"), pk=pk)


@router.post("/runs/{pk}/cancel", response=answers(RunOut))
def cancel_run(request: SignedInRequest, pk: UUID) -> Run:
    actions.cancel_run(actor=request.user, run=get_run(request, pk))
    return get_run(request, pk)
