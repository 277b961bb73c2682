"""Finds the table in a sheet: its header, under any title, and its rows."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from operator import itemgetter

from linktarget.engine.errors import InputError, Problem, quote
from linktarget.formats.tables.columns import Column, Faults
from linktarget.formats.tables.dates import find_zone
from linktarget.formats.tables.headers import Field, HeaderMatcher, is_unit
from linktarget.formats.tables.sheet import (
    MOST_ROWS,
    MOST_ROWS_ABOVE_DATA,
    Row,
    Sheet,
    cell_text,
    column_letters,
    too_many_rows,
)

_MOST_CELLS_QUOTED = 100
_MOST_HEADERS_SHOWN = 12


@dataclass(frozen=True)
class Table:
    """Rows under a header. `notes` gathers what was assumed in reading them, for the user.

    With `faults`, a faulty cell is gathered there, for a reader to whom only some rows matter.
    """

    sheet: Sheet
    headers: list[str]
    fields: dict[str, tuple[Field, int]]
    rows: list[Row]
    row_numbers: list[int]
    notes: list[str] = field(default_factory=list)
    faults: Faults | None = None

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, key: object) -> bool:
        return key in self.fields

    def __getitem__(self, key: str) -> Column:
        """The field's column. One that the table lacks is empty throughout."""
        if key not in self.fields:
            return Column(self, key, "", [""] * len(self))
        wanted, index = self.fields[key]
        return self.column(index, unit=wanted.unit)

    def column(self, index: int, *, unit: str = "") -> Column:
        """A column by its position, from 0."""
        try:
            cells = list(map(itemgetter(index), self.rows))
        except IndexError:
            cells = [row[index] if index < len(row) else "" for row in self.rows]
        letters = column_letters(index) if self.sheet.is_grid else ""
        return Column(self, self.headers[index], letters, cells, unit)

    @property
    def unmatched(self) -> dict[int, str]:
        """The headers that no field took, by position."""
        taken = {index for _, index in self.fields.values()}
        return {i: header for i, header in enumerate(self.headers) if header and i not in taken}

    def without(self, indexes: Collection[int]) -> "Table":
        """Return the table less the rows at these indexes."""
        if not indexes:
            return self
        kept = [index for index in range(len(self)) if index not in indexes]
        rows, numbers = [self.rows[i] for i in kept], [self.row_numbers[i] for i in kept]
        return replace(self, rows=rows, row_numbers=numbers)

    def place(self, index: int) -> str:
        return self.sheet.place(self.row_numbers[index])

    def places(self) -> list[str]:
        """The place of every row."""
        prefix = self.sheet.place(1).removesuffix("1")
        return [f"{prefix}{number}" for number in self.row_numbers]

    def error(self, message: str) -> InputError:
        """An error about the table as a whole."""
        return InputError(Problem(message, place=self.sheet.place()), self.sheet.source)


def find_table(sheets: Sequence[Sheet], fields: Sequence[Field]) -> Table:
    """The table on the one sheet that has these fields. Hidden sheets come last."""
    tables = [table for sheet in sheets if (table := table_in(sheet, fields)) is not None]
    if not tables:
        raise missing_header(sheets, fields)
    tables = [table for table in tables if not table.sheet.hidden] or tables
    tables = [table for table in tables if table.rows] or tables[:1]
    most = max(len(table.fields) for table in tables)
    best, *others = (table for table in tables if len(table.fields) == most)
    if others:
        names = " and ".join(quote(table.sheet.name) for table in (best, others[0]))
        message = f"The sheets {names} both hold such a table. Keep one, or join them."
        raise InputError(message, best.sheet.source)
    if len(sheets) > 1:
        best.notes.append(f"Only the sheet {quote(best.sheet.name)} was read.")
    return best


def table_in(sheet: Sheet, fields: Sequence[Field], *, at_least: int = 1) -> Table | None:
    """The sheet's table, if a row names every required field and `at_least` fields in all."""
    position, found = _likeliest_header(sheet, fields)
    if len(found) < at_least or any(f.required and f.key not in found for f in fields):
        return None
    for first, *others in found.values():
        if others:
            header = quote(cell_text(sheet.rows[position][others[0]]))
            place = sheet.place(sheet.row_numbers[position], column_letters(others[0]))
            message = f"{header} repeats column {column_letters(first)}. Remove or rename one."
            raise InputError(Problem(message, place=place), sheet.source)
    return table_under(
        sheet, position, {f.key: (f, found[f.key][0]) for f in fields if f.key in found}
    )


