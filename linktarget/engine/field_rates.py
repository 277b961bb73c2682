"""A failure rate from field experience, with its exact confidence interval."""

from collections.abc import Sequence
from math import fsum
from statistics import fmean
from typing import NamedTuple

from linktarget.engine.errors import InputError


class FieldRate(NamedTuple):
    """Each is in failures per unit of the exposure."""

    rate: float
    low: float
    high: float


def poisson_rate(*, failures: int, exposure: float, confidence_pct: float) -> FieldRate:
    """Failures over exposure (unit-years or km-years), with the exact central Poisson interval.

    Each bound is the rate at which a count as extreme as the one seen has half of the remaining
    probability: a quantile of the gamma distribution, of shape n below and n + 1 above.
    """
    # SciPy takes longer to import than any page takes to draw.
    from scipy.special import gammaincinv

    tail = (1 - confidence_pct / 100) / 2
    low = float(gammaincinv(failures, tail)) if failures else 0.0
    high = float(gammaincinv(failures + 1, 1 - tail))
    return FieldRate(failures / exposure, low / exposure, high / exposure)


class Survey(NamedTuple):
    """One record of field experience. A survey that gives only a rate has no `exposure`."""

    rate: float
    exposure: float | None = None


def pooled_rate(
    surveys: Sequence[Survey], *, is_by_exposure: bool, confidence_pct: float
) -> FieldRate:
    """Return the mean of several surveys' rates, with its interval.

    GHD (2016), section 3.2, gives each survey the same weight, so that a large old one does not
    swamp the recent ones. `is_by_exposure` gives all failures over all exposure instead. The
    interval is the gamma interval of Fay and Feuer (1997), which is then the exact Poisson one.
    If a survey has no exposure, the interval is the range of the surveys' rates.
    """
    from scipy.special import gammaincinv

    rates = [survey.rate for survey in surveys]
    exposures = [survey.exposure for survey in surveys if survey.exposure]
    if len(exposures) < len(surveys):
        if is_by_exposure:
            raise InputError("To weigh surveys by their exposure, give each one's exposure.")
        return FieldRate(fmean(rates), min(rates), max(rates))
    # What one failure in each survey adds to the pooled rate.
    steps = [1 / (sum(exposures) if is_by_exposure else len(rates) * each) for each in exposures]
    counts = [rate * exposure for rate, exposure in zip(rates, exposures, strict=True)]
    mean, variance = (fsum(n * s**p for n, s in zip(counts, steps, strict=True)) for p in (1, 2))

    def quantile(mean: float, variance: float, share: float) -> float:
        return variance / mean * float(gammaincinv(mean**2 / variance, share)) if mean else 0.0

    tail, step = (1 - confidence_pct / 100) / 2, max(steps)
    high = quantile(mean + step, variance + step**2, 1 - tail)
    return FieldRate(mean, quantile(mean, variance, tail), high)
