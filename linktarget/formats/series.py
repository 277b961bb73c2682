"""Reads a series of MW: a study's load, or the transfer that was expected of a link."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, tzinfo

import numpy as np
from numpy.typing import NDArray

from linktarget.engine.errors import InputError, Problem, quote, suggest
from linktarget.engine.series import PowerSeries
from linktarget.formats.series_times import (
    TIME_FIELDS,
    Flaw,
    FlawedError,
    Timing,
    is_date,
    read_timing,
)
from linktarget.formats.tables import Field, Sheet, Table, read_sheets, table_by_position
from linktarget.formats.tables.columns import Faults
from linktarget.formats.tables.headers import is_total_label, match_headers, squeeze
from linktarget.formats.tables.sheet import MOST_ROWS_ABOVE_DATA, Row, cell_text, column_letters
from linktarget.formats.tables.table import table_under

_USUAL_VALUES = Field(
    "load",
    ["demand", "mw", "total", "total load", "actual total load", "system load", "expected transfer",
     "transfer", "flow", "national demand", "nd", "value"],
    unit="MW",
)  # fmt: skip
_DIRECTION = Field("direction", ["out area", "from area", "out map code", "flow direction"])
_NUMBER = re.compile(
    r"[-+]?[\d.,][\d.,\uff0e\uff0c'’\s]*(e[-+]?[0-9]+)? ?[a-z]{0,3}", re.IGNORECASE
)
_MISSING = re.compile(r"#?n/?[ae]|nan|null|none|-?inf|[-?]|#.*[!?]", re.IGNORECASE)
_AREA = re.compile(r"(area|region|zone)[a-z0-9]+|[0-9]{1,3}(mw)?")
_YEAR = re.compile(r"(19|20|21)[0-9]{2}")


@dataclass(frozen=True, eq=False)
class SeriesFile:
    """A file whose times are read and checked. `columns` names those that could hold values."""

    table: Table
    timing: Timing
    columns: dict[str, int]

    @property
    def notes(self) -> list[str]:
        return self.table.notes

    @property
    def days(self) -> NDArray[np.datetime64] | None:
        """The calendar day of each step, as the file gives it. A bare list has none."""
        return self.timing.days

    def series(self, columns: Sequence[str] = ()) -> PowerSeries:
        """The sum of the named columns. By default, the one that plainly holds the values."""
        names = list(dict.fromkeys(map(self._find, columns))) or self._default_columns()
        total = np.zeros(len(self.table))
        for name in names:
            total += self.table.column(self.columns[name], unit="MW").numbers(required=True)
        return PowerSeries(total[self.timing.order], self.timing.step_seconds, self.timing.start)

    def demand(
        self, columns: Sequence[str] = (), rating_mw: float | None = None
    ) -> tuple[PowerSeries, list[Flaw]]:
        """As `series`, for a link: a flow either way is a demand on it.

        A dated series is NaN where it has a flaw, which matters only in a period that is asked for.
        """
        timing, step_seconds = self.timing, self.timing.step_seconds
        faults: Faults = {}
        table = self.table if timing.start is None else replace(self.table, faults=faults)
        total = np.zeros(len(table))
        for name in list(dict.fromkeys(map(self._find, columns))) or self._default_columns():
            column = table.column(self.columns[name], unit="MW")
            total += column.numbers(
                required=True, negative=True, full_scale=rating_mw, may_exceed=True
            )
        total[list(faults)] = np.nan
        if negative := int((total < 0).sum()):
            self.notes.append(
                f"{negative:,} of its values are negative. They were taken as flows the other "
                "way, and the demand on the link as their size."
            )
        slots = np.arange(len(total)) if timing.slots is None else timing.slots
        values = np.full(slots[-1] + 1, np.nan)
        values[slots] = np.abs(total[timing.order])
        values[slots[1:][np.diff(slots) == 0]] = np.nan
        starts = (timing.start or 0) + step_seconds * slots[np.argsort(timing.order)]
        flaws = [
            Flaw(
                int(starts[index]), int(starts[index]) + step_seconds, Problem(message, place=place)
            )
            for index, cells in faults.items()
            for place, message in cells.items()
        ]
        flaws = sorted([*timing.flaws, *flaws], key=lambda flaw: flaw.start)
        return PowerSeries(values, step_seconds, timing.start), flaws

    def _find(self, wanted: str) -> str:
        names = list(self.columns)
        if wanted in names:
            return wanted
        found = match_headers(names, [Field(wanted, unit="MW")]).get(wanted, [])
        if len(found) != 1:
            raise self.table.error(f"No column is headed {quote(wanted)}. {suggest(wanted, names)}")
        return names[found[0]]

    def _default_columns(self) -> list[str]:
        names = list(self.columns)
        if len(names) == 1:
            return names
        if len(usual := match_headers(names, [_USUAL_VALUES]).get("load", [])) == 1:
            self.notes.append(f"The values were read from the column {quote(names[usual[0]])}.")
            return [names[usual[0]]]
        listed = ", ".join(map(quote, names[:12]))
        if all(_AREA.fullmatch(squeeze(name)) for name in names):
            self.notes.append(f"The columns {listed} were taken as areas and added up.")
            return names
        raise self.table.error(f"Several columns hold values: {listed}. Choose which to use.")


def read_series_file(
    content: bytes, source: str, zone: tzinfo = UTC, *, may_have_flaws: bool = False
) -> SeriesFile:
    """The file's timing and its columns of values.

    `zone` is that of times which state none. Only `demand` can use a file that has flaws.
    """
    table = _series_table(read_sheets(content, source))
    table, timing = _timed(_both_ways_added(table) or table, zone, may_have_flaws)
    columns: dict[str, int] = {}
    for index, header in enumerate(table.headers):
        cells = (row[index] for row in table.rows[:1000] if index < len(row))
        if index not in timing.columns and any(_NUMBER.fullmatch(cell_text(c)) for c in cells):
            letters = column_letters(index)
            columns[f"{header} {letters}" if header in columns else header or letters] = index
    if not columns:
        raise table.error("No column holds numbers. Add a column of MW.")
    return SeriesFile(table, timing, columns)


def _both_ways_added(table: Table) -> Table | None:
    """ENTSO-E's flows have a row for each direction at each time. None if this table has not."""
    found = match_headers(table.headers, [_DIRECTION])
    if not found or not table.fields:
        return None
    ways = table.column(found[_DIRECTION.key][0]).texts()
    times = list(zip(*(table[key].texts() for key in table.fields), strict=True))
    numbers = [at for at, cell in enumerate(table.rows[0]) if _NUMBER.fullmatch(cell_text(cell))]
    if len(set(ways)) != 2 or len(set(times)) > 0.75 * len(times) or not numbers:
        return None
    at = numbers[-1]
    flows = replace(table, faults={}).column(at, unit="MW").numbers(negative=True).tolist()
    # A time that came twice has two rows for each direction, in order.
    seen: Counter[object] = Counter()
    paired: dict[object, list[int]] = {}
    for index, (time, way) in enumerate(zip(times, ways, strict=True)):
        seen[time, way] += 1
        paired.setdefault((time, seen[time, way]), []).append(index)
    rows: list[Row] = []
    for indexes in paired.values():
        row, total = table.rows[indexes[0]], sum(abs(flows[index]) for index in indexes)
        rows.append((*row[:at], "" if math.isnan(total) else total, *row[at + 1 :]))
    table.notes.append("It has a row for each direction, and the two were added up.")
    return replace(table, rows=rows, row_numbers=[table.row_numbers[i[0]] for i in paired.values()])


