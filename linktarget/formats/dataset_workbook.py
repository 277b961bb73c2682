"""A dataset as one table with a row for each value, which also survives being saved as CSV."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

from linktarget.engine.dataset import Arrangement, Component, Dataset, EquipmentEntry, Figure
from linktarget.engine.errors import InputError, KeyPath, Problem, describe_path, quote, suggest
from linktarget.engine.quantities import QUANTITIES, SECTIONS
from linktarget.engine.schema import FORMAT_VERSION, Schema
from linktarget.engine.units import spells_unit
from linktarget.formats.design_file import check_format
from linktarget.formats.tables import Field, find_table, read_sheets
from linktarget.formats.tables.headers import squeeze
from linktarget.formats.tables.table import Table
from linktarget.formats.tables.writing import OutputSheet, Value, write_workbook

_HEADERS = ("Section", "Key", "Component", "Quantity", "Value", "Unit", "Status", "Source")
_FIELDS = [
    Field(header.lower(), required=header not in ("Component", "Unit")) for header in _HEADERS
]
_SECTION_LABELS = {
    "": "Dataset",
    "equipment": "Equipment",
    "arrangements": "Arrangement",
} | SECTIONS
_SCHEMAS: dict[str, Any] = {"equipment": EquipmentEntry, "arrangements": Arrangement} | {
    section: Dataset.model_fields[section].annotation for section in SECTIONS
}
_ABOUT = ("format", "key", "title", "note")
_MOST_ROWS = 20_000
_ADVICE = (
    "Edit values, statuses (published, inferred or assumed) and sources. Rows may be in any order.",
    "To add an entry, copy the rows of one like it and change their key. To retire one, write Yes.",
)


def write_dataset_workbook(dataset: Dataset) -> bytes:
    """An XLSX file with a row for each value, which `read_dataset_workbook` reads back."""
    about: dict[str, Value] = dataset.document() | {"format": FORMAT_VERSION, "note": dataset.note}
    rows: list[list[Value]] = [
        ["Dataset", "", "", name.capitalize(), about[name]] for name in _ABOUT
    ]
    for section in _SCHEMAS:
        part, label = getattr(dataset, section), _SECTION_LABELS[section]
        for key, holder in part.items() if isinstance(part, dict) else [("", part)]:
            rows += ([label, key, "", *cells] for cells in _cells_of(holder))
            for number, component in enumerate(getattr(holder, "components", ()), start=1):
                rows += ([label, key, number, *cells] for cells in _cells_of(component))
    return write_workbook([OutputSheet("Dataset", _HEADERS, rows, dataset.title, _ADVICE)])


def _cells_of(holder: Schema) -> Iterator[list[Value]]:
    for name, value in holder:
        if isinstance(value, Figure):
            label, unit = QUANTITIES[name]
            yield [label, value.value, unit, value.status.value, value.source]
        elif isinstance(value, str | int):
            text = str(value) if isinstance(value, str) else value
            yield [name.removeprefix("equipment_").capitalize(), text]


@cache
def _names_in(section: str, in_component: bool) -> dict[str, bool]:
    """What a row may give, and whether that is a figure or a plain fact."""
    if not section:
        return dict.fromkeys(_ABOUT, False)
    fields = (Component if in_component else _SCHEMAS[section]).model_fields
    return {
        field.alias or name: field.annotation in (Figure, Figure | None)
        for name, field in fields.items()
        if name != "components"
    }


@dataclass(frozen=True)
class _Row:
    index: int
    path: KeyPath
    is_figure: bool


class _CellError(Exception):
    def __init__(self, column: str, message: str) -> None:
        self.column, self.message = column, message


def read_dataset_workbook(content: bytes, source: str) -> Dataset:
    """The dataset in an XLSX, CSV or TSV file. The error lists every faulty cell."""
    table = find_table(read_sheets(content, source), _FIELDS)
    if len(table) > _MOST_ROWS:
        raise table.error(f"The dataset is past the limit of {_MOST_ROWS:,} rows. Shorten it.")
    return _Reader(table).read()


class _Reader:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.columns = {field.key: table[field.key] for field in _FIELDS}
        self.texts = {key: column.texts() for key, column in self.columns.items()}
        self.problems: list[Problem] = []
        self.places: dict[KeyPath, Callable[[], str]] = {}

    def read(self) -> Dataset:
        rows = self._rows()
        unplaced = bool(self.problems)
        document = self._document(rows)
        try:
            check_format(document)
            dataset = Dataset.read(document)
        except InputError as error:
            # A row that could not be placed would be reported again, as missing.
            known = {problem.place for problem in self.problems}
            located = (
                self._located(problem)
                for problem in error.problems
                if not (unplaced and problem.path not in self.places)
            )
            self.problems += [problem for problem in located if problem.place not in known]
        if self.problems:
            raise InputError(self.problems, self.table.sheet.source)
        return dataset

    def _rows(self) -> list[_Row]:
        rows: dict[KeyPath, _Row] = {}
        for index in range(len(self.table)):
            try:
                row = self._row(index)
                if earlier := rows.get(row.path):
                    number = self.table.row_numbers[earlier.index]
                    raise _CellError("quantity", f"Row {number} gives this too. Remove one.")
                rows[row.path] = row
            except _CellError as error:
                place = self.columns[error.column].place(index)
                self.problems.append(Problem(error.message, place=place))
        return list(rows.values())

    def _row(self, index: int) -> _Row:
        label, key, component, quantity, unit = (
            self.texts[column][index]
            for column in ("section", "key", "component", "quantity", "unit")
        )
        section = _section(label)
        path: KeyPath = (section,) if section else ()
        if section in ("equipment", "arrangements"):
            if not key:
                raise _CellError("key", "The key is missing. Add it.")
            path += (" ".join(key.lower().split()),)
        elif key:
            raise _CellError("key", "Only equipment and arrangements have a key. Remove it.")
        if component:
            if section != "equipment" or not (component.isdecimal() and len(component) < 4):
                raise _CellError("component", "Number a converter's components 1, 2 and so on.")
            path += ("components", int(component))
        names = _names_in(section, bool(component))
        name = _quantity(quantity, unit, names)
        return _Row(index, (*path, name), names[name])

    def _numbers(self, rows: list[_Row]) -> dict[int, float]:
        """Each figure's value, read with the others in its unit. A faulty one is left out."""
        by_unit: dict[str, list[int]] = defaultdict(list)
        for row in rows:
            if row.is_figure:
                by_unit[QUANTITIES[str(row.path[-1])].unit].append(row.index)
        numbers: dict[int, float] = {}
        for unit, indices in by_unit.items():
            try:
                numbers |= self._read_numbers(indices, unit)
            except InputError as error:
                self.problems += error.problems
                faulty = {problem.place for problem in error.problems}
                sound = [i for i in indices if self.columns["value"].place(i) not in faulty]
                with suppress(InputError):
                    numbers |= self._read_numbers(sound, unit)
        return numbers

    def _read_numbers(self, indices: list[int], unit: str) -> dict[int, float]:
        whole = self.columns["value"]
        table = replace(self.table, row_numbers=[self.table.row_numbers[i] for i in indices])
        column = replace(whole, table=table, cells=[whole.cells[i] for i in indices], unit=unit)
        return dict(zip(indices, column.numbers(required=True).tolist(), strict=True))

    def _document(self, rows: list[_Row]) -> dict[str, Any]:
        numbers = self._numbers(rows)
        component_numbers: dict[KeyPath, set[str | int]] = defaultdict(set)
        for row in rows:
            if len(row.path) == 5:
                component_numbers[row.path[:3]].add(row.path[3])

        document: dict[str, Any] = {}
        for row in rows:
            path, holder = row.path, document
            for step in path[:-1][:2]:
                holder = holder.setdefault(str(step), {})
            if len(path) == 5:
                order = sorted(component_numbers[path[:3]])
                path = (*path[:3], order.index(path[3]), path[4])
                holder = holder.setdefault("components", [{} for _ in order])[path[3]]
            holder[str(path[-1])] = self._value(row, numbers)
            self._remember_places(path, row.index)
        return document

    def _value(self, row: _Row, numbers: dict[int, float]) -> Any:
        if row.is_figure:
            cited = {key: self.texts[key][row.index] for key in ("status", "source")}
            return cited | {"value": numbers.get(row.index)}
        return self.texts["value"][row.index]

    def _remember_places(self, path: KeyPath, index: int) -> None:
        for length in range(2, len(path)):
            self.places.setdefault(path[:length], partial(self.columns["key"].place, index))
        self.places[path] = partial(self.columns["value"].place, index)
        for key in ("value", "status", "source"):
            self.places[*path, key] = partial(self.columns[key].place, index)

    def _located(self, problem: Problem) -> Problem:
        path = problem.path
        if path in self.places:
            return Problem(problem.message, path, self.places[path]())
        known = (self.places.get(path[:length]) for length in range(len(path), 0, -1))
        place = next(filter(None, known), self.table.sheet.place)()
        return Problem(f"{describe_path(path)}: {problem.message}", path, place or "the table")


def _section(label: str) -> str:
    for section, known in _SECTION_LABELS.items():
        if squeeze(label).removesuffix("s") in {
            squeeze(spelling).removesuffix("s") for spelling in (known, section) if spelling
        }:
            return section
    choices = ", ".join(_SECTION_LABELS.values())
    raise _CellError("section", f"{quote(label)} is not a section. Use one of: {choices}.")


def _quantity(label: str, unit: str, names: dict[str, bool]) -> str:
    """A quantity goes by its label or its key. The unit tells the two MTTRs apart."""
    labels = {name: QUANTITIES[name].label if names[name] else name for name in names}
    named = [name for name in names if squeeze(label) in (squeeze(name), squeeze(labels[name]))]
    if not named:
        hint = suggest(label, dict.fromkeys(labels.values()))
        raise _CellError("quantity", f"{quote(label)} is not a quantity of this section. {hint}")
    if not names[named[0]]:
        return named[0]
    fitting = [name for name in named if not unit or spells_unit(unit, QUANTITIES[name].unit)]
    if len(fitting) != 1:
        units = " or ".join(f"'{QUANTITIES[name].unit}'" for name in named)
        raise _CellError("unit", f"The unit must be {units}. Convert the value, and write that.")
    return fitting[0]
