"""The few facts from which the usual design is built."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, ClassVar

from django import forms

from linktarget.engine.dataset import Dataset
from linktarget.engine.design import Design, Station, Stations
from linktarget.engine.estimate import outline_design
from linktarget.engine.quantities import (
    LIKELY_CAPACITY,
    LIKELY_ONSHORE_KM,
    LIKELY_SUBSEA_KM,
    LIKELY_VOLTAGE_KV,
)
from linktarget.engine.vocabulary import EquipmentClass, Laying
from web.forms import NameField, NumberField, set_choices

_TYPICAL_AMOUNTS = {"capacity_mw": "1000", "subsea_km": "200", "onshore_km": "10"}


class OutlineForm(forms.Form):
    arrangement = forms.ChoiceField(label="Arrangement")
    capacity_mw = NumberField(
        label="Capacity (MW)", unit="MW", min_value=0.001, likely=LIKELY_CAPACITY
    )
    subsea_cable = forms.ChoiceField(label="Cable type")
    subsea_km = NumberField(
        label="Subsea length (km)", unit="km", max_value=10_000, likely=LIKELY_SUBSEA_KM
    )
    onshore_km = NumberField(
        label="Onshore length (km)",
        unit="km",
        max_value=10_000,
        likely=LIKELY_ONSHORE_KM,
        required=False,
    )

    def __init__(self, data: Mapping[str, Any] | None, dataset: Dataset, **options: Any) -> None:
        super().__init__(data, **options)
        self.dataset = dataset
        set_choices(self, **_choices(dataset))

    def design(self) -> Design:
        return outline_design(self.dataset, **self._facts())

    def _facts(self) -> dict[str, Any]:
        facts = {name: self.cleaned_data[name] for name in OutlineForm.base_fields}
        # "65 + 75" is a section at each end.
        terms = str(self["onshore_km"].data or "").strip().removeprefix("=").split("+")
        if len(terms) == 2 and all(map(str.strip, terms)):
            with suppress(forms.ValidationError):
                ends = [self.fields["onshore_km"].clean(term) for term in terms]
                facts["onshore_km"], facts["onshore_b_km"] = ends
        return facts


def _choices(dataset: Dataset) -> dict[str, list[tuple[str, str]]]:
    return {
        "arrangement": [(key, a.name) for key, a in dataset.arrangements.items() if not a.retired],
        "subsea_cable": [
            (key, entry.name)
            for key, entry in dataset.equipment.items()
            if entry.equipment_class is EquipmentClass.HVDC_SUBSEA_CABLE and not entry.retired
        ],
    }


def facts_in(query: Mapping[str, Any]) -> dict[str, str]:
    return {name: query[name] for name in OutlineForm.base_fields if name in query}


class EstimateForm(OutlineForm):
    def __init__(self, query: Mapping[str, Any], dataset: Dataset) -> None:
        """With no query it holds a typical link, so that the page opens with a result."""
        first = {name: found[0][0] if found else "" for name, found in _choices(dataset).items()}
        super().__init__(facts_in(query) or first | _TYPICAL_AMOUNTS, dataset)


class LinkForm(OutlineForm):
    """The estimate's facts, and those that name the link's ends."""

    title = "One HVDC link"
    about = "Two converter stations and the cable between them."
    layout: ClassVar[tuple[tuple[str, ...], ...]] = (
        ("arrangement", "capacity_mw", "voltage_kv"),
        ("subsea_cable", "laying", "subsea_km", "onshore_km"),
        ("station_a", "country_a", "station_b", "country_b"),
    )

    laying = forms.ChoiceField(
        label="Laying", choices=[(way, way.capitalize()) for way in Laying], required=False
    )
    voltage_kv = NumberField(
        label="Voltage (kV)",
        unit="kV",
        min_value=1,
        max_value=2000,
        likely=LIKELY_VOLTAGE_KV,
        required=False,
    )
    station_a = NameField(label="Station A", required=False)
    country_a = NameField(label="Country A", required=False)
    station_b = NameField(label="Station B", required=False)
    country_b = NameField(label="Country B", required=False)

    def __init__(self, data: Mapping[str, Any] | None, dataset: Dataset, **options: Any) -> None:
        """Nothing is chosen at first: a choice that nobody made is the easiest to get wrong."""
        super().__init__(data, dataset, **options)
        set_choices(self, **{k: [("", "Choose…"), *v] for k, v in _choices(dataset).items()})

    @property
    def is_blank(self) -> bool:
        return not self.differs_from({})

    def differs_from(self, filled_in: Mapping[str, str]) -> bool:
        """Return whether someone has typed or chosen more than the page was filled in with."""
        typed = ((f.name, str(f.data or "").strip()) for f in self if f.name != "laying")
        return any(text not in ("", filled_in.get(name)) for name, text in typed)

    @property
    def rows(self) -> list[list[forms.BoundField]]:
        return [[self[name] for name in row] for row in self.layout]

    @property
    def chosen_laying(self) -> Laying:
        return Laying(self.cleaned_data["laying"] or Laying.SPACED)

    @property
    def stations(self) -> Stations:
        given = self.cleaned_data
        a, b = (Station(name=given[f"station_{x}"], country=given[f"country_{x}"]) for x in "ab")
        return Stations(a=a, b=b)

    def _facts(self) -> dict[str, Any]:
        named = {"voltage_kv": self.cleaned_data["voltage_kv"], "stations": self.stations}
        return super()._facts() | named | {"laying": self.chosen_laying}
