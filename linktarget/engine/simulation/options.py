"""Simulates several designs side by side, and prices each against the first.

They meet the same faults in the equipment that they share. So a difference is measured lifetime
by lifetime, and its standard error is far smaller than those of the two figures.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import add
from typing import NamedTuple, Self

import numpy as np
from pydantic import Field

from linktarget.engine.assessment import energy_lost_gwh
from linktarget.engine.availability import calculate
from linktarget.engine.design import Case, Design
from linktarget.engine.errors import InputError
from linktarget.engine.incentive import Incentive
from linktarget.engine.operations import Spare
from linktarget.engine.schema import Amount, Schema
from linktarget.engine.sensitivities import SENSITIVITIES
from linktarget.engine.simulation.faults import draw_shared_faults
from linktarget.engine.simulation.link import Floats, Link
from linktarget.engine.simulation.results import (
    ComparedOption,
    ComparedOptions,
    Worth,
)
from linktarget.engine.simulation.settings import Settings, check_limits, simulation_cautions
from linktarget.engine.simulation.tally import Moments, blocks_of, chunk_count, live, pct_below
from linktarget.engine.simulation.worth import Market
from linktarget.engine.tornado import name_input, uses_of_inputs
from linktarget.engine.vocabulary import CapRule, Status

MOST_DESIGNS = 21
# A difference of up to this many standard errors is within the noise.
NOISE_STANDARD_ERRORS = 2
# A cost this many times the revenue, or this small a part of it, is most likely in another unit.
_OTHER_UNIT = 10_000
_BOUND_IN_OTHER_UNIT = 100
# A spreadsheet holds a discount rate of 5% as 0.05.
_MOST_LIKE_A_FRACTION = 0.2

Estimate = tuple[float, float | None]


class Costs(Schema):
    cost: Amount = Field(0, description="The capital cost, paid at the start.")
    yearly_cost: Amount = Field(0, description="Paid at the end of each year.")


class Candidate(NamedTuple):
    """A design is simulated in its own sensitivity case, against its own target.

    That is the design's calculated target, unless `approved_target_pct` is given.
    """

    name: str
    design: Design
    costs: Costs
    approved_target_pct: float | None = None


class _Measures(NamedTuple):
    """What is measured on each lifetime. A present value is before any cost."""

    availability_pct: Estimate
    years_below_minimum_pct: Estimate
    revenue: Estimate
    receipt: Estimate
    present_revenue: Estimate
    present_receipt: Estimate


@dataclass(frozen=True, eq=False)
class Comparison:
    """Build one with `Comparison.of`, which refuses a run past the limits."""

    candidates: Sequence[Candidate]
    links: Sequence[Link]
    incentives: Sequence[Incentive]
    market: Market
    settings: Settings

    @classmethod
    def of(
        cls,
        candidates: Sequence[Candidate],
        market: Market,
        settings: Settings,
        rule: CapRule = CapRule.RATIO,
    ) -> Self:
        if not 1 <= len(candidates) <= MOST_DESIGNS:
            raise InputError(f"Compare from 1 to {MOST_DESIGNS} designs, not {len(candidates)}.")
        designs = [candidate.design for candidate in candidates]
        uncertain = settings.uncertain_rates
        links = [
            Link.of(each, each.sensitivity, uncertain_rates=uncertain, operations=each.operations)
            for each in designs
        ]
        check_limits(links[0], settings, *links[1:])
        incentives = [Incentive.of(c.design, c.approved_target_pct, rule) for c in candidates]
        return cls(candidates, links, incentives, market, settings)

    @property
    def chunks(self) -> int:
        return chunk_count(self.settings)

    def run_chunk(self, index: int) -> Moments:
        """Each option's measures, and then each one's differences from the first option's."""
        blocks, years = [], self.settings.years
        for lifetimes, rng in blocks_of(self.links, self.settings, index):
            shared = draw_shared_faults(self.links, self.settings, lifetimes, rng)
            measures = np.array(
                [
                    self._measure(live(link, faults, lifetimes, years)[0], incentive)
                    for link, incentive, faults in zip(
                        self.links, self.incentives, shared, strict=True
                    )
                ]
            )
            both = np.array([measures, measures - measures[0]])
            blocks.append(Moments.of(both.reshape(-1, lifetimes)))
        return reduce(add, blocks)

    def _measure(self, availability_pct: Floats, incentive: Incentive) -> list[Floats]:
        years = np.ascontiguousarray(availability_pct.T)
        revenue = self.market.kept(years, incentive)
        money = revenue, self.market.earned(years) - revenue
        discount = self.market.discount_factors(len(years))[:, None]
        return [
            years.mean(axis=0),
            pct_below(years, incentive.minimum_pct),
            *(each.mean(axis=0) for each in money),
            *((each * discount).sum(axis=0) for each in money),
        ]

    def summarise(self, chunks: Sequence[Moments]) -> ComparedOptions:
        """The result, as plain data. `chunks` are in their order."""
        estimates, size = reduce(add, chunks).estimates(), len(_Measures._fields)
        rows = [_Measures(*estimates[at : at + size]) for at in range(0, len(estimates), size)]
        count, market = len(self.candidates), self.market
        return {
            **self.settings.as_run_on(*(each.design for each in self.candidates)),
            "revenue": market.revenue,
            "cap": market.cap,
            "floor": market.floor,
            "discount_pct": market.discount_pct,
            "assessment_years": market.assessment_years,
            "rule": self.incentives[0].rule.value,
            "options": [self._option(at, rows[at], rows[count + at]) for at in range(count)],
            "cautions": list(self._cautions()),
        }

    def _cautions(self) -> Iterator[str]:
        """What would mislead whoever reads the figures alone."""
        (first_name, first, *_), *others = self.candidates
        for name, design, *_ in others:
            for spare in unpriced_spares(first, design):
                yield (
                    f"{name} holds spares of {design.name_of(spare.equipment)}, for which "
                    f"{first_name} never waits, so they can only look worse. To price them, "
                    f"give {first_name} a stock of 0 in its operations."
                )
            stored = {spare.equipment for spare in design.operations.spares}
            for spare in first.operations.spares:
                if spare.equipment not in stored:
                    yield (
                        f"{first_name} may wait for a spare {first.name_of(spare.equipment)}, "
                        f"but {name} lists no such spares. Equipment that is not listed never "
                        "waits, which flatters it."
                    )
            if design.capacity != first.capacity and self.market.revenue is not None:
                yield f"{name} has another rating than {first_name}, but is given the same revenue."
            if design.sensitivity != first.sensitivity:
                yield f"{name} is simulated in another sensitivity case than {first_name}."
            if design.dataset != first.dataset:
                yield f"{name} rests on other equipment data than {first_name}."
        for name, design, *_ in self.candidates:
            cautions = simulation_cautions(design, design.sensitivity)
            yield from (f"{name}: {each}" for each in cautions)
        yield from self._money_cautions()

    def _money_cautions(self) -> Iterator[str]:
        revenue = self.market.revenue
        for name, bound in (("cap", self.market.cap), ("floor", self.market.floor)):
            if (
                bound
                and revenue
                and not 1 / _BOUND_IN_OTHER_UNIT < bound / revenue < _BOUND_IN_OTHER_UNIT
            ):
                yield f"The {name} is far from the revenue. Check that both have one unit."
        if revenue and self.market.cap == 0:
            yield "With a cap of 0 the developer keeps nothing. For no cap, leave it out."
        if revenue and 0 < (discount_pct := self.market.discount_pct) <= _MOST_LIKE_A_FRACTION:
            yield (
                f"The discount rate is {discount_pct:g}% a year. "
                f"If you mean {100 * discount_pct:g}%, write {100 * discount_pct:g}."
            )
        for name, _, costs, _ in self.candidates:
            largest = max(costs.cost, costs.yearly_cost)
            if largest and revenue and not 1 / _OTHER_UNIT < largest / revenue < _OTHER_UNIT:
                yield f"{name}'s costs are far from the revenue. Check that both have one unit."
        is_priced = any(candidate.costs != Costs() for candidate in self.candidates)
        if self.market.revenue is None and (is_priced or self.market.cap or self.market.floor):
            yield "No revenue is given, so no option is priced. Give it to see each one's NPV."

    def _option(self, index: int, own: _Measures, change: _Measures) -> ComparedOption:
        name, design, costs, approved_pct = self.candidates[index]
        cases = Case(), *(named.case for named in SENSITIVITIES.values())
        in_cases = [calculate(design, case).availability_pct for case in cases]
        return {
            "name": name,
            "cost": costs.cost,
            "yearly_cost": costs.yearly_cost,
            "target_pct": self.incentives[index].target_pct,
            "target_is_approved": approved_pct is not None,
            "range_pct": [min(in_cases), max(in_cases)],
            "minimum_pct": self.incentives[index].minimum_pct,
            "mean_pct": own.availability_pct[0],
            "mean_standard_error_pct": own.availability_pct[1],
            "mean_difference_pct": change.availability_pct[0],
            "mean_difference_standard_error_pct": change.availability_pct[1],
            "mean_difference_is_within_noise": index > 0 and _is_noise(*change.availability_pct),
            "years_below_minimum_pct": own.years_below_minimum_pct[0],
            "years_below_minimum_standard_error_pct": own.years_below_minimum_pct[1],
            "lost_energy_gwh": energy_lost_gwh(
                unavailability_pct=100 - own.availability_pct[0], capacity_mw=design.capacity
            ),
            "assumed_values": _assumed_values(design),
            **self._worth(index, own, change),
        }

    def _worth(self, index: int, own: _Measures, change: _Measures) -> Worth:
        if self.market.revenue is None:
            return {}
        annuity = float(self.market.discount_factors(self.settings.years).sum())
        costs, first = self.candidates[index].costs, self.candidates[0].costs
        present_cost = costs.cost + costs.yearly_cost * annuity
        gain, error = change.present_revenue
        difference = gain - (present_cost - (first.cost + first.yearly_cost * annuity))
        to_consumers = change.present_receipt
        return {
            "mean_revenue": own.revenue[0],
            "mean_revenue_standard_error": own.revenue[1],
            "mean_consumer_receipt": own.receipt[0],
            "mean_consumer_receipt_standard_error": own.receipt[1],
            "npv": own.present_revenue[0] - present_cost,
            "npv_standard_error": own.present_revenue[1],
            "npv_difference": difference,
            "npv_difference_standard_error": error,
            "npv_difference_is_within_noise": index > 0 and _is_noise(difference, error),
            "consumer_npv_difference": to_consumers[0],
            "consumer_npv_difference_standard_error": to_consumers[1],
            "consumer_npv_difference_is_within_noise": index > 0 and _is_noise(*to_consumers),
            "break_even_cost": costs.cost + difference,
        }


def _assumed_values(design: Design) -> list[str]:
    """The values in its target that no report prints, and no published result confirms."""
    uses = uses_of_inputs(calculate(design)).values()
    inputs = (outage.inputs[role] for (outage, role), *_ in uses)
    return [name_input(design, given) for given in inputs if given.status == Status.ASSUMED]


def unpriced_spares(main: Design, option: Design) -> list[Spare]:
    """The option's stores of equipment for which the main design never waits."""
    stored = {spare.equipment for spare in main.operations.spares}
    used = {item.equipment for item in main.items}
    return [spare for spare in option.operations.spares if spare.equipment in used - stored]


def _is_noise(difference: float, standard_error: float | None) -> bool:
    """With no standard error, nothing can be told from noise. Rounding is no difference either."""
    return (
        standard_error is None or abs(difference) <= NOISE_STANDARD_ERRORS * standard_error + 1e-9
    )
