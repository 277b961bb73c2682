"""Turns the rows of the data sheets back into dataset entries and a project's own entries."""

from contextlib import suppress
from typing import Any

from linktarget.engine.dataset import ENTRY_QUANTITIES, REPAIR_SPLIT, Component
from linktarget.engine.errors import InputError
from linktarget.engine.formulae import split_mttr_days
from linktarget.engine.units import HOURS_PER_DAY
from linktarget.engine.vocabulary import EquipmentClass
from linktarget.formats.workbook.labels import FIRST_COPY, name_in
from linktarget.formats.workbook.layout.cable import TECHNOLOGIES
from linktarget.formats.workbook.layout.converter import (
    COMPONENTS,
    CONVERTERS,
    DESIGNS,
    SERVICES,
    rate_from_mtbf,
)
from linktarget.formats.workbook.layout.other import OTHERS
from linktarget.formats.workbook.scanning import Line
from linktarget.formats.workbook.standard import (
    DataSheets,
    free_key,
    is_same,
    justification_of,
    key_from,
    sentence,
)

# The keys of an own entry in a design file.
_Entry = dict[str, Any]

_REPAIR = ("mttr_hours", "mttr_days", *REPAIR_SPLIT)
_GROUPS = {CONVERTERS: "Converter", COMPONENTS: "Converter", TECHNOLOGIES: "Cable", OTHERS: "Other"}


class Entries:
    """`own` gathers the own entries that the rows asked for turn out to need."""

    def __init__(self, data: DataSheets) -> None:
        self._data = data
        self.own: dict[str, _Entry] = {}
        self._keys: dict[Line, str] = {}
        self._standard = {
            (data.dataset.equipment[key].equipment_class.group, label.lower()): key
            for key, label in data.labels.entries.items()
        }

    def key_of(self, line: Line) -> str:
        """The key for a row of the converter, base cable or other equipment table."""
        if line not in self._keys:
            self._keys[line] = self._resolve(line)
        return self._keys[line]

    def add_unused(self, project: str) -> None:
        """Keeps the project's entries that no item uses, and tells of edits that are left out."""
        for spec in (CONVERTERS, TECHNOLOGIES, OTHERS):
            for line in self._data.tables[spec].lines:
                if line in self._keys or not line["label"]:
                    continue
                if (line["project"] or "").lower() == project.lower():
                    self.key_of(line)
                elif not line["project"] and self._is_new_or_edited(line):
                    text = "this row is new or edited, but no item uses it, so it is left out."
                    self._data.notes.append(sentence(line, "label", text))

    def _is_new_or_edited(self, line: Line) -> bool:
        with suppress(InputError):
            if line.table.spec is not CONVERTERS or self._parts(line):
                return self._entry(line) != {"based_on": self._standard_key(line)}
        return False

    def _standard_key(self, line: Line | None) -> str | None:
        if line is None:
            return None
        return self._standard.get((_GROUPS[line.table.spec], line["label"].lower()))

    def _resolve(self, line: Line) -> str:
        if line.table.spec is CONVERTERS and not self._parts(line) and not line["key"]:
            return self.key_of(self._designed(line))  # One of the standard arrangements.
        standard, entry = self._standard_key(line), self._entry(line)
        if standard and entry == {"based_on": standard}:
            return standard
        name = name_in(line["label"])
        if standard:
            wanted, name = f"{standard}-edited", f"{name[:190]} (edited)"
            text = "this entry is edited, so it is now the project's own. That is a departure."
            self._data.notes.append(sentence(line, "label", text))
        else:
            wanted = line["key"] or key_from(name)
        key = free_key(wanted, self.own, self._data.dataset.equipment)
        is_nameless = name == key and not line["label"].endswith(FIRST_COPY)
        entry["name"] = "" if is_nameless else name
        self.own[key] = entry | justification_of(line)
        self._data.locate(("equipment", key), line)
        return key

    def _entry(self, line: Line) -> _Entry:
        return self._converter(line) if line.table.spec is CONVERTERS else self._figures(line)

    def _figures(self, line: Line) -> _Entry:
        """What the row states, and what differs from the dataset's entry nearest to it."""
        base = _base_of(line)
        values = _values_in_use(line)
        kind = EquipmentClass.CONVERTER
        if line.table.spec is not COMPONENTS:
            kind = EquipmentClass(line["class"] or (base or line).required("class"))
        own_key = self._standard_key(line)
        anchor = own_key or self._standard_key(base)
        usual = self._data.dataset.equipment[anchor] if anchor else None
        if usual is None or usual.equipment_class is not kind or usual.components:
            return {"class": kind} | _without_split(values)

        if kind.is_cable:
            values.setdefault("mttr_high_days", values["mttr_days"])
        figures = {name: figure.value for name, figure in usual.quantities().items()}
        stated = {} if own_key else _given(line)
        kept = {n for n in values if n in stated or not is_same(values[n], figures.get(n))}
        if kept & set(REPAIR_SPLIT):
            kept.update(REPAIR_SPLIT)
        entry = {"based_on": anchor} | _without_split({name: values[name] for name in kept})
        return entry | ({"class": kind} if line["class"] and not own_key else {})

    def _parts(self, converter: Line) -> list[Line]:
        rows = self._data.tables[DESIGNS].all_named(converter["label"])
        return [row for row in rows if row["component"]]

    def _designed(self, converter: Line) -> Line:
        """The converter whose rows in the design database apply to this one."""
        for candidate in (converter, _base_of(converter)):
            if candidate and self._parts(candidate):
                return candidate
        message = f"This converter has no rows in the table '{DESIGNS.title}'. Add its components."
        raise converter.error("label", message)

    def _converter(self, line: Line) -> _Entry:
        designed = self._designed(line)
        rows = self._parts(designed)
        components = [self._data.tables[COMPONENTS].chosen(row, "component") for row in rows]
        anchor = self._standard_key(line) or self._standard_key(_base_of(line))
        origin = {"based_on": anchor} if anchor else {"class": EquipmentClass.CONVERTER}
        services = self._data.tables.get(SERVICES)
        works = [_work(row) for row in services.all_named(designed["label"])] if services else []
        is_overall = (
            len(rows) == 1
            and not works
            and components[0]["label"].lower() == designed["label"].lower()
            and rows[0]["units"] in (None, 1)
            and rows[0]["available_capacity_pct"] is None
        )
        if is_overall:
            entry = self._figures(components[0])
            return entry if "based_on" in entry else _without(entry, "class") | origin

        parts = [_component(row, part) for row, part in zip(rows, components, strict=True)] + works
        usual = self._data.dataset.equipment[anchor].components if anchor else ()
        is_standard = self._standard_key(designed) and len(usual) == len(parts)
        if is_standard and all(map(_is_same_component, parts, usual)):
            return origin
        return origin | {"components": parts}


