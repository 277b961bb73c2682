"""All that the public may know of a confirmed period: no money, outage, claim or reason."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet
from django.utils.timezone import localdate

from capfloor.periods.lookup import filed_periods, on_approved_target
from capfloor.periods.models import FiledPeriod, Outcome, licence_pct
from capfloor.portfolio.years import Span


@dataclass(frozen=True)
class PublishedYear:
    name: str
    span: Span
    target_pct: float
    availability_pct: float
    cap_adjustment_pct: float
    floor_condition_met: bool
    confirmed_on: date
    record_hash: str
    is_fictional: bool
    target_is_approved: bool
    organisation: str
    licence_availability_pct: float

    @classmethod
    def of(cls, filed: FiledPeriod, *, target_is_approved: bool) -> "PublishedYear":
        period, result = filed.period, filed.closure.result
        return cls(
            filed.name,
            Span(period.first_day, period.local(period.end).date(), period.first_day.year),
            result["target_pct"],
            result["energy_availability_pct"],
            result["cap_adjustment_pct"],
            result["floor_condition_met"],
            localdate(filed.closure.closed_at),
            filed.record_hash,
            filed.organisation.is_fictional,
            target_is_approved,
            filed.organisation.name,
            licence_pct(result),
        )


def published_years(periods: Iterable[FiledPeriod]) -> list[PublishedYear]:
    periods = list(periods)
    approved = on_approved_target(periods)
    return [PublishedYear.of(filed, target_is_approved=filed.pk in approved) for filed in periods]


def published_periods(search: str = "") -> QuerySet[FiledPeriod]:
    """The latest first, of the links that have `search` in their name."""
    rows = filed_periods().filter(publication__isnull=False, closure__outcome=Outcome.CONFIRMED)
    name = search.replace("\0", "").strip()
    return rows.filter(name__icontains=name).order_by("-start", "name", "pk")
