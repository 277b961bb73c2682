"""Designs that the method allows, but that are more often a miscount than a fact.

GHD (2016) gives its figures for a converter station (Table 2) and for a cable circuit (Tables 8
and 10). People count what they see, which is poles and single cables.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from math import fsum

from linktarget.engine.availability import Result, calculate, calculate_item
from linktarget.engine.dataset import Dataset
from linktarget.engine.design import MOST_ITEMS, Design, Item
from linktarget.engine.errors import InputError, KeyPath, quote
from linktarget.engine.numbers import show_number
from linktarget.engine.validation import on_dataset, validate_design
from linktarget.engine.vocabulary import EquipmentClass, Site

STATIONS = 2
PHASES = 3
_LONGEST_NAME_IN_KEY = 60


@dataclass(frozen=True)
class Fix:
    """The way to the usual design. `rows` has each changed item by index, or None to drop it."""

    label: str
    rows: Mapping[int, Item | None] = field(default_factory=dict)
    added: Item | None = None
    dataset: Dataset | None = None


@dataclass(frozen=True)
class Query:
    """`effect_points` is the unrounded base case as it is, less the usual design's.

    `key` names what is asked, down to the count. So an answer follows its row when that moves,
    and lapses when the count changes.
    """

    key: str
    path: KeyPath
    subject: str
    message: str
    fix: Fix | None = None
    effect_points: float | None = None
    answer: str = ""


def find_queries(design: Design, base: Result, newer_default: Dataset | None = None) -> list[Query]:
    """The design's queries, each with its effect in percentage points and any answer.

    `base` is its base case. Give `newer_default` where the regulator's default dataset is newer
    than the design's.
    """
    asked = [
        *converter_queries(design),
        *transformer_queries(design),
        *_terminal_queries(design),
        *_parallel_cables(design),
        *_repeated_sections(design),
        *_older_dataset(design, newer_default),
    ]
    seen: Counter[str] = Counter()
    queries = []
    for query in asked:
        seen[query.key] += 1
        key = query.key if seen[query.key] == 1 else f"{query.key} #{seen[query.key]}"
        effect = _effect_points(design, base, query.fix) if query.fix else None
        queries.append(
            replace(query, key=key, effect_points=effect, answer=design.answers.get(key, ""))
        )
    return queries


def apply_fix(design: Design, fix: Fix) -> Design:
    """The usual design. Raises an `InputError` if the rest of the design does not fit it."""
    if fix.dataset:
        return on_dataset(design, fix.dataset)
    rows = (fix.rows.get(index, item) for index, item in enumerate(design.items))
    return validate_design(dict(design) | {"items": [row for row in (fix.added, *rows) if row]})


def with_answers(design: Design, queries: list[Query], answers: Mapping[str, str]) -> Design:
    """The design with these answers added by key, and without any whose query is gone."""
    given = design.answers | dict(answers)
    kept = {query.key: text for query in queries if (text := given.get(query.key, "").strip())}
    return validate_design(dict(design) | {"answers": kept})


def _effect_points(design: Design, base: Result, fix: Fix) -> float:
    if fix.dataset:
        return base.availability_pct - calculate(apply_fix(design, fix)).availability_pct
    usual = (item for item in (fix.added, *fix.rows.values()) if item)
    usual_pct = fsum(calculate_item(design, item, base.case).unavailability_pct for item in usual)
    return usual_pct - fsum(base.items[index].unavailability_pct for index in fix.rows)


def _rows_of(design: Design, wanted: EquipmentClass) -> dict[int, Item]:
    rows = enumerate(design.items)
    return {index: item for index, item in rows if design.class_of(item.equipment) is wanted}


def count_of(design: Design, wanted: EquipmentClass) -> int:
    """How many units of this class the design has, over all its rows."""
    return sum(item.units for item in _rows_of(design, wanted).values())


def _is_hvdc(design: Design) -> bool:
    classes = (design.class_of(item.equipment) for item in design.items if item.units)
    return any(kind.is_hvdc_cable or kind is EquipmentClass.CONVERTER for kind in classes)


def _station_query(design: Design, kind: EquipmentClass, each_end: int, message: str) -> Query:
    rows, name = _rows_of(design, kind), f"{kind.label}s"
    path = ("items", next(iter(rows)), "units") if rows else ("items",)
    key = f"{kind}s: {count_of(design, kind)}, not {STATIONS * each_end}"
    return Query(key, path, name, message, _recount(design, kind, each_end))


def _recount(design: Design, kind: EquipmentClass, each_end: int) -> Fix | None:
    """One row for both ends, unless the design has a row for each."""
    rows, total = _rows_of(design, kind), STATIONS * each_end
    if not rows:
        usual = design.dataset.usual_entry(kind)
        if usual is None or len(design.items) >= MOST_ITEMS:
            return None
        added = Item(name=f"{kind.label}s", equipment=usual, units=total)
        return Fix(f"Add {total} {kind}s", added=added)

    used = {index: item for index, item in rows.items() if item.units} or rows
    at_a = next((index for index in used if used[index].site is Site.A), None)
    at_b = next((index for index in used if used[index].site is Site.B), None)
    kept: dict[int, dict[str, object]]
    if at_a is not None and at_b is not None:
        kept = {at_a: {"units": each_end}, at_b: {"units": each_end}}
    elif len(used) == STATIONS and len({item.units for item in used.values()}) == 1:
        ends = zip(used, (Site.A, Site.B), strict=True)
        kept = {index: {"units": each_end, "site": site} for index, site in ends}
    else:
        kept = {next(iter(used)): {"units": total, "site": None}}
    changed = {i: rows[i].model_copy(update=kept[i]) if i in kept else None for i in used}
    return Fix(f"Use {total} {kind}s", changed)


def converter_queries(design: Design) -> Iterator[Query]:
    """A query, without its effect or answer, if an HVDC link has other than two converters."""
    count = count_of(design, EquipmentClass.CONVERTER)
    if count != STATIONS and _is_hvdc(design) and not design.network:
        found = {0: "no converter", 1: "only one converter"}.get(count, f"{count} converters")
        message = (
            f"This HVDC link has {found}. The data is for a whole converter station, so a "
            f"point-to-point link has {STATIONS}, even as a bipole."
        )
        yield _station_query(design, EquipmentClass.CONVERTER, 1, message)


def transformer_queries(design: Design) -> Iterator[Query]:
    """A query, without its effect or answer, unless each pole has one or three at each end."""
    count, usual = count_of(design, EquipmentClass.TRANSFORMER), STATIONS * design.layout.poles
    if count not in (usual, PHASES * usual) and _is_hvdc(design) and not design.network:
        kind = "bipole" if design.layout.poles > 1 else "monopole"
        message = (
            f"The transformer count is {count}. A {kind} usually has {usual}, one for each pole "
            f"at each end, or {PHASES * usual} if they are single-phase units."
        )
        yield _station_query(design, EquipmentClass.TRANSFORMER, design.layout.poles, message)


def _terminal_queries(design: Design) -> Iterator[Query]:
    """A network's converters and transformers are counted at each terminal that has equipment."""
    if design.network is None:
        return
    poles = design.layout.poles
    for key, terminal in design.network.terminals.items():
        name = design.network.name_of(key)
        rows = {n: item for n, item in enumerate(design.items) if item.at == key and item.units}
        if rows and _is_hvdc(design):
            why = "The data is for a whole station, so a terminal has 1, even in a bipole."
            yield from _terminal_count(design, name, rows, EquipmentClass.CONVERTER, [1], why)
            usual = [poles, PHASES * poles]
            why = f"It usually has {poles}, one for each pole, or {usual[1]} if single-phase."
            yield from _terminal_count(design, name, rows, EquipmentClass.TRANSFORMER, usual, why)
        standard = [n for n, item in rows.items() if _has_standard_repair_time(design, item)]
        if terminal.offshore and standard:
            message = (
                f"{name} is offshore, but {quote(rows[standard[0]].name)} has the standard repair "
                "time, which is for a station that can be reached by road. How long is a repair?"
            )
            path = ("items", standard[0], "equipment")
            yield Query(f"offshore: {key[:_LONGEST_NAME_IN_KEY]}", path, name, message)


