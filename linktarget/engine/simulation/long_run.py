"""The exact long-run distribution of a link's capacity, which needs no simulation."""

from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from linktarget.engine.simulation.link import Floats, Link, RateFactor

_NEGLIGIBLE = 1e-18
_MOST_LEVELS = 5000
_QUADRATURE_POINTS = 8


@dataclass(frozen=True, eq=False)
class Losses:
    """Each share of capacity that can be lost, in rising order, and its probability."""

    share_lost: Floats
    probability: Floats

    @property
    def availability_pct(self) -> float:
        return 100 * (1 - float(self.share_lost @ self.probability))

    def __add__(self, other: "Losses") -> "Losses":
        """Independent losses add up, to at most the whole capacity."""
        return _merged(
            np.add.outer(self.share_lost, other.share_lost).ravel(),
            np.multiply.outer(self.probability, other.probability).ravel(),
        )


def long_run_losses(link: Link) -> Losses:
    """A unit is out with probability x / (1 + x), where x is its failure rate times its MTTR.

    That holds under any repair law. Uncertain rates are averaged over their distribution.
    """
    planned = link.maintenance
    total = _merged(
        np.array([0, planned.share_lost]),
        np.array([1 - planned.share_of_time, planned.share_of_time]),
    )
    for family, rate_factor in enumerate(link.rate_factors):
        factors, weights = _quadrature(rate_factor)
        cases = [_family_losses(link, family, factor) for factor in factors]
        total += _merged(
            np.concatenate([case.share_lost for case in cases]),
            np.concatenate([c.probability * w for c, w in zip(cases, weights, strict=True)]),
        )
    return total


def _family_losses(link: Link, family: int, factor: float) -> Losses:
    odds = link.failures_per_year * link.mttr_years * factor
    kinds = (
        binomial_losses(int(link.units[kind]), odds[kind], link.share_lost[kind])
        for kind in np.flatnonzero(link.family == family)
    )
    return reduce(Losses.__add__, kinds, Losses(np.zeros(1), np.ones(1)))


def binomial_losses(units: int, odds_out: float, share_lost: float) -> Losses:
    out = np.arange(units + 1)
    log_steps = np.log((units - out[:-1]) / out[1:]) + np.log(odds_out)
    log_probability = np.append(0, np.cumsum(log_steps)) - units * np.log1p(odds_out)
    return _merged(out * share_lost, np.exp(log_probability))


def _merged(share_lost: Floats, probability: Floats) -> Losses:
    """Joins equal levels. Too many are joined with their neighbours, which keeps their mean."""
    kept = probability > _NEGLIGIBLE
    share_lost, probability = np.minimum(share_lost[kept], 1), probability[kept]
    levels, level_of = np.unique(share_lost.round(12), return_inverse=True)
    if len(levels) <= _MOST_LEVELS:
        return Losses(levels, _sums(level_of, probability))
    # No loss and the whole loss each keep a level to themselves.
    level_of = np.ceil(share_lost * (_MOST_LEVELS - 2)).astype(np.intp) + (share_lost == 1)
    totals, sums = _sums(level_of, probability), _sums(level_of, probability * share_lost)
    return Losses(sums[totals > 0] / totals[totals > 0], totals[totals > 0])


def _sums(groups: NDArray[np.intp], values: Floats) -> Floats:
    return np.bincount(groups, values).astype(np.float64)


def _quadrature(factor: RateFactor) -> tuple[Floats, Floats]:
    """Gauss-Jacobi points, with weights that add up to 1, for a beta distribution."""
    if factor.low == factor.high:
        return np.ones(1), np.ones(1)
    from scipy.special import roots_jacobi  # Slow to import, and seldom needed.

    alpha, beta = factor.shapes
    points, weights = roots_jacobi(_QUADRATURE_POINTS, beta - 1, alpha - 1)
    return factor.low + (factor.high - factor.low) * (points + 1) / 2, weights / weights.sum()
