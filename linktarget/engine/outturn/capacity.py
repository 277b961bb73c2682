"""Step 3, second half: what the link loses at each moment, and to which records."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from linktarget.engine.outturn.periods import Period
from linktarget.engine.outturn.records import Record

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


class Spans(NamedTuple):
    """Each of `steps` holds from the edge `first` to the edge `stop`."""

    first: Indices
    stop: Indices
    steps: Indices

    def total(self, weights: Floats, size: int) -> Floats:
        """Between each edge and the next, the sum of the weights of the spans that hold there."""

        def running(each: Floats) -> Floats:
            changes = np.bincount(self.first, each, size + 1) - np.bincount(
                self.stop, each, size + 1
            )
            return np.cumsum(changes[:-1], dtype=np.float64)

        # A running sum keeps a rounding error after its spans have ended, and a count does not.
        return np.where(running(np.sign(weights)) > 0, running(weights).round(9), 0.0)


@dataclass(frozen=True, eq=False)
class Steps:
    """The records' steps within a period, the deepest first, and then the earliest.

    A step holds from `edges[first]` to `edges[stop]`, and `owners` says whose it is. The last of
    `available_mw` and of `owners` stand for no step at all.
    """

    records: Sequence[Record]
    rating_mw: float
    edges: NDArray[np.int64]
    first: Indices
    stop: Indices
    available_mw: Floats
    owners: Indices

    @classmethod
    def of(cls, records: Sequence[Record], rating_mw: float, period: Period) -> Self:
        steps = [
            (start, period.end if end is None else end, record.available_mw(amount, rating_mw), at)
            for at, record in enumerate(records)
            for start, end, amount in record.steps
        ]
        table = np.array(steps, dtype=np.float64).reshape(-1, 4)
        table = table[np.lexsort((table[:, 1], table[:, 0], table[:, 2]))]
        times = table[:, :2].astype(np.int64).clip(period.start, period.end)
        edges = distinct(times, (period.start, period.end))
        first, stop = edges.searchsorted(times).T
        available_mw = np.append(table[:, 2], rating_mw)
        owners = np.append(table[:, 3].astype(np.intp), len(records))
        return cls(records, rating_mw, edges, first, stop, available_mw, owners)

    def deepest(self, live: Mask) -> Indices:
        """Between each edge and the next, the deepest step among those of the `live` records."""
        chosen = np.flatnonzero(live[self.owners[:-1]] & (self.first < self.stop))
        size, none = len(self.edges) - 1, len(self.first)
        return _lowest(self.first[chosen], self.stop[chosen], chosen, size, none)

    def deepest_of_each(self, parts: Indices) -> Spans:
        """Each part's deepest step, wherever it has one. `parts` numbers each record's, or is -1.

        Each part gets a stretch of its own on one line, which has only that part's edges. So the
        memory is that of the steps, however many parts there are.
        """
        of_step = parts[self.owners[:-1]]
        chosen = np.flatnonzero((of_step >= 0) & (self.first < self.stop))
        if not chosen.size:
            return Spans(chosen, chosen, chosen)
        width, none = len(self.edges), len(self.first)
        first, stop = (of_step[chosen] * width + at[chosen] for at in (self.first, self.stop))
        line = distinct(first, stop)
        deepest = _lowest(
            line.searchsorted(first), line.searchsorted(stop), chosen, len(line) - 1, none
        )
        held = np.flatnonzero(deepest < none)
        return Spans(line[held] % width, line[held + 1] % width, deepest[held])


@dataclass(frozen=True, eq=False)
class Capacity:
    """What the link can carry between each edge and the next, and the steps that decide it.

    `deciding` has the spans of the whole link's records and of each sum of parts, each with the
    times at which it decides. `is_capped` is where the parts lose more than the rating.
    """

    available_mw: Floats
    deciding: list[tuple[Spans, Mask]]
    is_capped: Mask


def link_capacity(steps: Steps, live: Mask) -> Capacity:
    """The lowest that the `live` records of the whole link leave, or that its parts leave.

    The losses of different parts add up. For one part, and between directions, the greatest counts.
    """
    is_part = np.array([bool(record.part) for record in steps.records], dtype=bool)
    deciding = steps.deepest(live & ~is_part)
    available_mw = steps.available_mw[deciding]
    size = len(available_mw)
    spans = Spans(np.arange(size), np.arange(size) + 1, deciding)
    sums, is_capped = [(spans, np.ones(size, dtype=bool))], np.zeros(size, dtype=bool)
    for parts in _parts_that_add_up(steps.records, np.flatnonzero(live & is_part).tolist()):
        spans = steps.deepest_of_each(parts)
        lost_mw = spans.total(steps.rating_mw - steps.available_mw[spans.steps], size)
        is_capped |= lost_mw > (1 + 1e-9) * steps.rating_mw
        left_mw = (steps.rating_mw - lost_mw).clip(min=0)
        decides = left_mw < available_mw
        sums = [*((each, where & ~decides) for each, where in sums), (spans, decides)]
        available_mw = np.minimum(available_mw, left_mw)
    return Capacity(available_mw, sums, is_capped)


def _parts_that_add_up(records: Sequence[Record], of_parts: list[int]) -> Iterator[Indices]:
    """For each kind of log and each direction, a number for each record's part, or else -1."""
    ways = sorted({way for at in of_parts for way in records[at].directions}) or [""]
    numbers: dict[str, int] = {}
    sums: dict[tuple[str, str], list[tuple[int, int]]] = {}
    for at in of_parts:
        record = records[at]
        number = numbers.setdefault(record.part.casefold(), len(numbers))
        for way in record.directions or ways:
            sums.setdefault((record.kind, way), []).append((at, number))
    for key in sorted(sums):
        parts = np.full(len(records), -1)
        places, own = np.array(sums[key]).T
        parts[places] = own
        yield parts


def distinct(*instants: ArrayLike) -> NDArray[np.int64]:
    """Each instant once, in order.

    Several times as fast as `np.unique`, which hashes them first.
    """
    ordered = np.sort(np.concatenate(instants, axis=None))
    return np.asarray(ordered[np.append(True, ordered[1:] != ordered[:-1])])


def _lowest(first: Indices, stop: Indices, values: Indices, size: int, default: int) -> Indices:
    """At each position, the least value among the ranges that hold it.

    A sparse table run backwards: two blocks of a power of two in length cover each range, and
    each block hands its value down to its two halves. The time is n log n however ranges nest.
    """
    lowest = np.full(size, default, dtype=np.intp)
    powers = np.frexp(stop - first)[1] - 1
    for power in range(powers.max(initial=-1), -1, -1):
        length = 1 << power
        lowest[length:] = np.minimum(lowest[length:], lowest[:-length])
        chosen = powers == power
        np.minimum.at(lowest, first[chosen], values[chosen])
        np.minimum.at(lowest, stop[chosen] - length, values[chosen])
    return lowest
