"""What each of the model's quantities is called, and its unit."""

from typing import NamedTuple

from linktarget.engine.dataset import Dataset
from linktarget.engine.errors import KeyPath


class Quantity(NamedTuple):
    label: str
    unit: str


QUANTITIES = {
    "units": Quantity("Units", ""),
    "length_km": Quantity("Circuit length", "km"),
    "failures_per_year": Quantity("Failure rate", "a year"),
    "external_failures_per_km_year": Quantity("External failure rate", "per km-year"),
    "internal_failures_per_km_year": Quantity("Internal failure rate", "per km-year"),
    "mttr_hours": Quantity("MTTR", "hours"),
    "mttr_days": Quantity("MTTR", "days"),
    "mttr_high_days": Quantity("High MTTR", "days"),
    "on_site_share_pct": Quantity("Share repaired on site", "%"),
    "on_site_mttr_days": Quantity("On-site MTTR", "days"),
    "workshop_mttr_days": Quantity("Workshop MTTR", "days"),
    "available_capacity_pct": Quantity("Available capacity", "%"),
    "station_pct": Quantity("Available capacity, station equipment out", "%"),
    "hvdc_spaced_pct": Quantity("Available capacity, spaced HVDC cable out", "%"),
    "hvdc_bundled_pct": Quantity("Available capacity, bundled HVDC cable out", "%"),
    "ac_cable_pct": Quantity("Available capacity, AC cable out", "%"),
    "maintenance_pct": Quantity("Available capacity in maintenance", "%"),
    "best": Quantity("Best case", "factor"),
    "base": Quantity("Base case", "factor"),
    "worst": Quantity("Worst case", "factor"),
    "low": Quantity("Low", "factor"),
    "average": Quantity("Average", "factor"),
    "high": Quantity("High", "factor"),
    "standard": Quantity("Standard", "factor"),
    "unburied": Quantity("Unburied", "factor"),
    "deep": Quantity("Deep", "factor"),
    "outages_per_year": Quantity("Outages", "a year"),
    "least_outages_per_year": Quantity("Outages, less frequent case", "a year"),
    "most_outages_per_year": Quantity("Outages, more frequent case", "a year"),
    "least_hours": Quantity("Least duration", "hours"),
    "base_hours": Quantity("Base duration", "hours"),
    "most_hours": Quantity("Most duration", "hours"),
    "band_pct": Quantity("Band", "%"),
    "minimum_pct": Quantity("Minimum availability", "%"),
}

SECTIONS = {
    "converter_factors": "Converter outage factor",
    "failure_rate_factors": "Cable failure-rate factor",
    "burial_factors": "Burial factor",
    "maintenance": "Maintenance",
    "cap_and_floor": "Cap and floor",
}

# What is within reason for a real link. These settle "1,400", and refuse nothing.
LIKELY_CAPACITY = (10, 9_999)
LIKELY_VOLTAGE_KV = (10, 2_000)
LIKELY_SUBSEA_KM = (0, 4_000)
LIKELY_ONSHORE_KM = (0, 999)


def subject_of(dataset: Dataset, path: KeyPath) -> str:
    """The entry, component, arrangement or table that the figure at `path` belongs to."""
    match path:
        case ("equipment", str(key), "components", int(index), _):
            entry = dataset.equipment[key]
            return f"{entry.name}, {entry.components[index].name}"
        case ("equipment", str(key), _):
            return dataset.equipment[key].name
        case ("arrangements", str(key), _):
            return dataset.all_arrangements[key].name
    return SECTIONS[str(path[0])]


def describe_figure(dataset: Dataset, path: KeyPath) -> Quantity:
    """A figure's full name, such as "HVDC converter: MTTR", and its unit."""
    label, unit = QUANTITIES[str(path[-1])]
    return Quantity(f"{subject_of(dataset, path)}: {label}", unit)
