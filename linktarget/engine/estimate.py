"""The usual design for a link of which only the outline is known."""

from linktarget.engine.dataset import Dataset
from linktarget.engine.design import Design, Stations
from linktarget.engine.queries import STATIONS
from linktarget.engine.validation import validate_design
from linktarget.engine.vocabulary import EquipmentClass, Laying


def onshore_twin(dataset: Dataset, subsea_cable: str) -> str | None:
    """Return the onshore cable with this one's current and, if the dataset has it, insulation."""
    subsea, key = dataset.equipment.get(subsea_cable), subsea_cable.replace("subsea", "onshore")
    is_ac = subsea and subsea.equipment_class is EquipmentClass.AC_SUBSEA_CABLE
    kind = EquipmentClass.AC_ONSHORE_CABLE if is_ac else EquipmentClass.HVDC_ONSHORE_CABLE
    twin = dataset.equipment.get(key)
    is_usable = twin and not twin.retired and twin.equipment_class is kind
    return key if is_usable else dataset.usual_entry(kind)


def outline_design(
    dataset: Dataset,
    *,
    arrangement: str,
    capacity_mw: float,
    subsea_cable: str,
    subsea_km: float,
    onshore_km: float | None,
    onshore_b_km: float | None = None,
    laying: Laying = Laying.SPACED,
    voltage_kv: float | None = None,
    stations: Stations | None = None,
) -> Design:
    """A design with a converter at each station and a transformer for each of its poles.

    With `onshore_b_km` there is an onshore section at each end, and `onshore_km` is station A's.
    """
    onshore_cable = onshore_twin(dataset, subsea_cable)
    transformers = STATIONS * dataset.all_arrangements[arrangement].layout.poles
    plant = [
        {"name": f"{kind.label}s", "equipment": dataset.usual_entry(kind), "units": units}
        for kind, units in (
            (EquipmentClass.CONVERTER, STATIONS),
            (EquipmentClass.TRANSFORMER, transformers),
        )
    ]
    subsea = ("Subsea cable", subsea_cable, subsea_km)
    sections = [subsea, ("Onshore cable", onshore_cable, onshore_km or 0)]
    if onshore_b_km is not None:
        sections = [
            ("Onshore cable A", onshore_cable, onshore_km or 0),
            subsea,
            ("Onshore cable B", onshore_cable, onshore_b_km),
        ]
    cables = [
        {"name": name, "equipment": equipment, "length_km": length_km, "laying": laying}
        for name, equipment, length_km in sections
        if length_km
    ]
    return validate_design(
        {
            "name": "Quick estimate",
            "dataset": dataset,
            "arrangement": arrangement,
            "capacity_mw": capacity_mw,
            "items": [*plant, *cables],
            "voltage_kv": voltage_kv,
            "stations": stations,
        }
    )