def _terminal_count(
    design: Design,
    name: str,
    rows: dict[int, Item],
    kind: EquipmentClass,
    usual: list[int],
    why: str,
) -> Iterator[Query]:
    like = {n: item for n, item in rows.items() if design.class_of(item.equipment) is kind}
    if (count := sum(item.units for item in like.values())) in usual:
        return
    first, item = next(iter((like or rows).items()))
    wanted, fix = f"{usual[0]} {kind}{'s' * (usual[0] > 1)} at {name}", None
    if like:
        kept = {first: item.model_copy(update={"units": usual[0]})}
        fix = Fix(f"Use {wanted}", dict.fromkeys(like) | kept)
    elif (equipment := design.dataset.usual_entry(kind)) and len(design.items) < MOST_ITEMS:
        added = Item(name=f"{name[:150]} {kind}", equipment=equipment, units=usual[0], at=item.at)
        fix = Fix(f"Add {wanted}", added=added)
    key = f"{kind}s at {item.at[:_LONGEST_NAME_IN_KEY]}: {count}, not {usual[0]}"
    message = f"{name} has {count or 'no'} {kind}{'s' * (count > 1)}. {why}"
    yield Query(key, ("items", first, "units") if like else ("items",), name, message, fix)


def _has_standard_repair_time(design: Design, item: Item) -> bool:
    own = design.equipment.get(item.equipment)
    is_own = own and (own.components or own.mttr_days is not None or own.mttr_hours is not None)
    return not (is_own or design.class_of(item.equipment).is_cable)


