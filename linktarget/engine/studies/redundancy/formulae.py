"""The first-order block formulae of SNC-Lavalin (2012), section 2.1 and Appendix A."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from linktarget.engine.units import HOURS_PER_YEAR

# Below this a float loses its digits, and with them the MTTR.
_NEVER_PER_YEAR = 1e-290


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
    """The failures a year and MTTR in hours of parts in series.

    Any one part takes the block out, so rates and downtimes add.
    """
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
    """The failures a year and MTTR in hours of a block with spare parts.

    `needs` of the parts must work: the series of every parallel set of one more than is spare.

    The sum over those sets is an elementary symmetric polynomial, so it is built up a part at a
    time and no set is ever listed.
    """
    if needs == len(parts):
        return in_series(parts)
    if needs == 1:
        return in_parallel(parts)
    # Entry j is the sum over all sets of j of the parts so far.
    size = len(parts) - needs + 1
    rates, shares = [0.0] * (size + 1), [1.0] + [0.0] * size
    for count, part in enumerate(parts, start=1):
        rate, share = part.failures_per_year, part.unavailability
        # Smaller sets than these can no longer grow to the size that is wanted.
        for j in range(min(count, size), max(0, count - needs), -1):
            rates[j] += rates[j - 1] * share + shares[j - 1] * rate
            shares[j] += shares[j - 1] * share
    if rates[size] < _NEVER_PER_YEAR:
        return Outages(0.0, 0.0)
    return Outages(rates[size], HOURS_PER_YEAR * shares[size] / rates[size])


def exact_unavailability(needs: int, shares: Sequence[float]) -> float:
    """The share of the time in which fewer than `needs` parts work, with no overlap counted twice.

    Each part is out for its own share of the time, independently of the others.
    """
    # Entry j is the chance that at least j of the parts so far are out.
    size = len(shares) - needs + 1
    at_least = [1.0] + [0.0] * size
    for count, share in enumerate(shares, start=1):
        for j in range(min(count, size), max(0, count - needs), -1):
            at_least[j] += (at_least[j - 1] - at_least[j]) * share
    return at_least[size]
