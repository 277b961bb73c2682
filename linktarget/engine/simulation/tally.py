"""Runs one chunk of a simulation, and keeps only the totals that its estimates need.

The settings alone fix each chunk's lifetimes and random numbers. So chunks may run anywhere,
in any order, and memory does not grow with the number of lifetimes.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NotRequired, Self, TypedDict

import numpy as np

from linktarget.engine.incentive import TOLERANCE_PCT, Incentive
from linktarget.engine.operations import MONTHS
from linktarget.engine.simulation.faults import Faults, draw_faults
from linktarget.engine.simulation.link import Floats, Link
from linktarget.engine.simulation.overlaps import losses
from linktarget.engine.simulation.repairs import operate
from linktarget.engine.simulation.settings import Settings

MOST_CHUNKS = 32
BINS_PER_POINT = 100
BINS = 100 * BINS_PER_POINT + 1
PERIOD_YEARS = 5

# What is measured on each lifetime, as a percentage.
MEASURES = (
    "mean",
    "years_below_target",
    "years_below_minimum",
    "lifetimes_with_year_below_target",
    "lifetimes_with_year_below_minimum",
    "mean_cap_adjustment",
    "periods_below_target",
    "periods_below_minimum",
)

# A block's arrays fit the processor's cache, yet are long enough to hide Python's overhead.
_DRAWS_A_BLOCK = 500_000
_YEARS_ENOUGH_FOR_MONTHS = 150_000
# Outages that fill all twelve months take as much memory as this many faults.
_DRAWS_A_YEAR_OF_MONTHS = 8
_LARGE_ARRAY_BYTES = 30 * 2**20


class HistogramDocument(TypedDict):
    bins: list[int]
    counts: list[int]
    sums_pct: list[float]


class MomentsDocument(TypedDict):
    lifetimes: int
    means: list[float]
    squares: list[float]


class TallyDocument(MomentsDocument):
    years: HistogramDocument
    periods: HistogramDocument
    # Version 1.0.0 kept none.
    totals: NotRequired[dict[str, list[float]]]


def _no_bins() -> Floats:
    return np.zeros(BINS)


@dataclass(eq=False)
class Histogram:
    """Availabilities in bins of 0.01 points. Each bin's sum gives its exact mean."""

    counts: Floats = field(default_factory=_no_bins)
    sums_pct: Floats = field(default_factory=_no_bins)

    def add(self, availability_pct: Floats) -> None:
        values = availability_pct.ravel()
        bins = ((values + TOLERANCE_PCT) * BINS_PER_POINT).astype(np.intp)
        self.counts += np.bincount(bins, minlength=BINS)
        self.sums_pct += np.bincount(bins, values, minlength=BINS)

    def document(self) -> HistogramDocument:
        filled = np.flatnonzero(self.counts)
        return {
            "bins": filled.tolist(),
            "counts": self.counts[filled].astype(np.int64).tolist(),
            "sums_pct": self.sums_pct[filled].tolist(),
        }

    @classmethod
    def read(cls, document: HistogramDocument) -> Self:
        histogram = cls()
        histogram.counts[document["bins"]] = document["counts"]
        histogram.sums_pct[document["bins"]] = document["sums_pct"]
        return histogram


@dataclass(eq=False)
class Moments:
    """The mean of each measure over some lifetimes, and its sum of squared deviations."""

    lifetimes: int = 0
    means: Floats = field(default_factory=lambda: np.zeros(len(MEASURES)))
    squares: Floats = field(default_factory=lambda: np.zeros(len(MEASURES)))

    @classmethod
    def of(cls, measures: Floats) -> Self:
        """Takes one row for each measure, and one column for each lifetime."""
        means = measures.mean(axis=1)
        return cls(measures.shape[1], means, ((measures - means[:, None]) ** 2).sum(axis=1))

    def estimates(self) -> list[tuple[float, float | None]]:
        """Each mean with its standard error, which a single lifetime does not have."""
        pairs = self.lifetimes * (self.lifetimes - 1)
        return [
            (float(mean), float(np.sqrt(squares / pairs)) if pairs else None)
            for mean, squares in zip(self.means, self.squares, strict=True)
        ]

    def document(self) -> MomentsDocument:
        means, squares = self.means.tolist(), self.squares.tolist()
        return {"lifetimes": self.lifetimes, "means": means, "squares": squares}

    @classmethod
    def read(cls, document: MomentsDocument) -> Self:
        return cls(
            document["lifetimes"], np.array(document["means"]), np.array(document["squares"])
        )

    def __add__(self, other: "Moments") -> "Moments":
        """Chan's pairwise update, which loses no digits where the spread is small."""
        lifetimes = self.lifetimes + other.lifetimes
        shift, weight = other.means - self.means, other.lifetimes / lifetimes
        squares = self.squares + other.squares + shift**2 * self.lifetimes * weight
        return Moments(lifetimes, self.means + shift * weight, squares)


