"""Reads the editor's cells. This is the one place where its text becomes numbers."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from linktarget.engine.dataset import Dataset
from linktarget.engine.errors import KeyPath, Problem
from linktarget.engine.matching import RowIds
from linktarget.engine.quantities import (
    LIKELY_CAPACITY,
    LIKELY_ONSHORE_KM,
    LIKELY_SUBSEA_KM,
    LIKELY_VOLTAGE_KV,
    QUANTITIES,
)
from linktarget.engine.typed_numbers import Range, read_typed
from linktarget.engine.vocabulary import MaintenanceCase

_UNITS = {name: quantity.unit for name, quantity in QUANTITIES.items()} | {
    "units": "units",
    "capacity_mw": "MW",
    "capacity_mva": "MVA",
    "voltage_kv": "kV",
    **dict.fromkeys(map(str, MaintenanceCase), "hours"),
}
_LIKELY = {
    "capacity_mw": LIKELY_CAPACITY,
    "capacity_mva": LIKELY_CAPACITY,
    "voltage_kv": LIKELY_VOLTAGE_KV,
}
_MULTIPLIED = "The length is the route's, once, however many cables lie along it."


@dataclass
class CellReadings:
    """`notes` say how a cell was read, where that was not plain."""

    notes: list[Problem] = field(default_factory=list)
    faults: list[Problem] = field(default_factory=list)


def read_cells(document: dict[str, Any], dataset: Dataset) -> CellReadings:
    """Puts each typed number in its text's place. What has the wrong shape is left as it is."""
    readings = CellReadings()
    for path, part in _parts(document):
        for name, text in part.items():
            if name not in _UNITS or not isinstance(text, str) or not text.strip():
                continue
            is_length = name == "length_km"
            likely = _likely_km(part, document, dataset) if is_length else _LIKELY.get(name)
            try:
                read = read_typed(text, unit=_UNITS[name], likely=likely, is_whole=name == "units")
            except ValueError as error:
                readings.faults.append(Problem(str(error), (*path, name)))
                continue
            part[name] = read.value
            if read.note:
                aside = f" {_MULTIPLIED}" if is_length and set(text) & set("*×") else ""
                readings.notes.append(Problem(f"{read.note}.{aside}", (*path, name)))
    return readings


def take_ids(document: dict[str, Any]) -> RowIds | None:
    """Remove each row's `id` from the document, and return them, or None if no row has one."""

    def ids_in(parent: object, key: str) -> list[object]:
        return [row.pop("id") for _, row in _children(parent, key) if "id" in row]

    entries = ((key, ids_in(own, "components")) for key, own in _children(document, "equipment"))
    components, items = {key: ids for key, ids in entries if ids}, ids_in(document, "items")
    return RowIds.read({"items": items, "components": components}) if items else None


def _children(parent: object, key: str) -> list[tuple[str | int, dict[str, Any]]]:
    found = parent.get(key) if isinstance(parent, dict) else None
    pairs = (
        found.items()
        if isinstance(found, dict)
        else enumerate(found if type(found) is list else ())
    )
    return [(step, child) for step, child in pairs if isinstance(child, dict)]


def _parts(document: dict[str, Any]) -> Iterator[tuple[KeyPath, dict[str, Any]]]:
    yield (), document
    for index, item in _children(document, "items"):
        yield ("items", index), item
    for key, entry in _children(document, "equipment"):
        yield ("equipment", key), entry
        for index, component in _children(entry, "components"):
            yield ("equipment", key, "components", index), component
    if isinstance(plan := document.get("maintenance"), dict):
        yield ("maintenance",), plan
        if isinstance(hours := plan.get("hours"), dict):
            yield ("maintenance", "hours"), hours
    for table in ("terminals", "legs", "transfers"):
        for step, row in _children(document.get("network"), table):
            yield ("network", table, step), row


def _likely_km(item: dict[str, Any], document: dict[str, Any], dataset: Dataset) -> Range:
    key, entries = str(item.get("equipment")), document.get("equipment")
    own = entries.get(key) if isinstance(entries, dict) else None
    own = own if isinstance(own, dict) else {}
    standard = dataset.equipment.get(str(own.get("based_on", key)))
    kind = standard.equipment_class if standard else str(own.get("class"))
    return LIKELY_ONSHORE_KM if "onshore" in kind else LIKELY_SUBSEA_KM
