"""Finds the formulas that someone has typed over, changed or left out."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from linktarget.engine.errors import quote
from linktarget.formats.tables.archive import is_xls, open_workbook, refusing_damage
from linktarget.formats.tables.sheet import cell_text, column_letters
from linktarget.formats.workbook.layout.converter import SERVICES
from linktarget.formats.workbook.layout.project import BREAKDOWN, SHARED_NAME
from linktarget.formats.workbook.layout.spec import ANY_FORMULA
from linktarget.formats.workbook.scanning import FoundTable, table_name

_MOST_NOTES_A_SHEET = 20
_STANDS = "The result is calculated from the inputs, without it."
# What may differ in an untouched formula: anchors, spaces, and the number of a name's project.
_IMMATERIAL = re.compile(r"[$\s]|_[0-9]+\b")


def _essence(formula: str) -> str:
    return _IMMATERIAL.sub("", formula).upper()


def _is_intact(typed: Any, formula: str) -> bool:
    if formula == ANY_FORMULA:
        return str(typed).startswith("=")
    return _essence(str(typed)) == _essence(f"={formula}")


class Formulas:
    """What was typed into the cells of the tables, as against the values that they show."""

    def __init__(self, content: bytes, source: str, tables: Iterable[FoundTable]) -> None:
        by_sheet: dict[str, list[FoundTable]] = defaultdict(list)
        for table in tables:
            by_sheet[table.sheet.name].append(table)
        self._tables = by_sheet
        # Version 1.1 and earlier wrote other formulas, so theirs need only be formulas still.
        self._is_earlier = all(
            table.spec is not SERVICES for of in by_sheet.values() for table in of
        )
        self._rows: dict[str, dict[int, Sequence[Any]]] = {}
        if is_xls(content):  # Its reader gives values alone.
            return
        book = open_workbook(content, source, formulas=True, read_only=True)
        with refusing_damage(source):
            for name, found in by_sheet.items():
                rows = book[name].iter_rows(
                    max_row=max(table.span.stop for table in found),
                    max_col=max(c for table in found for c in [0, *table.columns.values()]) + 1,
                    values_only=True,
                )
                self._rows[name] = {
                    number: row
                    for number, row in enumerate(rows, start=1)
                    if any(number in table.span for table in found)
                }

    def typed(self, table: FoundTable, key: str, number: int) -> Any:
        row = self._rows.get(table.sheet.name, {}).get(table.form_rows.get(key, number))
        typed = row[table.columns[key]] if row else None
        return getattr(typed, "text", typed)  # An array formula is an object.

    def follows_first_project(self, cases: FoundTable) -> bool:
        return _is_intact(self.typed(cases, "converter", 0), SHARED_NAME)

    def notes(self, sheet_name: str) -> list[str]:
        if not self._rows:
            return []
        notes = [note for table in self._tables[sheet_name] for note in self._check(table)]
        if (more := len(notes) - _MOST_NOTES_A_SHEET) > 0:
            notes[_MOST_NOTES_A_SHEET:] = [f"Sheet '{sheet_name}': and {more:,} more formulas."]
        return notes

    def _check(self, table: FoundTable) -> Iterator[str]:
        sheet = f"Sheet '{table.sheet.name}'"
        calculated = [column for column in table.spec.columns if column.formula]
        if self._is_earlier:
            calculated = [
                replace(c, formula=ANY_FORMULA) for c in calculated if c.key in table.columns
            ]
        if lost := [column.header for column in calculated if column.key not in table.columns]:
            yield f"{sheet}: '{table_name(table.spec)}' has lost its '{lost[0]}'. {_STANDS}"
            return
        letters = {key: column_letters(index) for key, index in table.columns.items()}
        in_use = _rows_in_use(table) if calculated else set()
        for number in table.span[:1] if table.spec.form else table.span:
            cells = {key: f"{letter}{number}" for key, letter in letters.items()}
            for column in calculated:
                typed = self.typed(table, column.key, number)
                if typed is None and number not in in_use:
                    continue
                is_maintenance = table.spec is BREAKDOWN and number == table.span.start
                if is_maintenance and column.key != "loss":
                    continue
                if not _is_intact(typed, column.formula.format_map(cells)):
                    cell = f"{letters[column.key]}{table.form_rows.get(column.key, number)}"
                    yield f"{sheet}, cell {cell} ({column.header}): {_fate(typed)}. {_STANDS}"


def _rows_in_use(table: FoundTable) -> set[int]:
    if table.spec.has_inputs:
        return {line.number for line in table.lines}
    return set(table.rows)


def _fate(typed: Any) -> str:
    if typed is None:
        return "the formula is missing"
    shown = cell_text(typed) if isinstance(typed, float) else typed
    return f"the formula was overwritten with {quote(shown)}"