def _timed(table: Table, zone: tzinfo, may_have_flaws: bool) -> tuple[Table, Timing]:
    """Some exports keep a row, with no values, for the hour that the clocks skip in spring."""
    if filled := _without_empty_rows(table):
        with suppress(InputError):
            if (timing := read_timing(filled, zone)).start is not None:
                filled.notes.append("An empty row for an hour that never came was skipped.")
                return filled, timing
    try:
        return table, read_timing(table, zone)
    except InputError as error:
        if may_have_flaws and filled:
            return _timed(filled, zone, may_have_flaws)
        if may_have_flaws and isinstance(error, FlawedError):
            return table, error.timing
        raise


def _without_empty_rows(table: Table) -> Table | None:
    """None if every row between the first and the last has a value."""
    timed = {index for _, index in table.fields.values()}

    def has_value(row: Row) -> bool:
        return any(
            _NUMBER.fullmatch(text := cell_text(row[at])) and not (at == 0 and is_date(text))
            for at in range(len(row) - 1, -1, -1)
            if at not in timed
        )

    ends = (0, len(table) - 1)
    kept = [index for index, row in enumerate(table.rows) if index in ends or has_value(row)]
    if len(kept) == len(table) or len(kept) < 3:
        return None
    rows, numbers = [table.rows[i] for i in kept], [table.row_numbers[i] for i in kept]
    return replace(table, rows=rows, row_numbers=numbers, notes=list(table.notes))


