"""Reads a row of the unplanned outage table as the sheet's own formulas do."""

from typing import Any

from linktarget.engine.design import Item
from linktarget.engine.errors import KeyPath
from linktarget.engine.vocabulary import EquipmentClass
from linktarget.formats.workbook.entries import Entries
from linktarget.formats.workbook.layout.cable import ARRANGEMENTS, CABLES, TECHNOLOGIES
from linktarget.formats.workbook.layout.converter import CONVERTERS
from linktarget.formats.workbook.layout.other import OTHERS
from linktarget.formats.workbook.layout.spec import word
from linktarget.formats.workbook.scanning import Line
from linktarget.formats.workbook.standard import DataSheets, is_same, justification_of, sentence

_DATABASES = {"Converter": CONVERTERS, "Cable": CABLES, "Other": OTHERS}
_COPIED = ("name", "units", "site", "at", "available_capacity_pct")


def read_item(
    line: Line, path: KeyPath, data: DataSheets, entries: Entries, arrangement: Line
) -> dict[str, Any]:
    """`arrangement` is the project's row in the table of arrangements."""
    data.locate(path, line)
    chosen = data.tables[_DATABASES[line.required("class")]].chosen(line, "equipment")
    item = {key: line[key] for key in _COPIED} | justification_of(line)
    if chosen.table.spec is CABLES:
        technology = data.tables[TECHNOLOGIES].chosen(chosen, "technology")
        item["equipment"] = entries.key_of(technology)
        kind = _class_of(item["equipment"], data, entries)
        item |= {"length_km": line["length_km"]} | _cable_options(chosen, kind, data)
        # A name that was left out stays what the user sees in the Equipment column.
        item["name"] = line["name"] or chosen["label"]
        laying = "bundled" if chosen["laying"] == "Bundled" else "spaced"
        column = f"hvdc_{laying}_pct" if kind.is_hvdc_cable else "ac_cable_pct"
    else:
        item["equipment"], column = entries.key_of(chosen), "station_pct"
        if line["length_km"]:
            data.notes.append(sentence(line, "length_km", "this is not a cable, so it is unused."))

    if chosen["arrangement"] and line["available_capacity_pct"] is None:
        other = data.tables[ARRANGEMENTS].chosen(chosen, "arrangement")
        if not is_same(other.required(column), arrangement[column]):
            item["available_capacity_pct"] = other[column]
            text = (
                f"this follows '{other['label']}', not the project's arrangement, so the item now "
                "states its own available capacity. That is a departure."
            )
            data.notes.append(sentence(line, "equipment", text))
    return item


def _class_of(key: str, data: DataSheets, entries: Entries) -> EquipmentClass:
    own = entries.own.get(key, {"based_on": key})
    kind: EquipmentClass | None = own.get("class")
    return kind or data.dataset.equipment[own["based_on"]].equipment_class


def _cable_options(cable: Line, kind: EquipmentClass, data: DataSheets) -> dict[str, Any]:
    options = {key: cable[key] for key in ("failure_rate", "laying", "burial", "repair_time")}
    unused = "repair_time" if kind.is_subsea else "burial"
    if options.pop(unused) not in (None, word(Item.model_fields[unused].default)):
        text = f"this does not apply to an {kind.label}, so it is unused."
        data.notes.append(sentence(cable, unused, text))
    return options
