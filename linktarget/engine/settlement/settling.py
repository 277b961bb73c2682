"""Settles a regime: each year's cap and floor, and then each assessment period."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from linktarget.engine.incentive import Incentive, share_of_cap
from linktarget.engine.settlement import formulae
from linktarget.engine.settlement.regime import Regime, RegimeYear, Year
from linktarget.engine.settlement.results import (
    PeriodSoFar,
    SettledPeriod,
    SettledYear,
    Settlement,
    YearLevels,
)
from linktarget.engine.vocabulary import CapRule

# Prices that move by more than this in a year, or revenue this far from the cap, suggest a slip.
_MOST_LIKELY_INFLATION = 1.25
_OTHER_UNIT = 100
# A spreadsheet holds a rate of 4% as 0.04.
_MOST_LIKE_A_FRACTION = 0.2


def settle_regime(regime: Regime) -> Settlement:
    """Every year that the regime gives, and every period that they reach into."""
    years: list[SettledYear] = []
    length = regime.assessment_years
    for given, dates in zip(regime.years, regime.calendar(), strict=False):
        before = years[-1] if len(years) % length else None
        years.append(_settle_year(regime, given, _levels(regime, given, dates), before))
    return {
        "name": regime.name,
        "years": years,
        "periods": [
            _period(years[at : at + length], length) for at in range(0, len(years), length)
        ],
        "warnings": list(_warnings(regime, years)),
    }


def latest_year(settlement: Settlement) -> SettledYear:
    """Return the last year that is no forecast, or the last of all if every year is one."""
    years = settlement["years"]
    return next((year for year in reversed(years) if not year["is_forecast"]), years[-1])


def levels_ahead(regime: Regime) -> list[YearLevels]:
    """The cap and floor of the years still to come, at the target and at the latest prices."""
    latest = regime.years[-1].model_copy(update={"outage_mwh": None})
    return [_levels(regime, latest, dates) for dates in regime.calendar()[len(regime.years) :]]


def _levels(regime: Regime, given: Year, dates: RegimeYear) -> YearLevels:
    incentive = Incentive(
        given.target_pct or regime.target_pct,
        CapRule.RATIO,
        regime.band_pct if given.band_pct is None else given.band_pct,
        regime.minimum_pct if given.minimum_pct is None else given.minimum_pct,
    )
    possible_mwh = formulae.possible_mwh(capacity_mw=regime.capacity_mw, year_factor=dates.factor)
    floor_factor = dates.factor_from(regime.floor_from)
    availability_pct = floor_pct = incentive.target_pct
    if given.outage_mwh is not None:
        availability_pct = formulae.availability_pct(
            outage_mwh=given.outage_mwh, excused_mwh=given.allowed_mwh, possible_mwh=possible_mwh
        )
        if floor_factor:
            floor_pct = formulae.availability_pct(
                outage_mwh=given.floor_lost_mwh,
                excused_mwh=0,
                possible_mwh=possible_mwh * floor_factor / dates.factor,
            )
    is_met = incentive.floor_condition_met(floor_pct) if floor_factor else None
    adjustment_pct = incentive.cap_adjustment_pct(availability_pct)
    index, (base_cap, base_floor) = _index_factor(regime, given), regime.base_levels(dates)
    return {
        "number": dates.number,
        "from": dates.first_day.isoformat(),
        "to": dates.last_day.isoformat(),
        "is_forecast": given.outage_mwh is None,
        "year_factor": dates.factor,
        "floor_factor": floor_factor,
        "index_factor": index,
        "target_pct": incentive.target_pct,
        "band_pct": incentive.band_pct,
        "minimum_pct": incentive.minimum_pct,
        "possible_mwh": possible_mwh,
        "availability_pct": availability_pct,
        "cap_adjustment_pct": adjustment_pct,
        "floor_availability_pct": floor_pct if floor_factor else None,
        "floor_condition_met": is_met,
        "base_cap": base_cap,
        "base_floor": base_floor,
        "cap_level": base_cap * index + share_of_cap(base_cap * index, adjustment_pct),
        "notional_floor": base_floor * index,
        "floor_level": base_floor * index if is_met else 0.0,
    }


def _index_factor(regime: Regime, given: Year) -> float:
    uk = given.index / regime.base_index
    bases = regime.base_foreign_index, regime.base_exchange_rate
    if not (given.foreign_index and given.exchange_rate and bases[0] and bases[1]):
        return uk
    return formulae.two_country_index(
        gb_share=regime.gb_share_pct / 100,
        uk=uk,
        foreign=given.foreign_index / bases[0],
        exchange=given.exchange_rate / bases[1],
    )


def _settle_year(
    regime: Regime, given: Year, levels: YearLevels, before: SettledYear | None
) -> SettledYear:
    """`before` is the year before, if it is in the same period."""
    growth = 0.0
    if before:
        growth = formulae.growth_factor(
            discount_pct=regime.discount_pct,
            index=levels["index_factor"],
            last_index=before["index_factor"],
        )

    def summed(key: str, amount: float) -> float:
        so_far = before["period_so_far"][key] if before else 0.0  # type: ignore[literal-required]
        return formulae.compounded(so_far=so_far, growth=growth, amount=amount)

    assessed = formulae.assessed_revenue(given.revenue)
    for_floor = formulae.revenue_for_floor(
        assessed=assessed,
        notional_floor=levels["notional_floor"],
        floor_level=levels["floor_level"],
    )
    revenue = summed("compounded_revenue", assessed)
    cap = summed("compounded_cap", levels["cap_level"])
    floor_revenue = summed("compounded_floor_revenue", for_floor)
    floor = summed("compounded_floor", levels["floor_level"])
    adjusted = summed("compounded_adjustments", given.within_period_adjustment)
    passed = summed("compounded_pass_through", given.pass_through)
    excess = formulae.excess(revenue=revenue, cap=cap)
    shortfall = formulae.shortfall(floor_revenue=floor_revenue, floor=floor)
    adjustment = formulae.adjustment(excess=excess, shortfall=shortfall, already_adjusted=adjusted)
    so_far: PeriodSoFar = {
        "compounded_revenue": revenue,
        "compounded_cap": cap,
        "compounded_floor_revenue": floor_revenue,
        "compounded_floor": floor,
        "compounded_adjustments": adjusted,
        "compounded_pass_through": passed,
        "excess": excess,
        "shortfall": shortfall,
        "adjustment": adjustment,
        "gb_amount": formulae.gb_amount(
            gb_share=regime.gb_share_pct / 100, adjustment=adjustment, pass_through=passed
        ),
    }
    return {
        **levels,
        "revenue": given.revenue,
        "assessed_revenue": assessed,
        "floor_revenue": for_floor,
        "growth": growth,
        "period_so_far": so_far,
    }


def _period(years: Sequence[SettledYear], length: int) -> SettledPeriod:
    first, last = years[0], years[-1]
    return {
        "number": (first["number"] - 1) // length + 1,
        "from": first["from"],
        "to": last["to"],
        "first_year": first["number"],
        "last_year": last["number"],
        "is_complete": len(years) == length,
        "has_forecast": any(year["is_forecast"] for year in years),
        **last["period_so_far"],
    }


def _warnings(regime: Regime, years: Sequence[SettledYear]) -> Iterator[str]:
    """What is allowed, but is more often a slip than meant."""
    if 0 < (rate := regime.discount_pct) <= _MOST_LIKE_A_FRACTION:
        yield f"The discount rate is {rate:g}% a year. If you mean {100 * rate:g}%, write that."
    if regime.target_pct <= 1:
        yield f"The target is {regime.target_pct:g}%. Write it in percent, such as 96.5."
    if regime.gb_share_pct < 100 and not regime.has_two_indices:
        yield "The GB share is below 100%, but there is no foreign index. The UK's alone is used."
    if not 0.5 < years[0]["index_factor"] < 3:
        yield "Year 1's price index is far from the base index. Check that both are of one series."
    for before, year in pairwise(years):
        change = year["index_factor"] / before["index_factor"]
        if not 1 / _MOST_LIKELY_INFLATION < change < _MOST_LIKELY_INFLATION:
            yield f"Prices move by {change - 1:+.0%} in year {year['number']}. Check its index."
    for given, dates, year in zip(regime.years, regime.calendar(), years, strict=False):
        if abs(given.revenue) > _OTHER_UNIT * year["cap_level"]:
            yield f"Year {dates.number}'s revenue is far above the cap. Give both in one unit."
        starts_late = dates.first_day < regime.floor_from <= dates.last_day
        if starts_late and given.outage_mwh and given.floor_outage_mwh is None:
            yield (
                f"The floor starts during year {dates.number}, which has no floor_outage_mwh, so "
                "all of that year's outage is counted against the floor."
            )
        after_mwh = given.floor_outage_mwh
        if (
            after_mwh is not None
            and given.floor_allowed_mwh + given.exceptional_mwh > after_mwh + 1
        ):
            yield (
                f"Year {dates.number} excuses more than its floor_outage_mwh. Give as "
                "exceptional_mwh only what was lost after the floor's start."
            )