def _without(entry: _Entry, *names: str) -> _Entry:
    return {name: value for name, value in entry.items() if name not in names}


def _base_of(line: Line) -> Line | None:
    return line.table.chosen(line, "based_on") if line["based_on"] else None


def _given(line: Line) -> dict[str, float]:
    """The row's own figures. An MTTR takes the place of a split, as it does in the formula."""
    given = {name: line[name] for name in ENTRY_QUANTITIES if line[name] is not None}
    if (mtbf_years := line["mtbf_years"]) is not None:
        if "failures_per_year" in given:
            raise line.error("mtbf_years", "The row has an MTBF and a failure rate. Clear one.")
        if not mtbf_years:
            raise line.error("mtbf_years", "An MTBF of 0 means endless failures. Write more.")
        given["failures_per_year"] = rate_from_mtbf(mtbf_years)
    if "mttr_hours" in given and "mttr_days" in given:
        raise line.error("mttr_hours", "The MTTR is given in hours and in days. Clear one.")
    if given.keys() & {"mttr_hours", "mttr_days"}:
        return _without(given, *REPAIR_SPLIT)
    if given.keys() & REPAIR_SPLIT:
        given |= {name: line.required(name) for name in REPAIR_SPLIT}
    return given


def _values_in_use(line: Line) -> dict[str, float]:
    given, base = _given(line), _base_of(line)
    inherited = _given(base) if base else {}
    values = (_without(inherited, *_REPAIR) if given.keys() & _REPAIR else inherited) | given
    needed = [name for name in line.values if name.endswith("_year")]
    if not values.keys() & _REPAIR:
        needed.append("mttr_days")
    if base and "mttr_high_days" in line.values:
        needed.append("mttr_high_days")
    for name in needed:
        if name not in values:
            line.required(name)
    return values


def _without_split(values: dict[str, float]) -> _Entry:
    """An own entry has one MTTR."""
    if "on_site_share_pct" not in values:
        return values
    share_pct, on_site_days, workshop_days = (values[name] for name in REPAIR_SPLIT)
    mttr_days = split_mttr_days(
        on_site_share_pct=share_pct, on_site_days=on_site_days, workshop_days=workshop_days
    )
    return _without(values, *REPAIR_SPLIT) | {"mttr_days": mttr_days}


def _component(row: Line, component: Line) -> _Entry:
    values = _values_in_use(component)
    return {
        "name": name_in(component["label"]),
        "units": 1 if row["units"] is None else row["units"],
        "failures_per_year": values["failures_per_year"],
        "mttr_hours": values.get("mttr_hours", HOURS_PER_DAY * values.get("mttr_days", 0)),
        "available_capacity_pct": row["available_capacity_pct"],
    }


def _work(row: Line) -> _Entry:
    """A converter's own maintenance is one more of its components (B.3.4)."""
    return {
        "name": row["work"] or "Scheduled maintenance",
        "units": 1,
        "failures_per_year": row.required("outages"),
        "mttr_hours": row.required("hours"),
        "available_capacity_pct": row["available_capacity_pct"],
    }


def _is_same_component(part: _Entry, usual: Component) -> bool:
    return part["units"] == usual.units and all(
        is_same(part[name], figure.value if (figure := getattr(usual, name)) else None)
        for name in ("failures_per_year", "mttr_hours", "available_capacity_pct")
    )
