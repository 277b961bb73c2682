"""A design's values in words, with names in place of keys."""

from linktarget.engine.design import Design, MaintenanceHours, MaintenanceOutages
from linktarget.engine.numbers import show_number
from linktarget.engine.quantities import QUANTITIES
from linktarget.engine.schema import Schema
from linktarget.engine.vocabulary import EquipmentClass

NOT_GIVEN = "not given"

_LABELS = {
    "capacity_mw": "Capacity (MW)",
    "capacity_mva": "Capacity (MVA)",
    "voltage_kv": "Voltage (kV)",
    "equipment_class": "Class",
    "site": "Drawn at",
    "workable_pct_by_month": "Workable weather by month (%)",
}
_SITES = {"route": "the route", "a": "station A", "b": "station B", "both": "both stations"}


def field_label(field: str) -> str:
    """What a design's key is called on a page."""
    if field in QUANTITIES and field not in MaintenanceHours.model_fields:
        return QUANTITIES[field].label
    return _LABELS.get(field) or field.replace("_", " ").capitalize()


def show_amount(value: float, field: str) -> str:
    """The number with the unit of the field that holds it."""
    is_known = field in QUANTITIES and field not in MaintenanceHours.model_fields
    unit = QUANTITIES[field].unit if is_known else ""
    return f"{show_number(value, digits=15)}{'' if unit == '%' else ' '}{unit}".strip()


def show_field(design: Design, part: Schema, field: str) -> str:
    """One value of a part of `design`, in words."""
    value = getattr(part, field)
    match value:
        case tuple():
            return "; ".join(_list_entry(design, each) for each in value) or "none"
        case bool():
            return "yes" if value else "no"
        case float() | int():
            return show_amount(value, field)
        case None | "":
            return NOT_GIVEN
        case EquipmentClass():
            return value.label
        case MaintenanceOutages():
            return f"{outline(design, value)} a year"
    if field == "at" and design.network:
        return design.network.name_of(value)
    if field in ("equipment", "based_on"):
        return design.name_of(value)
    if field == "arrangement":
        return design.dataset.all_arrangements[value].name
    return _SITES[value] if field == "site" else str(value)


def outline(design: Design, part: Schema, *but_not: str) -> str:
    """All that a part of `design` states, but for its name, in one line."""
    given = part.model_dump(exclude_defaults=True, by_alias=False).keys() - {"name", *but_not}
    fields = (field for field in type(part).model_fields if field in given)
    words = (f"{field_label(field)} {show_field(design, part, field)}" for field in fields)
    return ", ".join(words) or NOT_GIVEN


def _list_entry(design: Design, entry: Schema | float) -> str:
    if not isinstance(entry, Schema):
        return show_number(entry)
    name = getattr(entry, "name", "")
    return f"{name} ({outline(design, entry)})" if name else outline(design, entry)
