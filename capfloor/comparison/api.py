from typing import Literal
from uuid import UUID

from django.http import HttpResponse
from ninja import Field, Router, Status

from accounts.access import SignedInRequest
from capfloor.comparison.actions import start_comparison
from capfloor.comparison.lookup import comparison_download, get_comparison
from capfloor.terms.lookup import assessment_years_of, terms_of
from capfloor.years.api import SimulationIn
from linktarget.engine.errors import InputError, Problem
from linktarget.engine.simulation.worth import USUAL_DISCOUNT_PCT, Market
from linktarget.engine.typed_numbers import convert_money
from projects.lookup import get_editable_project
from runs.api import RunOut
from runs.models import Run
from web.api import WORKBOOK, answers

router = Router(tags=["Options"])


class ComparisonIn(SimulationIn):
    revenue: float | None = Field(None, description="A year's, at full availability.")
    cap: float | None = Field(None, description="If left out, the project's. Null is none.")
    floor: float | None = Field(None, description="If left out, the project's. Null is none.")
    currency: str | None = Field(
        None,
        max_length=20,
        pattern=r"^[^\x00-\x1f]*$",
        description='The unit of these amounts, such as "GBP million". By default, the project\'s.',
    )
    discount_pct: float = Field(USUAL_DISCOUNT_PCT, description="In percent a year.")
    assessment_years: Literal[1, 5] | None = Field(None, description="By default, its regime's.")


@router.post("/projects/{pk}/comparisons", response=answers(RunOut, 202))
def compare_options(request: SignedInRequest, pk: int, body: ComparisonIn) -> Status[Run]:
    """The run's result is what `linktarget compare --json` prints, with the main design first."""
    project = get_editable_project(request.user, pk)
    terms, given = terms_of(project), body.model_dump(exclude_unset=True, exclude={"settings"})
    currency = given.pop("currency", None)
    given["assessment_years"] = body.assessment_years or assessment_years_of(project)
    for key, amount in (("cap", terms.cap), ("floor", terms.floor)):
        if key not in given and amount is not None:
            try:
                given[key] = convert_money(amount, terms.currency, currency or "")
            except ValueError:
                message = f"The project's {key} is in {terms.currency}. Give one in {currency}."
                raise InputError(Problem(message, (key,))) from None
    run = start_comparison(
        actor=request.user,
        project=project,
        market=Market.read(given),
        settings=body.read_settings(),
        currency=currency,
    )
    return Status(202, run)


@router.get("/comparisons/{pk}/workbook", response=answers(None), openapi_extra=WORKBOOK)
def comparison_workbook(request: SignedInRequest, pk: UUID) -> HttpResponse:
    """`pk` is the id of a finished run."""
    return comparison_download(get_comparison(request.user, pk))
