"""The greatest flow of each of a network's transfers, with nothing out and with one unit out.

The greatest flow equals the weakest cut (Ford and Fulkerson, 1956), and ten terminals have at most
1,024 cuts. They are listed once, and then serve every outage. SciPy's `maximum_flow` takes whole
numbers alone, and one state at a time.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from math import fsum, inf
from typing import NamedTuple

from linktarget.engine.errors import Problem
from linktarget.engine.network import Network
from linktarget.engine.numbers import show_number

# Ratings that differ by less than this share are equal but for rounding.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class TransferFlow:
    """What limits one transfer. All ratings and flows are in the design's unit, MW or MVA.

    Each of `cuts` is a set of places whose loss stops the transfer, and has no place to spare.
    `without_mw` has, for each place in a cut, the least that the rest of such a cut carries.
    """

    name: str
    destination: str
    capacity_mw: float
    greatest_mw: float
    ratings_mw: Mapping[str, float]
    cuts: tuple[tuple[str, ...], ...]
    without_mw: Mapping[str, float]

    def flow_mw(self, place: str, kept_pct: float) -> float:
        """Return what is carried while one place keeps this percentage of its own rating."""
        limited_mw = self.without_mw.get(place, inf) + self.ratings_mw[place] * kept_pct / 100
        return min(self.capacity_mw, limited_mw)


class PlaceInTransfer(NamedTuple):
    """A terminal or a leg, as one transfer depends on it."""

    transfer: TransferFlow
    key: str

    def available_pct(self, kept_pct: float) -> float:
        """Return the transfer's available capacity while the place keeps `kept_pct` of its own."""
        return 100 * self.transfer.flow_mw(self.key, kept_pct) / self.transfer.capacity_mw


def transfer_flows(network: Network, first_capacity_mw: float) -> tuple[TransferFlow, ...]:
    """Return each transfer's flows. The first transfer has the design's rating."""
    return _flows(network.model_dump_json(), first_capacity_mw)


@lru_cache(maxsize=64)
def _flows(network_json: str, first_capacity_mw: float) -> tuple[TransferFlow, ...]:
    network = Network.model_validate_json(network_json)
    ratings = {key: place.capacity_mw for key, place in network.places.items()}
    legs = tuple((key, *leg.between) for key, leg in network.legs.items())
    flows = []
    for index, transfer in enumerate(network.transfers):
        cuts = _minimal_cuts(tuple(network.terminals), legs, transfer.sources, transfer.sinks)
        greatest_mw = min(fsum(ratings[key] for key in cut) for cut in cuts)
        without_mw: dict[str, float] = {}
        for cut in cuts:
            for key in cut:
                rest_mw = fsum(ratings[other] for other in cut if other != key)
                without_mw[key] = min(rest_mw, without_mw.get(key, inf))
        capacity_mw = (transfer.capacity_mw or greatest_mw) if index else first_capacity_mw
        named = transfer.name, network.names_of(transfer.sinks)
        flows.append(TransferFlow(*named, capacity_mw, greatest_mw, ratings, cuts, without_mw))
    return tuple(flows)


@lru_cache(maxsize=256)
def _minimal_cuts(
    terminals: tuple[str, ...],
    legs: tuple[tuple[str, ...], ...],
    sources: tuple[str, ...],
    sinks: tuple[str, ...],
) -> tuple[tuple[str, ...], ...]:
    """Part the terminals in every way into a sending side and a receiving side.

    A cut is the legs between the sides, and each source or sink that is on the wrong one. Sets
    are held as bits.
    """
    places = [*terminals, *(key for key, *_ in legs)]
    bit = {key: 1 << index for index, key in enumerate(places)}
    sending, receiving = (sum(bit[key] for key in keys) for keys in (sources, sinks))
    joins = [(bit[key], bit[first] | bit[second]) for key, first, second in legs]
    cuts = {
        sending & ~side
        | receiving & side
        | sum(leg for leg, ends in joins if 0 < side & ends < ends)
        for side in range(1 << len(terminals))
    }
    minimal: list[int] = []
    for cut in sorted(cuts):  # A subset is a smaller number, so it comes first.
        if not any(cut & smaller == smaller for smaller in minimal):
            minimal.append(cut)
    return tuple(tuple(key for key in places if cut & bit[key]) for cut in minimal)


def flow_problems(network: Network, first_capacity_mw: float, unit: str) -> Iterator[Problem]:
    """Yield each transfer that has no path, or a rating above its flow with nothing out."""
    for index, flow in enumerate(transfer_flows(network, first_capacity_mw)):
        transfer, path = network.transfers[index], ("network", "transfers", index)
        if not flow.greatest_mw:
            ends = f"{network.names_of(transfer.sources)} to {flow.destination}"
            yield Problem(f"No path leads from {ends}. Add a leg, or change the ends.", path)
        elif flow.capacity_mw > flow.greatest_mw * (1 + _ROUNDING):
            weakest = min(flow.cuts, key=lambda cut: fsum(flow.ratings_mw[key] for key in cut))
            greatest = f"{show_number(flow.greatest_mw)} {unit}"
            yield Problem(
                f"The rating of {show_number(flow.capacity_mw)} {unit} is above the {greatest} "
                f"that '{flow.name}' can carry, which is limited by {network.names_of(weakest)}. "
                f"Write {greatest} or less, or raise that limit.",
                (*path, "capacity_mw") if index else (f"capacity_{unit.lower()}",),
            )
        elif transfer.capacity_mw not in (None, flow.capacity_mw):
            message = "The first transfer has the design's rating. Remove this one."
            yield Problem(message, (*path, "capacity_mw"))