def table_under(sheet: Sheet, position: int, fields: dict[str, tuple[Field, int]]) -> Table:
    """The table whose header is `sheet.rows[position]`."""
    header_row = sheet.rows[position]
    headers = [" ".join(cell_text(cell).split()) for cell in header_row]
    start = position + 1
    if start < len(sheet.rows) and holds_only_units(sheet.rows[start]):
        headers = with_units(headers, sheet.rows[start])
        start += 1
    rows, numbers, notes = sheet.rows[start:], sheet.row_numbers[start:], []
    if header_row in rows:  # Exports that were joined end to end.
        numbers = [n for n, row in zip(numbers, rows, strict=True) if row != header_row]
        rows = [row for row in rows if row != header_row]
        notes.append("Rows that repeat the header were skipped.")
    return checked_table(Table(sheet, headers, fields, rows, numbers, notes))


def with_units(headers: Sequence[str], units: Row) -> list[str]:
    """Return the headers, each with the unit that stands under it in brackets."""
    stated = [cell_text(cell).strip("()[]-") for cell in units] + [""] * len(headers)
    return [f"{h} ({unit})" if unit else h for h, unit in zip(headers, stated, strict=False)]


def table_by_position(sheet: Sheet, fields: Sequence[Field]) -> Table:
    """A sheet with no header, whose columns are the fields in order."""
    width = max(map(len, sheet.rows))
    found = {wanted.key: (wanted, index) for index, wanted in enumerate(fields[:width])}
    table = Table(sheet, [""] * len(found), found, sheet.rows, sheet.row_numbers)
    return checked_table(table)


def missing_header(sheets: Sequence[Sheet], fields: Sequence[Field]) -> InputError:
    """The error that says which columns are lacking from the row that is most like a header."""
    sheet, position, found = nearest_header(sheets, fields)
    lacking = [f for f in fields if f.required and f.key not in found] or list(fields)
    wanted = ", ".join(f"'{f.key}'" for f in lacking[:_MOST_HEADERS_SHOWN])
    seen = [quote(text) for cell in sheet.rows[position] if (text := cell_text(cell))]
    shown = ", ".join(seen[:_MOST_CELLS_QUOTED])
    message = f"No column is headed {wanted}. This row has {shown}. Add or rename the headers."
    return InputError(
        Problem(message, place=sheet.place(sheet.row_numbers[position])), sheet.source
    )


def nearest_header(
    sheets: Sequence[Sheet], fields: Sequence[Field]
) -> tuple[Sheet, int, dict[str, list[int]]]:
    """The row that is most like a header, even in another language, and the fields that it has."""
    candidates, matcher = [], HeaderMatcher(fields)
    for sheet in sheets:
        for position, row in enumerate(sheet.rows[:MOST_ROWS_ABOVE_DATA]):
            texts = list(map(cell_text, row))
            found = matcher.match(texts)
            likeness = 2 * len(found) + sum(text[:1].isalpha() for text in texts)
            candidates.append((likeness, (sheet, position, found)))
    return max(candidates, key=itemgetter(0))[1]


def _likeliest_header(sheet: Sheet, fields: Sequence[Field]) -> tuple[int, dict[str, list[int]]]:
    matcher, top = HeaderMatcher(fields), sheet.rows[:MOST_ROWS_ABOVE_DATA]
    matches = (matcher.match([c.strip() if isinstance(c, str) else "" for c in r]) for r in top)
    return max(enumerate(matches), key=lambda candidate: len(candidate[1]))


def holds_only_units(row: Row) -> bool:
    """Units, zones and dashes. A dash in a table's only column is a missing value."""
    texts = [text for cell in row if (text := cell_text(cell).strip("()[]")) not in {"", "-"}]
    units = [text for text in texts if not (text.isupper() and len(text) > 2 and find_zone(text))]
    if not units:
        return len(row) > 1
    # A lone letter, such as "a" or "d", is as likely to be a name.
    is_plain = any(len(unit) > 1 or unit == "%" for unit in units) or "-" in map(cell_text, row)
    return all(map(is_unit, units)) and is_plain


def checked_table(table: Table) -> Table:
    """Return the table, unless it is too long or a row has more cells than it has columns."""
    if len(table) > MOST_ROWS:
        raise too_many_rows(table.sheet.source)
    # In a text file, a surplus cell means that a separator inside a value has shifted the row.
    width = len(table.headers)
    if table.sheet.separator and max(map(len, table.rows), default=0) > width:
        message = (
            f"The row has more than the table's {width} columns. Remove the extra cells, "
            f"or put quotes round any value that holds {quote(table.sheet.separator)}."
        )
        problems = [
            Problem(message, place=table.place(index))
            for index, row in enumerate(table.rows)
            if any(map(cell_text, row[width:]))
        ]
        if problems:
            raise InputError(problems, table.sheet.source)
    return table