def _series_table(sheets: list[Sheet]) -> Table:
    found = [(sheet, at) for sheet in sheets if (at := _first_row_of_values(sheet)) is not None]
    found = [(sheet, at) for sheet, at in found if not sheet.hidden] or found
    if not found:
        raise InputError("No row holds numbers. Add a column of MW.", sheets[0].source)
    sheet, first = max(found, key=lambda candidate: len(candidate[0].rows))
    width = max(map(len, sheet.rows[first : first + 100]))
    position = _header_position(sheet, first, width)
    if position is not None:
        matches = match_headers(_texts(sheet, position), TIME_FIELDS)
        fields = {f.key: (f, matches[f.key][0]) for f in TIME_FIELDS if f.key in matches}
        table = table_under(sheet, position, fields)
    else:
        rows, numbers = sheet.rows[first:], sheet.row_numbers[first:]
        body = Sheet(sheet.source, sheet.name, rows, numbers, sheet.separator, sheet.encoding)
        table = table_by_position(body, [Field(column_letters(index)) for index in range(width)])
    if width == 1 and position is not None:
        # With no times beside them, a lost first value would shift all the others unseen.
        if re.search(r"\d", header := "".join(table.headers[:1])):
            table.notes.append(f"{quote(header)} was taken as the header, and not as a value.")
        if (above := sheet.row_numbers[first] - 1) not in sheet.row_numbers[:first]:
            table.notes.append(
                f"Row {above} is empty, so the values were taken to start in row {above + 1}. "
                "If the first is missing, fill it in."
            )
    if len(table) > 1 and any(is_total_label(cell_text(cell)) for cell in table.rows[-1]):
        table.notes.append(f"Row {table.row_numbers[-1]} is a total, and was left out.")
        table = replace(table, rows=table.rows[:-1], row_numbers=table.row_numbers[:-1])
    if len(found) > 1:
        table.notes.append(f"Only the sheet {quote(sheet.name)} was read.")
    return table


def _texts(sheet: Sheet, position: int) -> list[str]:
    return [cell_text(cell) for cell in sheet.rows[position][:500]]


def _header_position(sheet: Sheet, first: int, width: int) -> int | None:
    """A row of units, or a faulty first value, may lie between the header and the numbers."""
    known = [*TIME_FIELDS, _USUAL_VALUES]
    for position in range(max(first - 2, 0), first):
        fits = position == first - 1 or not match_headers(_texts(sheet, first - 1), known)
        fits = fits or {squeeze(text) for text in _texts(sheet, first - 1)} <= {"", "mw", "utc"}
        adjoins = sheet.row_numbers[first] - sheet.row_numbers[position] == first - position
        if fits and adjoins and match_headers(_texts(sheet, position), known):
            return position
    return first - 1 if first and len(sheet.rows[first - 1]) >= width else None


def _first_row_of_values(sheet: Sheet) -> int | None:
    for position in range(min(len(sheet.rows), MOST_ROWS_ABOVE_DATA)):
        texts = list(filter(None, _texts(sheet, position)))
        if match_headers(texts, TIME_FIELDS) or _are_forecast_years(texts):
            continue
        numbers = sum(bool(_NUMBER.fullmatch(t) or _MISSING.fullmatch(t)) for t in texts)
        dates = sum(is_date(text) and not _NUMBER.fullmatch(text) for text in texts)
        if numbers and (dates or numbers * 2 > len(texts) or _NUMBER.fullmatch(texts[0])):
            return position
        below_header = position and match_headers(_texts(sheet, position - 1), TIME_FIELDS)
        if below_header and (numbers or dates):
            return position
    return None


def _are_forecast_years(texts: list[str]) -> bool:
    return len(texts) > 1 and all(map(_YEAR.fullmatch, texts)) and texts == sorted(set(texts))
