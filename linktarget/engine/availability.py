"""A design's availability in one sensitivity case, with its working."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import fsum
from typing import Self

from linktarget.engine import formulae
from linktarget.engine.design import Case, Design, Item, all_cases
from linktarget.engine.flows import PlaceInTransfer, TransferFlow
from linktarget.engine.inputs import Inputs, item_inputs, maintenance_inputs
from linktarget.engine.units import HOURS_PER_DAY
from linktarget.engine.vocabulary import EquipmentClass


@dataclass(frozen=True, slots=True)
class Outage:
    """Like units that go out in one way: an item, a converter's component, or maintenance.

    In a network, the available capacity among `inputs` is that of the outage's `place`, and
    `share_lost` is a share of the transfer.
    """

    name: str
    units: int
    per_year: float
    duration_days: float
    share_lost: float
    inputs: Inputs
    place: PlaceInTransfer | None = None

    @property
    def kept_pct(self) -> float:
        """What is left of the outage's own place, which for a plain link is the whole link."""
        return self.inputs["available_capacity_pct"].value

    @property
    def available_capacity_pct(self) -> float:
        return self.place.available_pct(self.kept_pct) if self.place else self.kept_pct

    def at(self, place: PlaceInTransfer | None) -> Self:
        """Return the outage as it bears on a transfer through this place."""
        if place is None:
            return self
        return replace(self, place=place, share_lost=1 - place.available_pct(self.kept_pct) / 100)

    @property
    def unavailability_pct(self) -> float:
        share = formulae.outage_share(
            failures_per_year=self.per_year,
            mttr_days=self.duration_days,
            share_lost=self.share_lost,
        )
        return 100 * self.units * share

    @classmethod
    def from_inputs(cls, name: str, inputs: Inputs) -> Self:
        values = {role: given.value for role, given in inputs.items()}
        return cls(
            name=name,
            units=round(values.get("units", 1) * values.get("component_units", 1)),
            per_year=_outages_per_year(values) * values.get("rate_factor", 1),
            duration_days=_duration_days(values),
            share_lost=1 - values["available_capacity_pct"] / 100,
            inputs=inputs,
        )


def _outages_per_year(values: Mapping[str, float]) -> float:
    if "length_km" in values:
        return formulae.cable_failures_per_year(
            length_km=values["length_km"],
            internal_per_km_year=values["internal_failures_per_km_year"],
            external_per_km_year=values["external_failures_per_km_year"],
            burial_factor=values.get("burial_factor", 1),
        )
    return values["outages_per_year" if "outages_per_year" in values else "failures_per_year"]


def _duration_days(values: Mapping[str, float]) -> float:
    if "mttr_days" in values:
        return values["mttr_days"]
    if "on_site_share_pct" in values:
        return formulae.split_mttr_days(
            on_site_share_pct=values["on_site_share_pct"],
            on_site_days=values["on_site_mttr_days"],
            workshop_days=values["workshop_mttr_days"],
        )
    return values["hours" if "hours" in values else "mttr_hours"] / HOURS_PER_DAY


@dataclass(frozen=True, slots=True)
class ItemResult:
    item: Item
    equipment_class: EquipmentClass
    outages: tuple[Outage, ...]

    @property
    def unavailability_pct(self) -> float:
        return fsum(outage.unavailability_pct for outage in self.outages)

    @property
    def failures_per_year(self) -> float:
        """For one unit of the item, all its components together."""
        return fsum(_per_item_unit(outage) for outage in self.outages)

    @property
    def mttr_days(self) -> float:
        """Over components, the mean weighted by how often each fails."""
        if len(self.outages) == 1 or not self.failures_per_year:
            return self.outages[0].duration_days
        days = fsum(_per_item_unit(outage) * outage.duration_days for outage in self.outages)
        return days / self.failures_per_year

    @property
    def available_capacity_pct(self) -> float:
        return self._mean_pct([outage.available_capacity_pct for outage in self.outages])

    @property
    def kept_pct(self) -> float:
        """What is left of the item's own place, which for a plain link is the whole link."""
        return self._mean_pct([outage.kept_pct for outage in self.outages])

    def _mean_pct(self, capacities: list[float]) -> float:
        """Over components, the mean weighted by how long each is out."""
        days = [_per_item_unit(outage) * outage.duration_days for outage in self.outages]
        if len(self.outages) == 1 or not any(days):
            return capacities[0]
        return fsum(d * pct for d, pct in zip(days, capacities, strict=True)) / fsum(days)

    def in_transfer(self, transfer: TransferFlow) -> Self:
        place = PlaceInTransfer(transfer, self.item.at)
        return replace(self, outages=tuple(outage.at(place) for outage in self.outages))


def _per_item_unit(outage: Outage) -> float:
    components = outage.inputs.get("component_units")
    return outage.per_year * (components.value if components else 1)


@dataclass(frozen=True, slots=True)
class Result:
    case: Case
    items: tuple[ItemResult, ...]
    maintenance: Outage

    @property
    def unplanned_unavailability_pct(self) -> float:
        return fsum(item.unavailability_pct for item in self.items)

    @property
    def planned_unavailability_pct(self) -> float:
        return self.maintenance.unavailability_pct

    @property
    def availability_pct(self) -> float:
        return 100 - self.unplanned_unavailability_pct - self.planned_unavailability_pct

    def in_transfer(self, transfer: TransferFlow) -> Self:
        """Return the same case for one of a network's transfers. Maintenance costs all alike."""
        return replace(self, items=tuple(item.in_transfer(transfer) for item in self.items))


def calculate_item(design: Design, item: Item, case: Case, index: int = 0) -> ItemResult:
    """One item's failures a year, MTTR in days and unavailability in percent, in `case`.

    GHD (2016), section 3.1. `index` is its place in the design, for the paths of its inputs.
    In a network, the unavailability is the first transfer's.
    """
    found = _item_at_its_place(design, item, case, index)
    return found.in_transfer(design.flows[0]) if design.network else found


def _item_at_its_place(design: Design, item: Item, case: Case, index: int) -> ItemResult:
    ways = item_inputs(design, item, index, case)
    outages = tuple(Outage.from_inputs(name, inputs) for name, inputs in ways)
    return ItemResult(item, design.class_of(item.equipment), outages)


def calculate_maintenance(design: Design, case: Case) -> Outage:
    """The planned outage in `case`, with its unavailability in percent. GHD (2016), section 3.6."""
    return Outage.from_inputs("Scheduled maintenance", maintenance_inputs(design, case))


def calculate(design: Design, case: Case | None = None) -> Result:
    """Availability and each item's unavailability, in percent and unrounded.

    `case` is by default the base case. A network's result is its first transfer's.
    GHD (2016), section 3.1.
    """
    case = case or Case()
    items = (_item_at_its_place(design, item, case, n) for n, item in enumerate(design.items))
    result = Result(case, tuple(items), calculate_maintenance(design, case))
    return result.in_transfer(design.flows[0]) if design.network else result


def calculate_cases(design: Design) -> dict[Case, Result]:
    """The result in each of the 18 cases of GHD (2016), B.2.3.

    Items answer to weather and converter alone, so six passes are enough.
    """
    results: dict[Case, Result] = {}
    for case in all_cases():
        twin = results.get(Case(weather=case.weather, converter=case.converter))
        results[case] = (
            Result(case, twin.items, calculate_maintenance(design, case))
            if twin
            else calculate(design, case)
        )
    return results


def target_pct(design: Design) -> float:
    """The base case's availability in percent, to two decimals, as in GHD (2016), Table 13."""
    return formulae.round_target_pct(calculate(design).availability_pct)