def _key(kind: str, count: int, item: Item) -> str:
    return f"{kind}: {count} of {item.name[:_LONGEST_NAME_IN_KEY]}".strip().lower()


def _parallel_cables(design: Design) -> Iterator[Query]:
    for index, item in enumerate(design.items):
        kind = design.class_of(item.equipment)
        if not kind.is_cable or item.units < 2 or item.available_capacity_pct is not None:
            continue
        key, counted = _key("circuits", item.units, item), f"{quote(item.name)} has {item.units}"
        if kind.is_hvdc_cable:
            message = (
                f"{counted} circuits. The data is for a whole circuit, so a section counts once, "
                "though it is two or three cables."
            )
            fix = Fix("Use 1 circuit", {index: item.model_copy(update={"units": 1})})
            yield Query(key, ("items", index, "units"), item.name, message, fix)
        else:
            message = (
                f"{counted} parallel AC circuits, with no available capacity of their own. "
                "What does one circuit carry? Give the share that is left with one out."
            )
            yield Query(key, ("items", index, "available_capacity_pct"), item.name, message)


def _repeated_sections(design: Design) -> Iterator[Query]:
    alike = defaultdict(list)
    for index, item in _rows_of(design, EquipmentClass.HVDC_SUBSEA_CABLE).items():
        if item.units and item.length_km:
            alike[item.at, item.equipment, item.length_km].append(index)
    for (*_, length_km), (first, *repeats) in alike.items():
        if repeats:
            item = design.items[repeats[0]]
            message = (
                f"{quote(item.name)} repeats {quote(design.items[first].name)}: the same cable, "
                f"{show_number(length_km)} km long. One row stands for the whole circuit, "
                "with the cables of both poles."
            )
            key = _key("rows", 1 + len(repeats), design.items[first])
            fix = Fix("Keep one row", dict.fromkeys(repeats))
            yield Query(key, ("items", repeats[0]), item.name, message, fix)


def _older_dataset(design: Design, default: Dataset | None) -> Iterator[Query]:
    used = design.published_dataset
    if default is None or default.key == used.key:
        return
    message = f"The design uses {used.title}. The regulator's default, {default.title}, is newer."
    fix: Fix | None = Fix(f"Move to {default.title}", dataset=default)
    try:
        on_dataset(design, default)
    except InputError:
        message, fix = f"{message} The design does not fit it as it stands.", None
    key = f"dataset: {used.key[:40]}, not {default.key[:40]}"
    yield Query(key, ("dataset",), "Dataset", message, fix)
