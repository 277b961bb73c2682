"""What a year's availability does to the revenue cap and floor.

The formulae are those of Ofgem's Interconnector Cap and Floor Regime Handbook (December 2024),
sections 4.2 to 4.4, and of its financial model CFFM2, whose symbols are given in brackets.
"""

from dataclasses import dataclass
from typing import Self, TypedDict, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from linktarget.engine.availability import target_pct
from linktarget.engine.design import Design
from linktarget.engine.errors import InputError, quote
from linktarget.engine.vocabulary import CapRule

# Rounding must not put a year that is exactly at a threshold below it.
TOLERANCE_PCT = 1e-9
# 365.25 days, in a leap year too.
LICENCE_YEAR_HOURS = 8766.0

_Pct = TypeVar("_Pct", float, NDArray[np.float64])


class HoursToSpare(TypedDict):
    """Equivalent hours that a link may still lose before it falls to each level.

    The levels are the band's upper edge, the target, the band's lower edge and the floor's
    minimum. A level that has been passed has negative hours.
    """

    upper: float
    target: float
    lower: float
    minimum: float


def share_of_cap(cap: float, adjustment_pct: _Pct) -> _Pct:
    """The money by which an adjustment moves a cap, in the cap's own unit."""
    return cap * adjustment_pct / 100


def read_rule(text: str) -> CapRule:
    """The rule that a user has named, in any letter case."""
    try:
        return CapRule(str(text).strip().casefold())
    except ValueError:
        raise InputError(f"{quote(text)} is unknown. Use ratio or difference.", "--rule") from None


@dataclass(frozen=True)
class Incentive:
    """A target, and the terms on which availability against it moves the cap and the floor.

    `year_hours` is the length of a whole year under the ratio. It is None in periods that were
    filed with version 1.1 or earlier, which counted their real hours.
    """

    target_pct: float
    rule: CapRule
    band_pct: float
    minimum_pct: float
    year_hours: float | None = LICENCE_YEAR_HOURS

    @classmethod
    def of(
        cls,
        design: Design,
        approved_target_pct: float | None = None,
        rule: CapRule = CapRule.RATIO,
    ) -> Self:
        """The terms of a design that has no approved ones.

        The band and the minimum are the published dataset's, so a project's own copy cannot change
        them. The dataset's rule is not read.
        """
        terms = design.published_dataset.cap_and_floor
        target = target_pct(design) if approved_target_pct is None else approved_target_pct
        return cls(target, rule, terms.band_pct.value, terms.minimum_pct.value)

    def cap_adjustments_pct(self, availability_pct: ArrayLike) -> NDArray[np.float64]:
        """How far the cap moves at each availability, in percent of the cap: 100 x (AIC - 1)."""
        excess = np.asarray(availability_pct, dtype=np.float64) - self.target_pct
        if self.rule is CapRule.RATIO:
            excess *= 100 / max(self.target_pct, TOLERANCE_PCT)
        return np.clip(excess, -self.band_pct, self.band_pct)

    def cap_adjustment_pct(self, availability_pct: float) -> float:
        return float(self.cap_adjustments_pct(availability_pct))

    def floor_condition_met(self, availability_pct: float) -> bool:
        return availability_pct >= self.minimum_pct - TOLERANCE_PCT

    @property
    def band_edges_pct(self) -> tuple[float, float]:
        """The availabilities beyond which the cap moves no further."""
        reach = self.band_pct * (self.target_pct / 100 if self.rule is CapRule.RATIO else 1)
        return self.target_pct - reach, self.target_pct + reach

    @property
    def reachable_band_pct(self) -> tuple[float, float]:
        """The band's edges as far as an availability can reach, which is from 0 to 100%."""
        low, high = self.band_edges_pct
        return max(low, 0.0), min(high, 100.0)

    def hours_of_year(self, real_hours: float) -> float:
        """The hours over which a whole year's availability is measured."""
        return self.year_hours if self.year_hours and self.rule is CapRule.RATIO else real_hours

    def hours_to_spare(
        self, *, period_hours: float, lost_hours: float, exceptional_hours: float = 0.0
    ) -> HoursToSpare:
        """What is left of each level's allowance. Exceptional hours are excused for the minimum."""

        def left(level_pct: float) -> float:
            return period_hours * (1 - level_pct / 100) - lost_hours

        lower_pct, upper_pct = self.band_edges_pct
        return {
            "upper": left(upper_pct),
            "target": left(self.target_pct),
            "lower": left(lower_pct),
            "minimum": left(self.minimum_pct) + exceptional_hours,
        }
