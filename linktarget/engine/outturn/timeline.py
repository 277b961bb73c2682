"""What the link could carry at each moment of a period."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from linktarget.engine.outturn.capacity import Floats, Mask, Steps, distinct
from linktarget.engine.outturn.causes import capacity_by_cause
from linktarget.engine.outturn.periods import Period
from linktarget.engine.outturn.records import Record
from linktarget.engine.series import SECONDS_PER_HOUR

__all__ = ["Floats", "Timeline", "distinct"]


@dataclass(frozen=True, eq=False)
class Timeline:
    """The link's available capacity between each edge and the next.

    It is given four times: for the forced records alone, with the active planned ones, for all
    outages, and with the limitations too. `is_capped` is where parts lose more than the rating.
    """

    rating_mw: float
    edges: NDArray[np.int64]
    forced_mw: Floats
    forced_and_active_mw: Floats
    available_mw: Floats
    limited_mw: Floats | None = None
    is_capped: Mask | None = None

    @classmethod
    def of(cls, records: Sequence[Record], rating_mw: float, period: Period) -> Self:
        return cls.of_steps(Steps.of(records, rating_mw, period))

    @classmethod
    def of_steps(cls, steps: Steps) -> Self:
        layers = capacity_by_cause(steps)
        forced, active, every, limited = (layer.available_mw for layer in layers)
        return cls(
            steps.rating_mw, steps.edges, forced, active, every, limited, layers[2].is_capped
        )

    @property
    def market_mw(self) -> Floats:
        """What outages and limitations together leave."""
        return self.available_mw if self.limited_mw is None else self.limited_mw

    def during(self, period: Period) -> "Timeline":
        edges = self.edges.clip(period.start, period.end)
        kept = np.flatnonzero(np.diff(edges))
        return Timeline(
            self.rating_mw,
            np.append(edges[kept], period.end),
            self.forced_mw[kept],
            self.forced_and_active_mw[kept],
            self.available_mw[kept],
            self.market_mw[kept],
            None if self.is_capped is None else self.is_capped[kept],
        )

    def unavailability_pct(self, available_mw: Floats) -> float:
        """Equivalent outage hours over period hours, for one of the layers."""
        lost = (np.diff(self.edges) * (1 - available_mw / self.rating_mw)).sum()
        return float(100 * lost / (self.edges[-1] - self.edges[0]))

    def lost_hours(self, available_mw: Floats) -> float:
        """Equivalent outage hours, for one of the layers."""
        lost_seconds = (np.diff(self.edges) * (1 - available_mw / self.rating_mw)).sum()
        return float(lost_seconds / SECONDS_PER_HOUR)

    @property
    def forced_spells(self) -> int:
        is_out = self.forced_mw < self.rating_mw
        return int(is_out[0]) + int((is_out[1:] & ~is_out[:-1]).sum())
