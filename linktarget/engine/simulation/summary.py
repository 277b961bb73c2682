"""A simulation's estimates, each with its standard error across lifetimes.

The years of one lifetime are not independent, so no error comes from counting years. A mean's
error comes from the spread of the lifetimes' own means. A percentile's, and the neutral
target's, come from the spread between chunks, which are independent groups of lifetimes.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from statistics import fmean
from typing import cast

import numpy as np

from linktarget.engine.design import Case, Design
from linktarget.engine.incentive import TOLERANCE_PCT, Incentive
from linktarget.engine.joint_outages import long_run_of_transfers
from linktarget.engine.simulation.link import Floats, Link
from linktarget.engine.simulation.long_run import long_run_losses
from linktarget.engine.simulation.repairs import waiting_days
from linktarget.engine.simulation.results import (
    FiveYearAverages,
    NeutralTarget,
    Percentiles,
    SimulatedYears,
)
from linktarget.engine.simulation.settings import Settings, check_limits
from linktarget.engine.simulation.tally import (
    BINS,
    BINS_PER_POINT,
    MEASURES,
    PERIOD_YEARS,
    Histogram,
    Moments,
    Tally,
    chunk_count,
    lives_of,
    run_chunk,
)
from linktarget.engine.vocabulary import CapRule

PERCENTILES = (5, 10, 50, 90, 95)
# The stored distribution has bins of 0.1 points.
STORED_BINS_PER_POINT = 10


@dataclass(frozen=True, eq=False)
class Simulation:
    """Build one with `Simulation.of`, which refuses a run past the limits."""

    name: str
    link: Link
    incentive: Incentive
    settings: Settings
    # Where `link` has operations: the link without them, whose long run is exact.
    plain_link: Link | None = None
    design: Design | None = None

    @classmethod
    def of(
        cls,
        design: Design,
        settings: Settings,
        target_pct: float | None = None,
        rule: CapRule = CapRule.RATIO,
    ) -> "Simulation":
        link_of = partial(Link.of, design, settings.case, uncertain_rates=settings.uncertain_rates)
        link = link_of(operations=design.operations)
        check_limits(link, settings)
        plain_link = link_of() if link.has_operations else None
        incentive = Incentive.of(design, target_pct, rule)
        return cls(design.name, link, incentive, settings, plain_link, design)

    @property
    def chunks(self) -> int:
        return chunk_count(self.settings)

    def run_chunk(self, index: int) -> Tally:
        return run_chunk(self.link, self.incentive, self.settings, index)

    def run(self) -> SimulatedYears:
        return self.summarise([self.run_chunk(index) for index in range(self.chunks)])

    def years_pct(self) -> Floats:
        """The availability of each year that `run` counts, with a row for each lifetime."""
        chunks = (lives_of(self.link, self.settings, index) for index in range(self.chunks))
        return np.concatenate([years for blocks in chunks for years, _ in blocks])

    def summarise(
        self, tallies: Sequence[Tally], track: Callable[[range], Iterable[int]] = iter
    ) -> SimulatedYears:
        """The result, as plain data. `tallies` are in the order of their chunks.

        `track` wraps a network's transfers, to show progress with their exact figures.
        """
        moments = sum((tally.moments for tally in tallies), Moments())
        years = _Pooled([tally.years for tally in tallies])
        means: dict[str, float | None] = {}
        for name, (mean, error) in zip(MEASURES, moments.estimates(), strict=True):
            means |= {f"{name}_pct": mean, f"{name}_standard_error_pct": error}
        of_periods = {key: means.pop(key) for key in list(means) if key.startswith("periods_")}
        five_years = None
        if self.settings.years >= PERIOD_YEARS:
            periods = _Pooled([tally.periods for tally in tallies])
            spread = {**periods.percentiles(), "distribution_pct": periods.distribution()}
            five_years = cast(FiveYearAverages, of_periods | spread)
        by_year, by_month, waited = (_mean_of(tallies, n) for n in ("year", "month", "waited"))
        result = {
            "name": self.name,
            **(self.settings.as_run_on(self.design) if self.design else self.settings.in_full()),
            "rule": self.incentive.rule.value,
            "target_pct": self.incentive.target_pct,
            "minimum_pct": self.incentive.minimum_pct,
            "long_run_pct": long_run_losses(self.plain_link or self.link).availability_pct,
            **means,
            **years.percentiles(),
            **_neutral_target(years, self.incentive),
            "mean_by_year_pct": by_year,
            "mean_by_month_pct": by_month and by_year and _averaging(by_month, fmean(by_year)),
            "waiting_days_per_year": waited and waiting_days(waited, self.settings.years),
            "five_year_averages": five_years,
            "distribution_pct": years.distribution(),
        }
        if self.design and self.design.network:
            case = Case.read(result["case"])
            result["transfers"] = long_run_of_transfers(self.design, case, track)
        return cast(SimulatedYears, result)


def _mean_of(tallies: Sequence[Tally], name: str) -> list[float] | None:
    """One of the tallies' totals, for a lifetime."""
    if not (kept := [tally for tally in tallies if name in tally.totals]):
        return None
    total = np.sum([tally.totals[name] for tally in kept], axis=0)
    return [float(each) for each in total / sum(tally.moments.lifetimes for tally in kept)]


