"""What simulated years pay the developer and consumers."""

from typing import Annotated, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from linktarget.engine.errors import InputError, Problem
from linktarget.engine.incentive import TOLERANCE_PCT, Incentive, share_of_cap
from linktarget.engine.schema import Amount, Schema, in_unit
from linktarget.engine.settlement import formulae
from linktarget.engine.settlement.regime import AssessmentYears
from linktarget.engine.simulation.link import Floats

USUAL_DISCOUNT_PCT = 5


class Market(Schema):
    """Money is a year's, in any one unit."""

    revenue: Amount | None = Field(None, description="What the link earns at full availability.")
    cap: Amount | None = Field(None, description="The revenue cap, before its adjustment.")
    floor: Amount | None = Field(None, description="The revenue floor.")
    discount_pct: Annotated[float, Field(ge=0, le=100), in_unit("%")] = Field(
        USUAL_DISCOUNT_PCT, description="In percent a year."
    )
    assessment_years: AssessmentYears = Field(1, description="Years that are settled together.")

    @model_validator(mode="after")
    def _floor_below_cap(self) -> Self:
        if self.cap is not None and self.floor is not None and self.floor > self.cap:
            raise InputError(Problem("The floor is above the cap. Check both.", ("floor",)))
        return self

    def earned(self, availability_pct: Floats) -> Floats:
        """The market revenue of each year."""
        return availability_pct * ((self.revenue or 0) / 100)

    def kept(self, availability_pct: Floats, incentive: Incentive) -> Floats:
        """The developer's revenue in each year, which runs down the first axis.

        It is the market's, with each assessment period's adjustment in its last year. Prices are
        constant, and a period that is cut short is settled when the years end.
        """
        earned = self.earned(availability_pct).astype(np.float64, copy=False)
        cap = np.full(earned.shape, self.cap or 0, np.float64)
        cap += share_of_cap(self.cap or 0, incentive.cap_adjustments_pct(availability_pct))
        notional = np.full(earned.shape, self.floor or 0, np.float64)
        floor = notional.copy()
        floor[availability_pct < incentive.minimum_pct - TOLERANCE_PCT] = 0
        for_floor = formulae.revenue_for_floor(
            assessed=earned, notional_floor=notional, floor_level=floor
        )
        growth = formulae.growth_factor(discount_pct=self.discount_pct, index=1, last_index=1)

        def summed(amounts: NDArray[np.float64]) -> NDArray[np.float64]:
            so_far: NDArray[np.float64] = amounts[0]
            for amount in amounts[1:]:
                so_far = formulae.compounded(so_far=so_far, growth=growth, amount=amount)
            return so_far

        kept = earned.copy()
        for first in range(0, len(earned), self.assessment_years):
            years = slice(first, first + self.assessment_years)
            excess = formulae.excess(revenue=summed(earned[years]), cap=summed(cap[years]))
            shortfall = formulae.shortfall(
                floor_revenue=summed(for_floor[years]), floor=summed(floor[years])
            )
            kept[years][-1] += formulae.adjustment(
                excess=excess * (self.cap is not None), shortfall=shortfall
            )
        return kept

    def discount_factors(self, years: int) -> Floats:
        """What money at the end of each year is worth at the start of the first."""
        return np.asarray((1 + self.discount_pct / 100) ** -np.arange(1.0, years + 1))