@dataclass(eq=False)
class Tally:
    moments: Moments = field(default_factory=Moments)
    years: Histogram = field(default_factory=Histogram)
    periods: Histogram = field(default_factory=Histogram)
    # Sums over lifetimes: availability by "year" and by "month", and the years "waited".
    totals: dict[str, Floats] = field(default_factory=dict)

    def add_totals(self, **totals: Floats) -> None:
        for name, total in totals.items():
            self.totals[name] = self.totals.get(name, 0) + total

    def add(self, availability_pct: Floats, incentive: Incentive) -> None:
        """Takes one row for each lifetime, and one column for each year."""
        # NumPy reduces across rows many times as fast as along short ones.
        years = np.ascontiguousarray(availability_pct.T)
        lifetimes = years.shape[1]
        whole_periods = years[: len(years) // PERIOD_YEARS * PERIOD_YEARS]
        periods = whole_periods.reshape(-1, PERIOD_YEARS, lifetimes).mean(axis=1)
        target, minimum = incentive.target_pct, incentive.minimum_pct
        below_target, below_minimum = pct_below(years, target), pct_below(years, minimum)
        measures = np.array(
            [
                years.mean(axis=0),
                below_target,
                below_minimum,
                100 * (below_target > 0),
                100 * (below_minimum > 0),
                incentive.cap_adjustments_pct(years).mean(axis=0),
                pct_below(periods, target),
                pct_below(periods, minimum),
            ]
        )
        self.moments += Moments.of(measures)
        self.years.add(years)
        self.periods.add(periods)
        self.add_totals(year=years.sum(axis=1))

    def document(self) -> TallyDocument:
        """Plain data that keeps every digit, for a worker to hand back."""
        return {
            **self.moments.document(),
            "years": self.years.document(),
            "periods": self.periods.document(),
            "totals": {name: total.tolist() for name, total in self.totals.items()},
        }

    @classmethod
    def read(cls, document: TallyDocument) -> Self:
        years, periods = Histogram.read(document["years"]), Histogram.read(document["periods"])
        totals = {name: np.array(total) for name, total in document.get("totals", {}).items()}
        return cls(Moments.read(document), years, periods, totals)


def pct_below(availability_pct: Floats, threshold_pct: float) -> Floats:
    """For each column, the share of its rows below the threshold, in percent."""
    below = (availability_pct < threshold_pct - TOLERANCE_PCT).sum(axis=0, dtype=np.uint16)
    return np.asarray(below * (100 / max(len(availability_pct), 1)))


def chunk_count(settings: Settings) -> int:
    """How many parts a run has. It follows from the settings alone, never from the workers."""
    return min(settings.lifetimes, MOST_CHUNKS)


def blocks_of(
    links: Sequence[Link], settings: Settings, index: int, *, by_month: bool = False
) -> Iterator[tuple[int, np.random.Generator]]:
    """The number of lifetimes in each of a chunk's blocks, and the block's random numbers."""
    lifetimes = len(range(index, settings.lifetimes, chunk_count(settings)))
    draws_a_lifetime = settings.years * (_DRAWS_A_YEAR_OF_MONTHS if by_month else 1) + max(
        link.failures_a_lifetime(settings.years).sum() + link.units.sum() * link.may_queue.any()
        for link in links
    )
    blocks = min(lifetimes, int(lifetimes * draws_a_lifetime / _DRAWS_A_BLOCK) + 1)
    # Once it has freed one large array, glibc keeps the blocks' memory rather than handing it
    # back to the system after each block, which would take a third of the time.
    np.empty(_LARGE_ARRAY_BYTES, np.uint8)
    for block in range(blocks):
        seed = np.random.SeedSequence(settings.seed, spawn_key=[index, block])
        yield len(range(block, lifetimes, blocks)), np.random.Generator(np.random.SFC64(seed))


def live(
    link: Link, faults: Faults, lifetimes: int, years: int, *, by_month: bool = False
) -> tuple[Floats, dict[str, Floats]]:
    """Availability in percent by lifetime and year, and what it adds to `Tally.totals`."""
    totals = {"waited": operate(link, faults, years)} if link.has_operations else {}
    lost = losses(link, faults, lifetimes, years, len(MONTHS) if by_month else 1)
    if by_month:
        in_month = lost.sum(axis=0).mean(axis=0) * len(MONTHS)
        totals["month"] = 100 * (lifetimes - in_month)
    # `einsum` adds along a short last axis several times as fast as `sum`.
    return np.clip(100 - 100 * np.einsum("lyp->ly", lost), 0, 100), totals


def _tallies_months(settings: Settings, index: int) -> bool:
    """Months take half as long again, so a large run takes them from its first chunks alone."""
    years_before = settings.lifetimes * settings.years * index / chunk_count(settings)
    return index < MOST_CHUNKS // 16 or years_before < _YEARS_ENOUGH_FOR_MONTHS


def lives_of(
    link: Link, settings: Settings, index: int
) -> Iterator[tuple[Floats, dict[str, Floats]]]:
    """Yield what `live` gives for each block of one chunk's lifetimes."""
    by_month = _tallies_months(settings, index)
    for lifetimes, rng in blocks_of([link], settings, index, by_month=by_month):
        faults = draw_faults(link, settings, lifetimes, rng)
        yield live(link, faults, lifetimes, settings.years, by_month=by_month)


def run_chunk(link: Link, incentive: Incentive, settings: Settings, index: int) -> Tally:
    """The tally of one part's lifetimes, which is the same wherever it is run."""
    tally = Tally()
    for availability_pct, totals in lives_of(link, settings, index):
        tally.add(availability_pct, incentive)
        tally.add_totals(**totals)
    return tally
