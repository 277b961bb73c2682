"""Compares a workbook's data sheets with the dataset that they were written from."""

import re
from collections.abc import Container, Iterator
from math import isclose
from typing import Any

from linktarget.engine.dataset import Arrangement, Dataset, Figure
from linktarget.engine.errors import KeyPath
from linktarget.engine.numbers import show_number
from linktarget.engine.vocabulary import ConverterCase, MaintenanceCase, Status
from linktarget.formats.workbook.labels import DatasetLabels, name_in
from linktarget.formats.workbook.layout import FACTOR_TABLES
from linktarget.formats.workbook.layout.cable import ARRANGEMENTS
from linktarget.formats.workbook.layout.converter import SERVICES
from linktarget.formats.workbook.layout.other import PLANS, STANDARD_PLAN, frequency_key
from linktarget.formats.workbook.layout.spec import TableSpec, earlier_word, word
from linktarget.formats.workbook.scanning import FoundTable, Line

_BY_CASE = {frequency_key(MaintenanceCase.LEAST), frequency_key(MaintenanceCase.MOST)}
_EDITED_PLAN = "the edited figure is now in the project's own plan. That is a departure."
_CAPACITIES = [name for name in Arrangement.model_fields if name.endswith("_pct")]


def is_same(first: float | None, second: float | None) -> bool:
    """Equal to the 15 digits that a spreadsheet keeps."""
    if first is None or second is None:
        return first is second
    return isclose(first, second, rel_tol=2e-14)


def free_key(wanted: str, *taken: Container[str]) -> str:
    """The wanted key, with a number after it if it is taken."""
    key = stem = wanted.lower()[:100]
    copy = 1
    while any(key in keys for keys in taken):
        copy += 1
        key = f"{stem[:90]}-{copy}"
    return key


def key_from(label: str) -> str:
    """A design file's key for this label."""
    return re.sub(r"\W+", "-", name_in(label)).strip("-") or "entry"


def sentence(line: Line, key: str, text: str) -> str:
    """A note for the user, which begins with the cell's place."""
    place = line.place(key)
    return f"{place[0].upper()}{place[1:]}: {text}"


def justification_of(line: Line, prefix: str = "") -> dict[str, Any]:
    """The design file's keys for it. A public summary marks it as confidential."""
    keys = {f"{prefix}{key}": line[prefix + key] for key in ("justification", "public_summary")}
    return keys | {f"{prefix}confidential": bool(keys[f"{prefix}public_summary"])}


class DataSheets:
    """One project's view of its data sheets. It gathers notes, and the cell behind each path."""

    def __init__(self, tables: dict[TableSpec, FoundTable], dataset: Dataset) -> None:
        self.tables, self.dataset = tables, dataset
        self.labels = DatasetLabels(dataset)
        is_earlier = SERVICES not in tables
        self.arrangements = (
            self.labels.earlier_arrangements if is_earlier else self.labels.arrangements
        )
        self.notes: list[str] = []
        self.places: dict[KeyPath, str] = {}

    def locate(self, path: KeyPath, line: Line) -> None:
        self.places[path] = line.place()
        self.places |= {(*path, key): line.place(key) for key in line.values}

    def edited_dataset(self, arrangement: Line) -> tuple[dict[str, Any] | None, str]:
        """The project's own copy, if any factor is edited, and the key of its arrangement."""
        document, is_edited = self.dataset.document(), False
        keys = {label.lower(): key for key, label in self.arrangements.items()}
        key = keys.get(arrangement["label"].lower())
        if key not in self.dataset.arrangements and any(arrangement[name] for name in _CAPACITIES):
            key = None  # The AC link's row, edited.
        for path, line, column in self._factor_cells():
            self.places["dataset", *path] = line.place(column)
            holder: Any = document
            for step in path[:-1]:
                holder = holder[step]
            if column == "layout":
                is_edited |= word(holder[column]) != line.required(column)
                holder[column] = line[column]
            elif not is_same(old := holder[path[-1]]["value"], new := line.required(column)):
                holder[path[-1]], is_edited = _edited_figure(new), True
                self._note_own_copy(line, column, f"{show_number(old)} is now {show_number(new)}")
        if key is None:
            key, is_edited = free_key(key_from(arrangement["label"]), keys.values()), True
            self.locate(("dataset", "arrangements", key), arrangement)
            self._note_own_copy(arrangement, "label", "this arrangement is new")
            document["arrangements"][key] = {
                "name": arrangement["label"],
                "layout": arrangement.required("layout"),
                **{name: _edited_figure(arrangement.required(name)) for name in _CAPACITIES},
            }
        return document if is_edited else None, key

    def _note_own_copy(self, line: Line, key: str, change: str) -> None:
        text = f"{change}, so the project has its own copy of the dataset. That is a departure."
        self.notes.append(sentence(line, key, text))

    def _factor_cells(self) -> Iterator[tuple[KeyPath, Line, str]]:
        for section, spec in FACTOR_TABLES.items():
            for case, _ in getattr(self.dataset, section):
                label = word(ConverterCase(case) if section == "converter_factors" else case)
                if line := self.tables[spec].named(label) or self.tables[spec].named(
                    earlier_word(case)
                ):
                    yield (section, case), line, "factor"
        for key, label in self.arrangements.items():
            if key in self.dataset.arrangements and (
                line := self.tables[ARRANGEMENTS].named(label)
            ):
                yield from ((("arrangements", key, c), line, c) for c in ("layout", *_CAPACITIES))

    def maintenance(self, plan: Line) -> dict[str, Any]:
        """The plan's own figures, and any edit to the standard ones that it inherits."""
        standard, usual = self.tables[PLANS].named(STANDARD_PLAN), self.dataset.maintenance
        own = {} if plan is standard else {k: v for k, v in plan.values.items() if v is not None}
        outages, hours, justified = dict[str, float](), dict[str, float](), plan
        for case in MaintenanceCase:
            usual_outages = getattr(usual, usual.frequency_key(case)).value
            for given, keys, usual_value in (
                (outages, (frequency_key(case), "outages_per_year"), usual_outages),
                (hours, (str(case),), getattr(usual, f"{case}_hours").value),
            ):
                if key := next((key for key in keys if key in own), None):
                    given[str(case)] = own[key]
                elif standard:
                    key = keys[0] if standard[keys[0]] is not None else keys[-1]
                    if not is_same(standard.required(key), usual_value):
                        given[str(case)] = standard[key]
                        justified = plan if plan["justification"] else standard
                        self.notes.append(sentence(standard, key, _EDITED_PLAN))
        self.locate(("maintenance",), plan)
        return {
            "outages_per_year": self._frequencies(outages, is_by_case=bool(own.keys() & _BY_CASE)),
            "hours": hours,
            "available_capacity_pct": plan["available_capacity_pct"],
            **justification_of(justified),
        }

    @staticmethod
    def _frequencies(outages: dict[str, float], *, is_by_case: bool) -> object:
        """One number, unless the cases differ."""
        if (
            not is_by_case
            and len(outages) == len(MaintenanceCase)
            and len({*outages.values()}) == 1
        ):
            return outages["base"]
        return outages or None


def _edited_figure(value: float) -> Figure:
    return Figure(value=value, status=Status.ASSUMED, source="Edited in the project's workbook")
