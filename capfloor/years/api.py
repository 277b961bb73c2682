import secrets
from typing import TYPE_CHECKING, Any
from uuid import UUID

from django.http import HttpResponse
from ninja import Router, Status

from accounts.access import SignedInRequest
from capfloor.years.actions import simulate_submission, start_simulation
from capfloor.years.lookup import simulation_workbook
from linktarget.engine.simulation.settings import Settings
from projects.lookup import get_editable_project
from runs.api import RunOut
from runs.models import Run
from targets.lookup import get_submission
from web.api import WORKBOOK, Request, answers, document_type, inlined_schema

router = Router(tags=["Runs"])

if TYPE_CHECKING:
    SettingsDocument = dict[str, Any]
else:
    SettingsDocument = document_type(inlined_schema(Settings) | {"required": []})


class SimulationIn(Request):
    settings: SettingsDocument = {}

    def read_settings(self) -> Settings:
        return Settings.read({"seed": secrets.randbelow(10**9)} | self.settings)


@router.post("/projects/{pk}/simulations", response=answers(RunOut, 202))
def simulate(request: SignedInRequest, pk: int, body: SimulationIn) -> Status[Run]:
    """The run's result is what `linktarget simulate --json` prints, with the seed that it used."""
    project = get_editable_project(request.user, pk)
    run = start_simulation(actor=request.user, project=project, settings=body.read_settings())
    return Status(202, run)


@router.post("/submissions/{pk}/simulations", response=answers(RunOut, 202))
def simulate_filed(request: SignedInRequest, pk: int, body: SimulationIn) -> Status[Run]:
    """The regulator's own run of a filed design, which only its staff see."""
    filed = get_submission(request.user, pk)
    run = simulate_submission(actor=request.user, submission=filed, settings=body.read_settings())
    return Status(202, run)


@router.get("/simulations/{pk}/workbook", response=answers(None), openapi_extra=WORKBOOK)
def download_simulation(request: SignedInRequest, pk: UUID) -> HttpResponse:
    """`pk` is the id of a finished run."""
    return simulation_workbook(request.user, pk)