def _averaging(sample_pct: list[float], mean_pct: float) -> list[float]:
    """Scales the losses in a sample of the lifetimes to those in all of them."""
    if (lost_pct := 100 - fmean(sample_pct)) < TOLERANCE_PCT:
        return [mean_pct] * len(sample_pct)
    scale = (100 - mean_pct) / lost_pct
    return [max(0, 100 - (100 - each) * scale) for each in sample_pct]


class _Pooled:
    """The chunks' histograms side by side, over the bins that hold anything."""

    def __init__(self, histograms: Sequence[Histogram]) -> None:
        counts = np.array([histogram.counts for histogram in histograms])
        self.bins = np.flatnonzero(counts.any(axis=0))
        self.counts = counts[:, self.bins]
        self.totals = self.counts.sum(axis=0)
        self.values_pct = sum(h.sums_pct[self.bins] for h in histograms) / self.totals
        self.shares = self.totals / self.totals.sum()

    def mean(self, by_bin: Floats) -> float:
        return float((self.shares * by_bin).sum())

    def standard_error(self, by_bin: Floats) -> float | None:
        if (chunks := len(self.counts)) < 2:
            return None
        residuals = (self.counts * (by_bin - self.mean(by_bin))).sum(axis=1)
        return float(np.sqrt((residuals**2).sum() * chunks / (chunks - 1)) / self.totals.sum())

    def quantile(self, share: float) -> float:
        index = self.totals.cumsum().searchsorted(share * self.totals.sum())
        return float(self.values_pct[min(index, len(self.totals) - 1)])

    def smooth_quantile(self, share: float) -> float:
        """As if each bin's years were spread evenly, so that an error below one bin still shows."""
        reached = self.shares.cumsum()
        index = min(int(reached.searchsorted(share)), len(reached) - 1)
        short = np.clip((reached[index] - share) / self.shares[index], 0, 1)
        return float(self.bins[index] + 1 - short) / BINS_PER_POINT

    def percentiles(self) -> Percentiles:
        """Woodruff's method: the error in the share below a percentile, read back as a value."""
        values, errors = {}, {}
        for percent in PERCENTILES:
            share = percent / 100
            values[f"p{percent}"] = value = self.quantile(share)
            spread = self.standard_error((self.values_pct <= value).astype(np.float64))
            errors[f"p{percent}"] = _half_range(self.smooth_quantile, share, spread)
        return {"percentiles_pct": values, "percentiles_standard_error_pct": errors}

    def distribution(self) -> list[float]:
        """The percentage in each stored bin, from 0 up. The last bin is exactly 100%."""
        width = BINS_PER_POINT // STORED_BINS_PER_POINT
        shares = np.bincount(self.bins // width, self.shares, minlength=BINS // width + 1)
        return [100 * float(share) for share in shares]


def _half_range(
    value_at: Callable[[float], float], at: float, spread: float | None
) -> float | None:
    return None if spread is None else abs(value_at(at + spread) - value_at(at - spread)) / 2


def _neutral_target(years: _Pooled, incentive: Incentive) -> NeutralTarget:
    """The target at which the mean cap adjustment is zero. With no band, any target is."""

    def adjustments(target_pct: float) -> Floats:
        return replace(incentive, target_pct=target_pct).cap_adjustments_pct(years.values_pct)

    def target_giving(adjustment_pct: float) -> float:
        low, high = 0.0, 100.0
        while high - low > TOLERANCE_PCT:
            middle = (low + high) / 2
            is_too_low = years.mean(adjustments(middle)) > adjustment_pct
            low, high = (middle, high) if is_too_low else (low, middle)
        return high

    target = error = None
    if incentive.band_pct:
        target = target_giving(0)
        error = _half_range(target_giving, 0, years.standard_error(adjustments(target)))
    return {"neutral_target_pct": target, "neutral_target_standard_error_pct": error}


def years_below_pct(distribution_pct: Sequence[float], availability_pct: float) -> float:
    """Where a year falls among simulated ones: the percentage of them that were worse."""
    whole, part = divmod(availability_pct * STORED_BINS_PER_POINT, 1)
    return sum(distribution_pct[: int(whole)]) + part * distribution_pct[int(whole)]
