"""Finds the workbook's tables by their headers, wherever they now stand, and reads their inputs."""

from collections.abc import Iterator
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from linktarget.engine.errors import InputError, Problem, quote, suggest
from linktarget.engine.vocabulary import ConverterCase, MaintenanceCase
from linktarget.formats.tables.columns import Column
from linktarget.formats.tables.sheet import Cell, Percentage, Row, Sheet, cell_text, column_letters
from linktarget.formats.tables.table import Table
from linktarget.formats.workbook.layout import DATA_SHEETS
from linktarget.formats.workbook.layout.columns import DATA_SHEET
from linktarget.formats.workbook.layout.network import (
    AT,
    NETWORK_ITEMS,
    NETWORK_TABLES,
    STATE,
    TRANSFER_RESULTS,
)
from linktarget.formats.workbook.layout.optional import OPTIONAL_TABLES
from linktarget.formats.workbook.layout.other import EARLIER_PLAN_HEADERS, PLANS
from linktarget.formats.workbook.layout.project import (
    BANNER,
    BREAKDOWN,
    ITEMS,
    PROJECT_TABLES,
    SOURCES,
    SWINGS,
    TABLE_14,
)
from linktarget.formats.workbook.layout.spec import (
    END_OF_TABLE,
    ColumnSpec,
    Shown,
    TableSpec,
    word,
    words,
)

_SPECS = (
    TABLE_14,
    BREAKDOWN,
    SWINGS,
    SOURCES,
    DATA_SHEET,
    *PROJECT_TABLES,
    *OPTIONAL_TABLES,
    *NETWORK_TABLES,
    TRANSFER_RESULTS,
    STATE,
    *(s for of in DATA_SHEETS.values() for s in of),
)
_MOST_COLUMNS = 100
_MOST_TABLE_ROWS = 50_000
_MOST_FORM_ROWS = 20


def _plain(cell: Cell) -> str:
    return " ".join(cell.split()).casefold() if isinstance(cell, str) else ""


_HEADERS = {
    spec: frozenset(map(_plain, spec.form or [column.header for column in spec.columns]))
    for spec in _SPECS
}
# A column's present header, for each that version 1.1 and earlier wrote otherwise.
_RENAMED = {
    _plain(header): _plain(PLANS.column(key).header) for key, header in EARLIER_PLAN_HEADERS.items()
}
_ALL_HEADERS = frozenset(_RENAMED).union(
    *_HEADERS.values(), (_plain(column.header) for column in NETWORK_ITEMS.columns)
)
_EARLIER_WORDS = {
    words(cases): {str(case): word(case) for case in cases}
    for cases in (MaintenanceCase, ConverterCase)
}


@dataclass(frozen=True, eq=False)
class Line:
    """One row's inputs. An empty cell is None, and a share is a percentage."""

    table: "FoundTable"
    number: int
    values: dict[str, Any]

    def __getitem__(self, key: str) -> Any:
        return self.values.get(key)

    def place(self, key: str = "") -> str:
        if key not in self.table.columns:
            return self.table.sheet.place(self.number)
        column = f"{column_letters(self.table.columns[key])} ({self.table.spec.column(key).header})"
        return self.table.sheet.place(self.table.form_rows.get(key, self.number), column)

    def error(self, key: str, message: str) -> InputError:
        return InputError(Problem(message, place=self.place(key)), self.table.sheet.source)

    def required(self, key: str) -> Any:
        if self[key] is None:
            raise self.error(key, "The cell is empty. Fill it in.")
        return self[key]


