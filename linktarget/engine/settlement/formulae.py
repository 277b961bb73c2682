"""The formulae of a settlement, with CFFM2's symbols in brackets.

The cap factor (AIC) and the floor condition are in `linktarget.engine.incentive`. A function that
takes `Money` works on one amount, or on an array with one for each simulated lifetime.
"""

from datetime import date
from typing import TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from linktarget.engine.incentive import LICENCE_YEAR_HOURS
from linktarget.engine.units import HOURS_PER_DAY

Money = TypeVar("Money", float, NDArray[np.float64])


def share_of_year(first_day: date, last_day: date) -> float:
    """The days from one to the other, both included, over 365.25."""
    return ((last_day - first_day).days + 1) * HOURS_PER_DAY / LICENCE_YEAR_HOURS


def possible_mwh(*, capacity_mw: float, year_factor: float) -> float:
    """The most that the link could carry in a year (MPA)."""
    return capacity_mw * LICENCE_YEAR_HOURS * year_factor


def availability_pct(*, outage_mwh: float, excused_mwh: float, possible_mwh: float) -> float:
    """The share of the possible energy that was available, or was lost with an excuse."""
    return 100 - 100 * max(outage_mwh - excused_mwh, 0) / possible_mwh


def two_country_index(*, gb_share: float, uk: float, foreign: float, exchange: float) -> float:
    """The price index of a link that is indexed in two countries. Each input is over its base."""
    return gb_share * uk + (1 - gb_share) * foreign / exchange


def growth_factor(*, discount_pct: float, index: float, last_index: float) -> float:
    """What a sum grows by from one year to the next: the real discount rate, and inflation."""
    return (1 + discount_pct / 100) * index / last_index


def compounded(*, so_far: Money, growth: float, amount: Money) -> Money:
    """A period's sum of a yearly amount, N(x), carried forward one year."""
    return so_far * growth + amount


def assessed_revenue(revenue: Money) -> Money:
    """A year's revenue, with a loss taken as nothing (AR)."""
    return _at_least_0(revenue)


def revenue_for_floor(*, assessed: Money, notional_floor: Money, floor_level: Money) -> Money:
    """The revenue that is held against the floor.

    It is AR where the floor condition is met, since the floor level (FL) is then the notional
    floor (NFL). Otherwise FL is 0, and only what the year earned above NFL counts.
    """
    return _at_least_0(assessed - (notional_floor - floor_level))


def excess(*, revenue: Money, cap: Money) -> Money:
    """A period's revenue above its cap (REC), from N(AR) and N(CL)."""
    return _at_least_0(revenue - cap)


def shortfall(*, floor_revenue: Money, floor: Money) -> Money:
    """A period's revenue below its floor (RSF), from N(revenue for the floor) and N(FL)."""
    return _at_least_0(floor - floor_revenue)


def adjustment(*, excess: Money, shortfall: Money, already_adjusted: float = 0.0) -> Money:
    """What consumers pay the developer for a period (CFA). It is negative if they are paid."""
    return shortfall * (excess <= 0) - excess - already_adjusted


def gb_amount(*, gb_share: float, adjustment: float, pass_through: float) -> float:
    """Great Britain's share of the adjustment and of the costs that are passed through (ICF)."""
    return gb_share * (adjustment + pass_through)


def _at_least_0(amount: Money) -> Money:
    return cast(Money, np.maximum(amount, 0) if np.ndim(amount) else max(0.0, amount))
