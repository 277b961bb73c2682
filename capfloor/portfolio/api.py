from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from ninja import Router
from ninja.pagination import paginate
from pydantic import AliasChoices, AliasPath, Field

from accounts.access import SignedInRequest
from capfloor.outturn.api_answers import Answer, Dated
from capfloor.outturn.this_year import Outlook
from capfloor.periods.models import FiledPeriod
from capfloor.portfolio.actions import link_facts, set_in_service
from capfloor.portfolio.evidence import Evidence, outturn_evidence
from capfloor.portfolio.links import Link, add_this_year, get_link, links_of
from capfloor.portfolio.money import Total, totals
from capfloor.portfolio.register import published_periods, published_years
from capfloor.portfolio.to_do import to_do
from capfloor.portfolio.workbook import portfolio_download
from capfloor.portfolio.years import YearStatus
from web.api import WORKBOOK, Pages, Request, answers
from web.writes import offer_etag

router = Router(tags=["Portfolio"], by_alias=True)


class YearOut(Dated):
    status: YearStatus
    target_pct: float | None
    target_is_approved: bool
    availability_pct: float | None
    licence_availability_pct: float | None = Field(description="What the cap was priced on.")
    cap_adjustment_pct: float | None
    floor_condition_met: bool | None
    cap_adjustment: float | None = Field(description="For a whole year that was filed with a cap.")
    currency: str
    period_id: int | None


class LinkOut(Answer):
    id: int = Field(description="Its project's.")
    name: str
    organisation: str
    target_pct: float | None = Field(description="That of its latest approval.")
    in_service_date: date | None
    in_service_is_set: bool = Field(description="If not, it is the first filed period's start.")
    years: list[YearOut]
    unfiled: list[Dated] = Field(description="The rest of each ended year that is partly filed.")
    this_year: Outlook | None = Field(description="For its owner, or where the owner shares it.")


class TaskOut(Answer):
    subject: str
    note: str
    link_id: int
    submission_id: int | None
    period_id: int | None


class PortfolioOut(Answer):
    items: list[LinkOut]
    count: int
    totals: list[Total]
    to_do: dict[str, list[TaskOut]]


class InServiceIn(Request):
    in_service_date: date | None = Field(description="Null is the first filed period's start.")


class PublishedYearOut(Answer):
    name: str
    start: date = Field(validation_alias=AliasPath("span", "start"), serialization_alias="from")
    end: date = Field(validation_alias=AliasPath("span", "end"), serialization_alias="to")
    target_pct: float
    availability_pct: float
    licence_availability_pct: float
    cap_adjustment_pct: float
    floor_condition_met: bool
    confirmed_on: date
    record_hash: str
    is_fictional: bool
    organisation: str
    target_is_approved: bool


class RatioOut(Answer):
    """Confirmed over predicted, with its 95% confidence interval."""

    ratio: float = Field(validation_alias=AliasChoices("ratio", "rate"))
    low: float
    high: float


class ExperienceOut(Answer):
    key: str = Field(description="The dataset's, or empty for all of them together.")
    title: str
    links: int
    link_years: float
    forced_pct: float
    predicted_forced_pct: float
    forced_ratio: RatioOut | None
    forced_outages: int
    predicted_forced_outages: float
    outage_ratio: RatioOut | None
    planned_pct: float
    predicted_planned_pct: float
    limitation_pct: float


class OutturnEvidenceOut(Answer):
    items: list[ExperienceOut] = Field(validation_alias="rows")
    left_out: int = Field(description="Confirmed periods with no approved design in force.")


class _YearPages(Pages):
    def paginate_queryset(self, *arguments: Any, **options: Any) -> Any:
        page = super().paginate_queryset(*arguments, **options)
        return page | {"items": published_years(page["items"])}


@router.get("/portfolio", response=answers(PortfolioOut))
def portfolio(request: SignedInRequest) -> HttpResponse:
    """For the regulator, every link; for a company, its own. It comes whole, not in pages."""
    links = links_of(request.user)
    add_this_year(request.user, links)
    lists = to_do(links, is_regulator=request.user.organisation.is_regulator)
    content = {
        "items": links,
        "count": len(links),
        "totals": list(totals(links).values()),
        "to_do": {each.kind: each.tasks for each in lists},
    }
    # Pydantic writes thousands of years several times faster than Django's encoder does.
    text = PortfolioOut.model_validate(content).model_dump_json()
    return HttpResponse(text, content_type="application/json")


@router.get("/portfolio/workbook", response=answers(None), openapi_extra=WORKBOOK)
def portfolio_workbook(request: SignedInRequest) -> HttpResponse:
    return portfolio_download(request.user)


@router.get("/portfolio/{int:pk}", response=answers(LinkOut))
def portfolio_link(request: SignedInRequest, pk: int) -> Link:
    link = get_link(request.user, pk)
    add_this_year(request.user, [link])
    offer_etag(request, link_facts(link))
    return link


@router.put("/portfolio/{int:pk}/in-service", response=answers(LinkOut))
def set_in_service_date(request: SignedInRequest, pk: int, body: InServiceIn) -> Link:
    set_in_service(actor=request.user, link_id=pk, day=body.in_service_date)
    return portfolio_link(request, pk)


@router.get("/outturn-evidence", response=answers(OutturnEvidenceOut), url_name="outturn_evidence")
def evidence(request: SignedInRequest) -> Evidence:
    """For a steward: confirmed outturn across links, against what the datasets predicted."""
    return outturn_evidence(request.user)


@router.get(
    "/register/years",
    auth=None,
    tags=["Register"],
    response=answers(list[PublishedYearOut]),
)
@paginate(_YearPages)
def register_years(request: HttpRequest) -> QuerySet[FiledPeriod]:
    """The confirmed periods that the approver has published, the latest first."""
    return published_periods()
