"""A transfer's exact long-run availability, over the joint states of a network's places.

The flow is the weakest cut. The places are taken one at a time, and all that is kept of those
already taken is, for each way of parting the terminals that still have legs to come, the weakest
cut so far. States that agree in this are joined, so their number stays far below the product.
Only in a large mesh are there still too many, and then the least likely ones are sampled.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, reduce

import numpy as np

from linktarget.engine.availability import Result, calculate
from linktarget.engine.design import Case, Design
from linktarget.engine.network import Network
from linktarget.engine.simulation.link import Floats, Indices, Link
from linktarget.engine.simulation.long_run import Losses, binomial_losses, long_run_losses
from linktarget.engine.simulation.results import TransferLongRun
from linktarget.engine.units import DAYS_PER_YEAR

TOLERANCE_POINTS = 0.001
# Each is tried in turn, until the error is within the tolerance.
_MOST_STATES = (4_000, 25_000, 100_000)
_NOTABLE_POINTS = 0.05
_MOST_LEVELS = 100
_STANDARD_ERRORS = 3
# The spread of the flow among the states that one sampled state stands for, as a share of the
# rating. Neighbours in order of their cuts are alike, so it is far below the most possible, 0.5.
_SPREAD = 0.1


@dataclass(frozen=True)
class LongRun:
    """`error_points` is three standard errors, and 0 where every state was counted."""

    availability_pct: float
    error_points: float


@dataclass(frozen=True, eq=False)
class _States:
    """Each state has a row of `cuts`, as shares of the transfer's rating, and a probability."""

    cuts: Floats
    probability: Floats
    variance: float = 0

    def joined(self, most: int) -> "_States":
        """Join equal states, put them in order, and thin them to `most`."""
        flat = self.cuts.reshape(len(self.cuts), -1)
        weights = np.random.default_rng(0).integers(1 << 62, size=flat.shape[1])
        keys = np.rint(flat * 2**36).astype(np.int64) @ weights
        _, first, group = np.unique(keys, return_index=True, return_inverse=True)
        order = np.argsort(flat[first].mean(axis=1), kind="stable")
        totals = np.bincount(group, self.probability).astype(np.float64)
        kept, probability, variance = _thinned(totals[order], most)
        return _States(self.cuts[first[order[kept]]], probability, self.variance + variance)

    def with_place(self, place: "_States", is_cut: Floats, most: int) -> "_States":
        """Add a place's capacity to each way of parting the terminals that cuts it."""
        chances = np.outer(place.probability, self.probability).ravel()
        kept, probability, variance = _thinned(chances, 3 * most)
        levels, states = np.divmod(kept, len(self.cuts))
        cuts = np.minimum(self.cuts[states] + np.multiply.outer(place.cuts[levels], is_cut), 1)
        return _States(cuts, probability, self.variance + place.variance + variance).joined(most)


def _thinned(probability: Floats, most: int) -> tuple[Indices, Floats, float]:
    """Return the states to keep, their probabilities, and the variance that this adds.

    The likely states stay as they are. The rest are sampled at equal steps of probability, which
    keeps every mean unbiased (Fearnhead and Clifford, 2003).
    """
    if len(probability) <= most:
        return np.arange(len(probability)), probability, 0.0
    is_likely, step = np.zeros(len(probability), dtype=bool), 1 / most
    for _ in range(8):
        is_likely = probability > step
        step = max(probability[~is_likely].sum() / max(1, most - is_likely.sum()), 1e-300)
    steps = np.floor(np.cumsum(np.where(is_likely, 0, probability)) / step + 0.5)
    thinned = np.where(is_likely, probability, step * np.diff(steps, prepend=0))
    kept = np.flatnonzero(thinned)
    return kept, thinned[kept], float(steps[-1] * (step * _SPREAD) ** 2)


def long_run_of_transfers(
    design: Design, case: Case, track: Callable[[range], Iterable[int]] = iter
) -> list[TransferLongRun]:
    """Return each transfer's exact mean. `track` wraps their numbers, to show progress."""
    flows = design.flows
    return [
        {
            "name": flows[index].name,
            "capacity_mw": flows[index].capacity_mw,
            "long_run_pct": (found := transfer_long_run(design, case, index)).availability_pct,
            "error_points": found.error_points,
        }
        for index in track(range(len(flows)))
    ]