@dataclass(frozen=True, eq=False)
class FoundTable:
    """`columns` gives each key's column. A form has a row for each key, in `form_rows`."""

    spec: TableSpec
    sheet: Sheet
    columns: dict[str, int]
    rows: dict[int, Row]
    span: range
    form_rows: dict[str, int]

    def cell(self, key: str, number: int) -> Cell:
        row = self.rows.get(self.form_rows.get(key, number), [])
        return row[self.columns[key]] if self.columns.get(key, len(row)) < len(row) else ""

    @cached_property
    def lines(self) -> list[Line]:
        """The rows that hold any input. A form is one line, even when it is empty."""
        numbers = [self.span.start] if self.spec.form else list(self.rows)
        inputs = [
            column
            for column in self.spec.columns
            if not column.formula and column.key in self.columns
        ]
        read = {column.key: self.read(column, numbers) for column in inputs}
        lines = (
            Line(self, number, {key: values[index] for key, values in read.items()})
            for index, number in enumerate(numbers)
        )
        return [line for line in lines if self.spec.form or set(line.values.values()) != {None}]

    def read(self, column: ColumnSpec, numbers: list[int]) -> list[Any]:
        cells = [self.cell(column.key, number) for number in numbers]
        # A percent format changes how a number looks, not what the formulas take it for.
        cells = [float(f"{c / 100:.15g}") if isinstance(c, Percentage) else c for c in cells]
        numbers = [self.form_rows.get(column.key, number) for number in numbers]
        table = Table(self.sheet, [], {}, [], numbers)
        letters = column_letters(self.columns[column.key])
        is_share = column.shown is Shown.SHARE
        found = Column(table, column.header, letters, cells, "share" if is_share else column.unit)
        if isinstance(column.choices, tuple) and column.choices:
            earlier = _EARLIER_WORDS.get(column.choices, {})
            return found.choices({"": None} | {each: each for each in column.choices} | earlier)
        if column.shown is Shown.TEXT:
            found.texts()  # Refuses a formula that has no stored value.
            return [cell_text(cell) or None for cell in cells]
        values = found.optional_numbers()
        return [v if v is None or not is_share else float(f"{v * 100:.15g}") for v in values]

    @cached_property
    def _by_label(self) -> dict[str, list[Line]]:
        by_label: dict[str, list[Line]] = {}
        for line in self.lines:
            by_label.setdefault((line["label"] or "").lower(), []).append(line)
        return by_label

    def all_named(self, label: str) -> list[Line]:
        return self._by_label.get(label.lower(), [])

    def named(self, label: str) -> Line | None:
        lines = self.all_named(label)
        if len(lines) > 1:
            message = f"{quote(label)} is also in row {lines[0].number}. Rename one."
            raise lines[1].error("label", message)
        return lines[0] if lines else None

    def chosen(self, line: Line, key: str) -> Line:
        """The row of this table that a cell of another line names."""
        label = line.required(key)
        if found := self.named(label):
            return found
        hint = suggest(label, (each["label"] for each in self.lines if each["label"]))
        table = f"the table '{self.spec.title}' on sheet '{self.sheet.name}'"
        raise line.error(key, f"{quote(label)} is not in {table}. {hint}")


def find_tables(sheet: Sheet) -> dict[TableSpec, FoundTable]:
    """Each of the workbook's tables that stands on this sheet."""
    found: dict[TableSpec, FoundTable] = {}
    headers = list(_header_rows(sheet))
    for position, spec, columns in headers:
        # The design can be read without a table that only reports.
        with nullcontext() if spec.has_inputs else suppress(InputError):
            if spec in found:
                message = f"The table '{table_name(spec)}' stands here a second time. Keep one."
                raise _at(sheet, position, message)
            if spec.form:
                found[spec] = _form(spec, sheet, position, *(columns[_plain(h)] for h in spec.form))
            else:
                following = next(
                    (later for later, *_ in headers if later > position), len(sheet.rows)
                )
                found[spec] = _table(spec, sheet, range(position, following), columns)
    if NETWORK_ITEMS in found:
        found[ITEMS] = found.pop(NETWORK_ITEMS)
    return found | _banner(sheet)


def _banner(sheet: Sheet) -> dict[TableSpec, FoundTable]:
    """Version 1.0 wrote none."""
    for number, row in zip(sheet.row_numbers[:_MOST_FORM_ROWS], sheet.rows, strict=False):
        if all(column.header in row for column in BANNER.columns):
            columns = {column.key: row.index(column.header) + 1 for column in BANNER.columns}
            span, rows = range(number, number + 1), dict.fromkeys(columns, number)
            return {BANNER: FoundTable(BANNER, sheet, columns, {number: row}, span, rows)}
    return {}


