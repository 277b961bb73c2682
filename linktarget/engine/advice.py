"""Things in a valid design that are more often slips than facts. None of them blocks."""

from collections.abc import Iterator

from linktarget.engine.availability import Result, calculate_maintenance
from linktarget.engine.dataset import MAINTENANCE_IN_ORDER
from linktarget.engine.design import Case, Design, Item
from linktarget.engine.errors import Problem, quote
from linktarget.engine.inputs import default_available_capacity
from linktarget.engine.numbers import show_number
from linktarget.engine.queries import STATIONS, converter_queries, count_of, transformer_queries
from linktarget.engine.vocabulary import EquipmentClass

# Few real sections are longer. North Sea Link's are 714 km and 4 km.
_LIKELY_METRES_SUBSEA_KM = 1500
_LIKELY_METRES_ONSHORE_KM = 250
# The sum overstates a loss x by about x² / (1 + x), which is two points here: the whole band.
_POOR_FIRST_ORDER_PCT = 15


def find_advice(design: Design, base: Result) -> list[Problem]:
    """Likely slips, each with its place. `base` is the design's base case."""
    advice = [*_on_stations(design), *_on_items(design, base), *_on_own_data(design)]
    if (lost_pct := 100 - base.availability_pct) > _POOR_FIRST_ORDER_PCT:
        advice.append(
            Problem(
                f"Unavailability adds up to {lost_pct:.1f}%. The method counts overlapping "
                "outages twice, so at this size the target is well below the true mean."
            )
        )
    return advice


def _on_stations(design: Design) -> Iterator[Problem]:
    """These are queries too, in the same words, for programs that read only the advice."""
    if design.network:
        return
    converters = count_of(design, EquipmentClass.CONVERTER)
    if converters < STATIONS:
        yield from (Problem(query.message) for query in converter_queries(design))
    if converters:
        yield from (Problem(query.message) for query in transformer_queries(design))


def _on_items(design: Design, base: Result) -> Iterator[Problem]:
    for index, found in enumerate(base.items):
        item, is_subsea = found.item, found.equipment_class.is_subsea
        longest_km = _LIKELY_METRES_SUBSEA_KM if is_subsea else _LIKELY_METRES_ONSHORE_KM
        if item.length_km and item.length_km > longest_km:
            yield Problem(
                f"{quote(item.name)} is {show_number(item.length_km)} km long. If that is in "
                f"metres, write {show_number(item.length_km / 1000)}.",
                ("items", index, "length_km"),
            )
        if item.available_capacity_pct and item.available_capacity_pct <= 1:
            yield Problem(
                f"{quote(item.name)} leaves {show_number(item.available_capacity_pct)}% available. "
                f"If that is a fraction, write {show_number(100 * item.available_capacity_pct)}.",
                ("items", index, "available_capacity_pct"),
            )
        if item.units > 1 and item.length_km and _restates_default(design, item):
            yield Problem(
                f"{quote(item.name)} has {item.units} circuits, each of which loses as much as a "
                "single circuit would. If they are the cables of one circuit, write 1.",
                ("items", index, "units"),
            )
        entry = design.dataset.equipment.get(item.equipment)
        if entry and entry.retired:
            message = f"{quote(item.name)} uses {entry.name}, which the regulator has retired."
            yield Problem(message, ("items", index, "equipment"))


def _restates_default(design: Design, item: Item) -> bool:
    """Such a figure is no departure, and yet it keeps the row from being queried."""
    return item.available_capacity_pct == default_available_capacity(design, item).value


def _on_own_data(design: Design) -> Iterator[Problem]:
    used = {item.equipment for item in design.items}
    for key in design.equipment:
        if key not in used:
            message = f"No item uses {quote(design.name_of(key))}, so it has no effect."
            yield Problem(message, ("equipment", key))
    plans = (calculate_maintenance(design, Case(maintenance=case)) for case in MAINTENANCE_IN_ORDER)
    days = [round(plan.per_year * plan.duration_days, 9) for plan in plans]
    if days != sorted(days):
        message = "The least, base and most hours of maintenance are out of order. Give all three."
        yield Problem(message, ("maintenance",))
