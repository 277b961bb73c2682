"""What the supporting studies take from a design: its rating, and its outages in the base case."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import combinations
from math import fsum
from typing import Self

from linktarget.engine.availability import Outage, Result, calculate
from linktarget.engine.design import Design
from linktarget.engine.studies.redundancy.formulae import Outages, in_parallel, in_series
from linktarget.engine.units import HOURS_PER_DAY

_MOST_LOST_TOGETHER = 3


@dataclass(frozen=True)
class LinkPart:
    """Like units that go out in one way. The rate is one unit's."""

    name: str
    units: int
    failures_per_year: float
    mttr_hours: float
    share_lost: float
    length_km: float | None = None

    @property
    def outages(self) -> Outages:
        """Those of all its units together."""
        return Outages(self.units * self.failures_per_year, self.mttr_hours)


@dataclass(frozen=True)
class LinkFigures:
    """A rating in MVA counts as MW. `faults` leaves out what never takes any capacity.

    A network's are those of its first transfer. It also has each of its `places` by key, as if
    that were a link, and names the sets of places whose loss together stops the transfer (`cuts`)
    or leaves it short of its rating (`shortfalls`).
    """

    rating_mw: float
    poles: int
    faults: tuple[LinkPart, ...]
    maintenance: LinkPart
    places: Mapping[str, "LinkFigures"] = field(default_factory=dict)
    cuts: tuple[tuple[str, ...], ...] = ()
    shortfalls: tuple[tuple[str, ...], ...] = ()

    @classmethod
    def of(cls, design: Design) -> Self:
        base = calculate(design)
        faults = (
            _part(outage, found.item.name, found.item.length_km)
            for found in base.items
            for outage in found.outages
            if outage.unavailability_pct
        )
        link = cls(design.capacity, design.layout.poles, tuple(faults), _part(base.maintenance))
        return link._with_places(design, base) if design.network else link

    def _with_places(self, design: Design, base: Result) -> Self:
        flow, faults = design.flows[0], defaultdict(list)
        for found in base.items:
            for outage in found.outages:
                own = replace(outage, share_lost=1 - outage.kept_pct / 100)
                if own.unavailability_pct:
                    faults[found.item.at].append(_part(own, found.item.name, found.item.length_km))
        places = {key: replace(self, faults=tuple(own)) for key, own in faults.items()}
        losable = {key for key, place in places.items() if place.total_losses()}
        short = {
            lost
            for cut in flow.cuts
            for size in range(1, _MOST_LOST_TOGETHER + 1)
            for lost in combinations([key for key in cut if key in losable], size)
            if fsum(flow.ratings_mw[key] for key in cut if key not in lost) < flow.capacity_mw
        }
        least = (lost for lost in sorted(short) if not any({*each} < {*lost} for each in short))
        cuts = tuple(cut for cut in flow.cuts if losable >= {*cut})
        return replace(self, places=places, cuts=cuts, shortfalls=tuple(least))

    def is_pole_fault(self, part: LinkPart) -> bool:
        return self.poles == 2 and part.share_lost == 0.5

    def total_losses(self) -> list[Outages]:
        """Each way to lose the whole link: one fault or, on a bipole, one on each pole at once.

        In a network, each is the loss of all the places of one cut.
        """
        if self.places:
            lost = {key: in_series(place.total_losses()) for key, place in self.places.items()}
            return [in_parallel([lost[key] for key in cut]) for cut in self.cuts]
        halves = [part.outages for part in self.faults if self.is_pole_fault(part)]
        pole = [Outages(rate / 2, mttr_hours) for rate, mttr_hours in halves]
        overlaps = [in_parallel([first, second]) for first in pole for second in pole]
        return [part.outages for part in self.faults if part.share_lost == 1] + overlaps

    def lasting_loss(self) -> Outages:
        """The losses of the whole link that last a day or more, or all if none is so long."""
        losses = self.total_losses()
        return in_series([loss for loss in losses if loss.mttr_hours >= HOURS_PER_DAY] or losses)


def rounded(value: float) -> float:
    """The value to six figures, for a form that people will read."""
    return float(f"{value:.6g}")


def _part(outage: Outage, item_name: str = "", length_km: float | None = None) -> LinkPart:
    return LinkPart(
        name=": ".join(filter(None, (item_name, outage.name))),
        units=outage.units,
        failures_per_year=outage.per_year,
        mttr_hours=outage.duration_days * HOURS_PER_DAY,
        share_lost=outage.share_lost,
        length_km=length_km,
    )