def network_cautions(design: Design, case: Case) -> list[str]:
    """Return a warning if simulated years, which add losses up, misjudge the first transfer."""
    if design.network is None:
        return []
    exact_pct = transfer_long_run(design, case, 0).availability_pct
    summed_pct = long_run_losses(Link.of(design, case)).availability_pct
    if abs(exact_pct - summed_pct) <= _NOTABLE_POINTS:
        return []
    bias = "low" if summed_pct < exact_pct else "high"
    return [
        f"Simulated years add up the losses of '{design.flows[0].name}', as for any link, which "
        f"gives a long-run mean of {summed_pct:.2f}%. Over the network's joint states it is "
        f"{exact_pct:.2f}%, so the simulated figures are too {bias}."
    ]


def transfer_long_run(design: Design, case: Case, index: int) -> LongRun:
    """Return the mean availability of one of a network's transfers, in percent.

    Each unit is out with probability x / (1 + x), where x is its failure rate times its MTTR. The
    losses at one place add up, and maintenance takes its share of the transfer on top.
    """
    return _long_run(design.model_dump_json(), case, index)


@lru_cache(maxsize=32)
def _long_run(design_json: str, case: Case, index: int) -> LongRun:
    design = Design.model_validate_json(design_json)
    result = calculate(design, case)
    planned = result.maintenance
    time_out = min(1, planned.per_year * planned.duration_days / DAYS_PER_YEAR)
    maintenance = Losses(np.array([0, planned.share_lost]), np.array([1 - time_out, time_out]))
    for most in _MOST_STATES:
        flows = _flows(design, result, index, most)
        if (error_points := 100 * _STANDARD_ERRORS * flows.variance**0.5) <= TOLERANCE_POINTS:
            break
    losses = Losses(1 - flows.cuts, flows.probability) + maintenance
    return LongRun(losses.availability_pct, error_points)


def _flows(design: Design, result: Result, index: int, most: int) -> _States:
    """The distribution of the transfer's flow. Each axis but the first is a terminal's side."""
    assert design.network is not None
    transfer, flow = design.network.transfers[index], design.flows[index]
    states, sides = _States(np.zeros(1), np.ones(1)), list[str]()

    def add(key: str, is_cut: Floats) -> _States:
        losses = _losses_at(result, key)
        kept = np.minimum((1 - losses.share_lost) * flow.ratings_mw[key] / flow.capacity_mw, 1)
        return states.with_place(
            _States(kept, losses.probability).joined(_MOST_LEVELS), is_cut, most
        )

    legs = dict(design.network.legs)
    for terminal in _narrowest_order(design.network):
        sides.append(terminal)
        states = replace(states, cuts=np.stack([states.cuts] * 2, axis=-1))
        is_sending = dict(zip(sides, np.indices(states.cuts.shape[1:], dtype=float), strict=True))
        if terminal in (*transfer.sources, *transfer.sinks):
            states = add(terminal, np.abs(is_sending[terminal] - (terminal in transfer.sources)))
        for key in [key for key, leg in legs.items() if {*leg.between} <= {*sides}]:
            first, second = legs.pop(key).between
            states = add(key, np.abs(is_sending[first] - is_sending[second]))
        for done in [key for key in sides if all(key not in leg.between for leg in legs.values())]:
            states = replace(states, cuts=states.cuts.min(axis=1 + sides.index(done)))
            sides.remove(done)
        states = states.joined(most)
    return states


def _losses_at(result: Result, place: str) -> Losses:
    outages = (each for found in result.items if found.item.at == place for each in found.outages)
    kinds = (
        binomial_losses(outage.units, odds_out, 1 - outage.kept_pct / 100)
        for outage in outages
        if outage.units and (odds_out := outage.per_year * outage.duration_days / DAYS_PER_YEAR)
    )
    return reduce(Losses.__add__, kinds, Losses(np.zeros(1), np.ones(1)))


def _narrowest_order(network: Network) -> list[str]:
    """An order of the terminals in which few at a time still have legs to come."""
    pairs = [{*leg.between} for leg in network.legs.values()]

    def width(taken: list[str]) -> int:
        return len({key for pair in pairs if pair - {*taken} for key in pair & {*taken}})

    def from_first(order: list[str]) -> Iterator[list[str]]:
        while rest := [key for key in network.terminals if key not in order]:
            yield (order := min(([*order, key] for key in rest), key=width))

    walks = (list(from_first([first])) for first in network.terminals)
    return min(walks, key=lambda walk: sum(4 ** width(order) for order in walk))[-1]
