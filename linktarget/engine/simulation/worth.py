"""What simulated years pay the developer and consumers. Every figure is indicative."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from linktarget.engine.errors import InputError, Problem
from linktarget.engine.incentive import TOLERANCE_PCT, Incentive, share_of_cap
from linktarget.engine.schema import Amount, Schema, in_unit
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

    @model_validator(mode="after")
    def _floor_below_cap(self) -> Self:
        if self.cap is not None and self.floor is not None and self.floor > self.cap:
            raise InputError(Problem("The floor is above the cap. Check both.", ("floor",)))
        return self

    def earned(self, availability_pct: Floats) -> Floats:
        """The market revenue of each year."""
        return availability_pct * ((self.revenue or 0) / 100)

    def kept(self, availability_pct: Floats, incentive: Incentive) -> Floats:
        """The developer's revenue, with each year settled alone. Consumers get the rest."""
        kept = earned = self.earned(availability_pct)
        if self.cap is not None:
            cap = self.cap + share_of_cap(self.cap, incentive.cap_adjustments_pct(availability_pct))
            kept = np.minimum(earned, cap)
        if self.floor is not None:
            is_eligible = availability_pct >= incentive.minimum_pct - TOLERANCE_PCT
            kept = np.where(is_eligible & (earned < self.floor), self.floor, kept)
        return kept

    def discount_factors(self, years: int) -> Floats:
        """What money at the end of each year is worth at the start of the first."""
        return np.asarray((1 + self.discount_pct / 100) ** -np.arange(1.0, years + 1))
