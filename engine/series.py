"""Power at even steps of time: a load, or the transfer that is expected of a link."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

SECONDS_PER_HOUR = 3600


@dataclass(frozen=True, eq=False)
class PowerSeries:
    """Each value holds for one step. `start` is in seconds since 1970 UTC, if it is known."""

    values_mw: NDArray[np.float64]
    step_seconds: int = SECONDS_PER_HOUR
    start: int | None = None

    @property
    def step_hours(self) -> float:
        return self.step_seconds / SECONDS_PER_HOUR
