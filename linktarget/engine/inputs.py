"""Looks up the values behind each item, and keeps where each came from."""

from collections.abc import Sequence
from typing import NamedTuple

from linktarget.engine.dataset import (
    CABLE_QUANTITIES,
    PLANT_QUANTITIES,
    REPAIR_SPLIT,
    Component,
    Figure,
)
from linktarget.engine.design import Case, Design, Item, MaintenanceOutages, OwnComponent
from linktarget.engine.errors import KeyPath
from linktarget.engine.quantities import QUANTITIES, SECTIONS
from linktarget.engine.vocabulary import EquipmentClass, Laying, RepairTime, Weather

# The statuses of values that the design states, beside the three that a dataset's values have.
DESIGN_FACT = "design"
PROJECT_SPECIFIC = "project-specific"


class Input(NamedTuple):
    """One number in a formula. `path` leads to it in the design, so it identifies it."""

    label: str
    value: float
    unit: str
    status: str
    source: str
    path: KeyPath


# The inputs of one formula, by the part that each plays in it.
Inputs = dict[str, Input]


def _cited(figure: Figure, *path: str | int) -> Input:
    label, unit = QUANTITIES[str(path[-1])]
    if unit == "factor":
        label, unit = f"{SECTIONS[str(path[0])]} ({path[-1]})", ""
    return Input(label, figure.value, unit, figure.status, figure.source, ("dataset", *path))


def _own(value: float, justification: str, *path: str | int, quantity: str = "") -> Input:
    label, unit = QUANTITIES[quantity or str(path[-1])]
    return Input(label, value, unit, PROJECT_SPECIFIC, justification or "Not yet justified", path)


def _stated(value: float, *path: str | int) -> Input:
    label, unit = QUANTITIES[str(path[-1])]
    return Input(label, value, unit, DESIGN_FACT, "The design", path)


def _factor(design: Design, section: str, choice: str) -> Input:
    return _cited(getattr(getattr(design.dataset, section), choice), section, str(choice))


def _arrangement_figure(design: Design, column: str) -> Input:
    figure = getattr(design.chosen_arrangement, column)
    return _cited(figure, "arrangements", design.arrangement, column)


def default_available_capacity(design: Design, item: Item) -> Input:
    """The percentage of capacity that the arrangement leaves with one unit of this item out.

    In a network it is a share of the rating of the item's place, and otherwise of the link's.
    """
    equipment_class = design.class_of(item.equipment)
    if not equipment_class.is_cable:
        return _arrangement_figure(design, "station_pct")
    if not equipment_class.is_hvdc_cable:
        return _arrangement_figure(design, "ac_cable_pct")
    spaced = item.laying is Laying.SPACED
    return _arrangement_figure(design, "hvdc_spaced_pct" if spaced else "hvdc_bundled_pct")


def entry_inputs(design: Design, key: str) -> Inputs:
    """An entry's overall figures, after an own entry has inherited what it does not give."""
    own = design.equipment.get(key)
    if own is None:
        figures = design.dataset.equipment[key].quantities()
        return {name: _cited(figure, "equipment", key, name) for name, figure in figures.items()}

    given = {
        name: _own(value, own.justification, "equipment", key, name)
        for name in dict.fromkeys(PLANT_QUANTITIES + CABLE_QUANTITIES)
        if (value := getattr(own, name)) is not None
    }
    inherited = entry_inputs(design, own.based_on) if own.based_on and not own.components else {}
    if design.class_of(key).is_cable:
        if not inherited and "mttr_days" in given:
            inherited = {"mttr_high_days": given["mttr_days"]}
    elif given.keys() & {"mttr_hours", "mttr_days"}:
        for name in ("mttr_hours", "mttr_days", *REPAIR_SPLIT):
            inherited.pop(name, None)
    return inherited | given


def component_inputs(design: Design, key: str) -> list[tuple[str, Inputs]]:
    """A converter's components by name, or nothing where it has overall figures."""
    own = design.equipment.get(key)
    if own is not None and not own.components:
        inherits = own.based_on and not entry_inputs(design, key)
        return component_inputs(design, own.based_on) if own.based_on and inherits else []

    parts = []
    components: Sequence[Component | OwnComponent] = (
        own or design.dataset.equipment[key]
    ).components
    for index, part in enumerate(components):
        path = ("equipment", key, "components", index)
        inputs = {"component_units": _stated(part.units, *path, "units")}
        for name in ("failures_per_year", "mttr_hours", "available_capacity_pct"):
            value = getattr(part, name)
            if isinstance(value, Figure):
                inputs[name] = _cited(value, *path, name)
            elif own and value is not None:
                inputs[name] = _own(value, own.justification, *path, name)
        parts.append((part.name, inputs))
    return parts


def item_inputs(design: Design, item: Item, index: int, case: Case) -> list[tuple[str, Inputs]]:
    """The inputs of each way in which the item fails: its components' names, or else ""."""
    equipment_class = design.class_of(item.equipment)
    shared = {"units": _stated(item.units, "items", index, "units")}
    if item.available_capacity_pct is None:
        capacity = default_available_capacity(design, item)
    else:
        path = ("items", index, "available_capacity_pct")
        capacity = _own(item.available_capacity_pct, item.justification, *path)

    if equipment_class is EquipmentClass.CONVERTER:
        shared["rate_factor"] = _factor(design, "converter_factors", case.converter)
        if components := component_inputs(design, item.equipment):
            default = {"available_capacity_pct": capacity}
            return [(name, shared | default | inputs) for name, inputs in components]

    inputs = shared | entry_inputs(design, item.equipment)
    if equipment_class.is_cable:
        inputs["length_km"] = _stated(item.length_km or 0, "items", index, "length_km")
        inputs["rate_factor"] = _factor(design, "failure_rate_factors", item.failure_rate)
        high_mttr = inputs.pop("mttr_high_days")
        if equipment_class.is_subsea:
            inputs["burial_factor"] = _factor(design, "burial_factors", item.burial)
            slow_repair = case.weather is Weather.WORST
        else:
            slow_repair = item.repair_time is RepairTime.HIGH
        if slow_repair:
            inputs["mttr_days"] = high_mttr
    return [("", inputs | {"available_capacity_pct": capacity})]


def maintenance_inputs(design: Design, case: Case) -> Inputs:
    """Outages a year, hours each and percent available, from the design or else its dataset."""
    own, standard = design.maintenance, design.dataset.maintenance
    frequency, duration = standard.frequency_key(case.maintenance), f"{case.maintenance}_hours"
    inputs = {
        "outages_per_year": _cited(getattr(standard, frequency), "maintenance", frequency),
        "hours": _cited(getattr(standard, duration), "maintenance", duration),
        "available_capacity_pct": _arrangement_figure(design, "maintenance_pct"),
    }
    if (outages := own.outages_in(case.maintenance)) is not None:
        path: KeyPath = ("maintenance", "outages_per_year")
        quantity = "outages_per_year"
        if isinstance(own.outages_per_year, MaintenanceOutages):
            path += (str(case.maintenance),)
            quantity = f"{case.maintenance}_{quantity}".removeprefix("base_")
        inputs["outages_per_year"] = _own(outages, own.justification, *path, quantity=quantity)
    if (kept_pct := own.available_capacity_pct) is not None:
        path = ("maintenance", "available_capacity_pct")
        inputs["available_capacity_pct"] = _own(kept_pct, own.justification, *path)
    if (hours := getattr(own.hours, case.maintenance)) is not None:
        path = ("maintenance", "hours", str(case.maintenance))
        inputs["hours"] = _own(hours, own.justification, *path, quantity=duration)
    return inputs
