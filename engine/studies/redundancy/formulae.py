"""The first-order block formulae of SNC-Lavalin (2012), section 2.1 and Appendix A."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.units import HOURS_PER_YEAR


class Outages(NamedTuple):
    failures_per_year: float
    mttr_hours: float

    @property
    def downtime_hours_per_year(self) -> float:
        return self.failures_per_year * self.mttr_hours

    @property
    def unavailability(self) -> float:
        """U, the share of the time spent out."""
        return self.downtime_hours_per_year / HOURS_PER_YEAR


def mttr_with_spare_hours(
    *, failures_per_year: float, repair_hours: float, shared_by: int, swap_hours: float
) -> float:
    """The swap, plus half a repair for each time that the one spare is itself away.

    R1 + R2 / 2 × N λ R2 / (8760 + N λ R2). Section 2.1.
    """
    hours_away = shared_by * failures_per_year * repair_hours
    return swap_hours + repair_hours / 2 * hours_away / (HOURS_PER_YEAR + hours_away)


def in_series(parts: Sequence[Outages]) -> Outages:
    """Any one part takes the block out, so rates and downtimes add."""
    rate = math.fsum(part.failures_per_year for part in parts)
    downtime = math.fsum(part.downtime_hours_per_year for part in parts)
    return Outages(rate, downtime / rate if rate else 0.0)


def in_parallel(parts: Sequence[Outages]) -> Outages:
    """Every part must be out. U multiplies; the rate sums each rate times the others' U."""
    rate, unavailability = 0.0, 1.0
    for part in parts:
        rate = rate * part.unavailability + part.failures_per_year * unavailability
        unavailability *= part.unavailability
    # The first repair to finish ends the outage. Unlike U / rate, this survives an underflow.
    if any(part.mttr_hours == 0 for part in parts):
        return Outages(rate, 0.0)
    return Outages(rate, 1 / sum(1 / part.mttr_hours for part in parts))


def needing(needs: int, parts: Sequence[Outages]) -> Outages:
    """`needs` of the parts must work: the series of every parallel set of one more than is spare.

    The sum over those sets is an elementary symmetric polynomial, so it is built up a part at a
    time and no set is ever listed. Logarithms keep products of many small U in range.
    """
    if needs == len(parts):
        return in_series(parts)
    if needs == 1:
        return in_parallel(parts)
    # Entry j is the sum over all sets of j of the parts so far.
    log_rate = np.full(len(parts) - needs + 2, -np.inf)
    log_u = np.concatenate([[0.0], log_rate[1:]])
    for part in parts:
        part_rate, part_u = _log(part.failures_per_year), _log(part.unavailability)
        with_part = np.logaddexp(log_rate[:-1] + part_u, log_u[:-1] + part_rate)
        log_rate[1:] = np.logaddexp(log_rate[1:], with_part)
        log_u[1:] = np.logaddexp(log_u[1:], log_u[:-1] + part_u)
    if log_rate[-1] == -np.inf:
        return Outages(0.0, 0.0)
    with np.errstate(over="ignore"):
        rate = float(np.exp(log_rate[-1]))
    return Outages(rate, HOURS_PER_YEAR * math.exp(log_u[-1] - log_rate[-1]))


def _log(value: float) -> float:
    return math.log(value) if value else -math.inf
