"""The few facts from which each usual network is built."""

from collections.abc import Mapping
from functools import partial
from typing import Any, ClassVar

from linktarget.engine.dataset import Dataset
from linktarget.engine.design import Design
from linktarget.engine.network import MOST_LEGS
from linktarget.engine.network_outlines import Route, ac_design, hybrid_design, twin_design
from linktarget.engine.quantities import LIKELY_CAPACITY, LIKELY_ONSHORE_KM, LIKELY_SUBSEA_KM
from linktarget.engine.vocabulary import EquipmentClass
from projects.outline_forms import LinkForm
from web.forms import NameField, NumberField, set_choices

_Rating = partial(NumberField, unit="MW", min_value=0.001, likely=LIKELY_CAPACITY)
_Length = partial(NumberField, unit="km", max_value=10_000)
_ENDS = ("station_a", "country_a", "station_b", "country_b")


class _NetworkForm(LinkForm):
    labels: ClassVar[Mapping[str, str]] = {}

    def __init__(self, data: Mapping[str, Any] | None, dataset: Dataset, **options: Any) -> None:
        super().__init__(data, dataset, **options)
        self.fields = {name: self.fields[name] for row in self.layout for name in row}
        for name, label in self.labels.items():
            self.fields[name].label = label

    def design(self) -> Design:
        voltage_kv = self.cleaned_data["voltage_kv"]
        return self._network().model_copy(update={"voltage_kv": voltage_kv})

    def _network(self) -> Design:
        raise NotImplementedError

    def _route(self, end: str = "") -> Route:
        given = self.cleaned_data
        lengths_km = given[f"subsea{end}_km"], given[f"onshore{end}_km"]
        return Route(given["subsea_cable"], *lengths_km, self.chosen_laying)


class TwinForm(_NetworkForm):
    title = "Twin circuits"
    about = "Two like HVDC links side by side. Each carries half of the capacity."
    labels = {"capacity_mw": "Capacity of both (MW)", "arrangement": "Arrangement of each"}

    def _network(self) -> Design:
        rated = {name: self.cleaned_data[name] for name in ("arrangement", "capacity_mw")}
        return twin_design(self.dataset, **rated, route=self._route(), stations=self.stations)


class AcForm(_NetworkForm):
    title = "AC link"
    about = "Like AC circuits in parallel. With one out, the others carry what they can."
    layout = (
        ("capacity_mw", "circuits", "circuit_mw", "voltage_kv"),
        ("subsea_cable", "laying", "subsea_km", "onshore_km"),
        _ENDS,
    )

    circuits = NumberField(label="Circuits", whole=True, min_value=1, max_value=MOST_LEGS)
    circuit_mw = _Rating(label="Rating of each (MW)")

    def __init__(self, data: Mapping[str, Any] | None, dataset: Dataset, **options: Any) -> None:
        super().__init__(data, dataset, **options)
        cables = (
            (key, entry.name)
            for key, entry in dataset.equipment.items()
            if entry.equipment_class is EquipmentClass.AC_SUBSEA_CABLE and not entry.retired
        )
        set_choices(self, subsea_cable=[("", "Choose…"), *cables])

    def _network(self) -> Design:
        rated = {
            name: self.cleaned_data[name] for name in ("capacity_mw", "circuits", "circuit_mw")
        }
        return ac_design(self.dataset, **rated, route=self._route(), stations=self.stations)


class HybridForm(_NetworkForm):
    title = "Offshore hybrid"
    about = "An HVDC link from station A to station B, by way of a wind farm's platform."
    layout = (
        ("arrangement", "capacity_mw", "b_capacity_mw", "voltage_kv"),
        ("subsea_cable", "laying", "platform_name", "platform_mw"),
        ("station_a", "country_a", "subsea_km", "onshore_km"),
        ("station_b", "country_b", "subsea_b_km", "onshore_b_km"),
    )
    labels = {
        "capacity_mw": "Capacity, A to B (MW)",
        "subsea_km": "Subsea, A to platform (km)",
        "onshore_km": "Onshore at A (km)",
    }

    platform_name = NameField(label="Platform", required=False, max_length=80)
    platform_mw = _Rating(label="Wind farm's rating (MW)")
    subsea_b_km = _Length(label="Subsea, platform to B (km)", likely=LIKELY_SUBSEA_KM)
    onshore_b_km = _Length(label="Onshore at B (km)", likely=LIKELY_ONSHORE_KM, required=False)
    b_capacity_mw = _Rating(label="B's rating, if larger (MW)", required=False)

    def _network(self) -> Design:
        names = ("arrangement", "capacity_mw", "platform_mw", "b_capacity_mw", "platform_name")
        return hybrid_design(
            self.dataset,
            **{name: self.cleaned_data[name] for name in names},
            route_a=self._route(),
            route_b=self._route("_b"),
            stations=self.stations,
        )


# By the `kind` in the page's address.
LINK_FORMS: dict[str, type[LinkForm]] = {
    "": LinkForm,
    "twin": TwinForm,
    "ac": AcForm,
    "hybrid": HybridForm,
}