def has_trace_of(spec: TableSpec, sheet: Sheet) -> bool:
    """Whether the table's title stands on the sheet, or a form's last label."""
    trace = spec.title or spec.columns[-1].header
    return any(trace in row for row in sheet.rows)


def table_name(spec: TableSpec) -> str:
    """What a message calls the table."""
    return spec.form[0] if spec.form else spec.title


def _at(sheet: Sheet, position: int, message: str) -> InputError:
    place = sheet.place(sheet.row_numbers[position])
    return InputError(Problem(message, place=place), sheet.source)


def _header_rows(sheet: Sheet) -> Iterator[tuple[int, TableSpec, dict[str, int]]]:
    for position, row in enumerate(sheet.rows):
        columns: dict[str, int] = {}
        for index, cell in enumerate(row[:_MOST_COLUMNS]):
            if (text := _plain(cell)) in _ALL_HEADERS:
                columns.setdefault(text, index)
        if len(columns) < 2:
            continue
        if _plain(PLANS.columns[0].header) in columns and _RENAMED.keys() <= columns.keys():
            yield position, PLANS, {_RENAMED.get(text, text): at for text, at in columns.items()}
            continue
        shared = {spec: len(headers & columns.keys()) for spec, headers in _HEADERS.items()}
        likely = [spec for spec in _SPECS if shared[spec] > 0.6 * len(_HEADERS[spec])]
        yield from ((position, spec, columns) for spec in likely if spec.form)
        if tables := [spec for spec in likely if not spec.form]:
            best = max(tables, key=lambda spec: 2 * shared[spec] - len(_HEADERS[spec]))
            is_of_network = best is ITEMS and _plain(AT.header) in columns
            yield position, NETWORK_ITEMS if is_of_network else best, columns


def _check_inputs(spec: TableSpec, sheet: Sheet, position: int, found: dict[str, int]) -> None:
    for column in spec.columns:
        if column.key not in found and not (column.formula or column.optional or column.is_new):
            message = f"The table '{table_name(spec)}' has lost '{column.header}'. Put it back."
            raise _at(sheet, position, message)


def _table(spec: TableSpec, sheet: Sheet, positions: range, headers: dict[str, int]) -> FoundTable:
    columns = {
        c.key: headers[_plain(c.header)] for c in spec.columns if _plain(c.header) in headers
    }
    _check_inputs(spec, sheet, positions.start, columns)
    top = sheet.row_numbers[positions.start]
    rows: dict[int, Row] = {}
    for position in positions[1:]:
        number, row = sheet.row_numbers[position], sheet.rows[position]
        if number - top > _MOST_TABLE_ROWS:
            message = f"The table is past the limit of {_MOST_TABLE_ROWS:,} rows. Shorten it."
            raise _at(sheet, positions.start, message)
        filled = [cell for cell in row[: max(columns.values()) + 1] if cell != ""]
        if len(filled) == 1 and cell_text(filled[0]).startswith(END_OF_TABLE):
            return FoundTable(spec, sheet, columns, rows, range(top + 1, number), {})
        rows[number] = row
    message = f"The table '{spec.title}' has lost its last line. Type '{END_OF_TABLE}' beneath it."
    raise _at(sheet, positions.start, message)


def _form(spec: TableSpec, sheet: Sheet, position: int, labels: int, values: int) -> FoundTable:
    beneath = slice(position + 1, position + 1 + _MOST_FORM_ROWS)
    rows = dict(zip(sheet.row_numbers[beneath], sheet.rows[beneath], strict=True))
    numbers = {_plain(row[labels]): n for n, row in reversed(rows.items()) if labels < len(row)}
    found = {c.key: numbers[_plain(c.header)] for c in spec.columns if _plain(c.header) in numbers}
    _check_inputs(spec, sheet, position, found)
    top = sheet.row_numbers[position]
    span = range(top + 1, max(found.values(), default=top + 1) + 1)
    return FoundTable(spec, sheet, dict.fromkeys(found, values), rows, span, found)
