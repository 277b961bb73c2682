"""What a settlement gives. Money is in the regime's own unit, and in each year's own prices."""

from typing import TypedDict

_Days = TypedDict("_Days", {"from": str, "to": str})


class PeriodSoFar(TypedDict):
    """An assessment period's sums, compounded to one of its years, and what they settle to."""

    compounded_revenue: float
    compounded_cap: float
    compounded_floor_revenue: float
    compounded_floor: float
    compounded_adjustments: float
    compounded_pass_through: float
    excess: float
    shortfall: float
    adjustment: float
    gb_amount: float


class YearLevels(_Days):
    """A year's cap and floor. Before the floor starts, its availability and condition are None."""

    number: int
    is_forecast: bool
    year_factor: float
    floor_factor: float
    index_factor: float
    target_pct: float
    band_pct: float
    minimum_pct: float
    possible_mwh: float
    availability_pct: float
    cap_adjustment_pct: float
    floor_availability_pct: float | None
    floor_condition_met: bool | None
    base_cap: float
    base_floor: float
    cap_level: float
    notional_floor: float
    floor_level: float


class SettledYear(YearLevels):
    """`growth` carries the sums from the year before, and is 0 in a period's first year."""

    revenue: float
    assessed_revenue: float
    floor_revenue: float
    growth: float
    period_so_far: PeriodSoFar


class SettledPeriod(_Days, PeriodSoFar):
    """A period that is not complete has its figures to the end of its latest year."""

    number: int
    first_year: int
    last_year: int
    is_complete: bool
    has_forecast: bool


class Settlement(TypedDict):
    name: str
    years: list[SettledYear]
    periods: list[SettledPeriod]
    warnings: list[str]
