from types import SimpleNamespace
from typing import Annotated

from ninja import Field, Router, Schema

from accounts.access import SignedInRequest
from capfloor.terms.actions import set_terms
from capfloor.terms.incentive_table import approved_incentive, decided_incentive, incentive_context
from capfloor.terms.lookup import money_of, terms_facts, terms_of
from capfloor.terms.money import Money
from linktarget.engine.design import Design
from linktarget.engine.incentive import Incentive
from linktarget.engine.schema import Amount, Line
from projects.lookup import get_editable_project, get_project
from projects.storage import current_design
from targets.lookup import get_submission
from web.api import Request, answers
from web.writes import offer_etag

router = Router(tags=["Cap and floor"])


class CapAndFloor(Request):
    """A year's. Null is not stated."""

    cap: Amount | None = None
    floor: Amount | None = None
    currency: Annotated[Line, Field(max_length=20)] = ""


class CaseOut(Schema):
    label: str
    availability_pct: float
    adjustment_pct: float
    adjustment: float | None = Field(description="For the percentage to two decimals.")
    adjusted_cap: float | None
    floor_condition_met: bool


class IncentiveOut(Schema):
    target_pct: float = Field(alias="incentive.target_pct")
    is_approved: bool
    rule: str = Field(alias="incentive.rule")
    band_pct: float = Field(alias="incentive.band_pct")
    minimum_pct: float = Field(alias="incentive.minimum_pct")
    cap: float | None = Field(alias="money.cap")
    floor: float | None = Field(alias="money.floor")
    currency: str = Field(alias="money.currency")
    long_run_pct: float
    named_cases: list[CaseOut]
    all_cases: list[CaseOut]


def _incentive(design: Design, money: Money, approved: Incentive | None) -> SimpleNamespace:
    table = incentive_context(design, None, money, approved)
    return SimpleNamespace(**table, long_run_pct=table["long_run"]["mean_pct"])


@router.get("/projects/{pk}/cap-and-floor", response=answers(IncentiveOut))
def project_incentive(request: SignedInRequest, pk: int) -> SimpleNamespace:
    """What a year in each sensitivity case would do to the cap."""
    project = get_project(request.user, pk)
    terms = terms_of(project)
    offer_etag(request, terms_facts(terms, "cap"))
    return _incentive(current_design(project), money_of(terms), approved_incentive(project))


@router.put("/projects/{pk}/cap-and-floor", response=answers(CapAndFloor))
def set_cap_and_floor(request: SignedInRequest, pk: int, body: CapAndFloor) -> CapAndFloor:
    set_terms(actor=request.user, project=get_editable_project(request.user, pk), **dict(body))
    return body


@router.get("/submissions/{pk}/cap-and-floor", response=answers(IncentiveOut))
def submission_incentive(request: SignedInRequest, pk: int) -> SimpleNamespace:
    filed = get_submission(request.user, pk)
    return _incentive(filed.design(), Money(), decided_incentive(filed))
