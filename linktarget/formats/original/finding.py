"""Finds a sheet's tables, each apart from whatever stands beside it."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice, product

from linktarget.formats.tables.finding import Found, TableFinder
from linktarget.formats.tables.sheet import Sheet

_MOST_ISLANDS = 60


def find_tables(sheet: Sheet, finder: TableFinder) -> list[Found]:
    """Search each block of touching cells on its own, so that no neighbour joins its header.

    A table with an empty column in it is two such blocks, and is found on the sheet as a whole.
    """
    apart = [
        replace(found, table=replace(found.table, sheet=sheet), columns=columns)
        for rows, columns in islice(_islands(sheet), _MOST_ISLANDS)
        for found in finder.tables(_masked(sheet, rows.start, columns))
        if found.header_number in rows
    ]
    for whole in finder.tables(sheet):
        near = [
            f
            for f in apart
            if abs(f.header_number - whole.header_number) < 2 and _overlap(f, whole)
        ]
        if len(near) < 2 and all(len(f.table.fields) < len(whole.table.fields) for f in near):
            apart = [found for found in apart if all(found is not each for each in near)] + [whole]
    tables = sorted(filter(_has_figures, apart), key=lambda found: found.header_number)
    return [with_rows(found, tables) for found in tables]


def _islands(sheet: Sheet) -> Iterator[tuple[range, range]]:
    """The row numbers and columns of each block of touching cells that could hold a table."""
    cells = zip(sheet.row_numbers, sheet.rows, strict=True)
    left = {
        (number, at): None for number, row in cells for at, cell in enumerate(row) if cell != ""
    }
    while left:
        island = [next(iter(left))]
        del left[island[0]]
        for row, column in island:
            touching = product(range(row - 1, row + 2), range(column - 1, column + 2))
            island += [spot for spot in touching if left.pop(spot, False) is None]
        rows, columns = (range(min(axis), max(axis) + 1) for axis in zip(*island, strict=True))
        if len(columns) > 1:
            yield rows, columns


def _masked(sheet: Sheet, first_row: int, columns: range) -> Sheet:
    """The sheet from this row down, with nothing in its other columns."""
    rows = {
        number: ("",) * columns.start + own
        for number, row in zip(sheet.row_numbers, sheet.rows, strict=True)
        if number >= first_row - 2 and set(own := tuple(row[columns.start : columns.stop])) - {""}
    }
    return replace(sheet, rows=list(rows.values()), row_numbers=list(rows))


def _span(found: Found) -> range:
    columns = [column for _, column in found.table.fields.values()] or found.columns
    return range(min(columns), max(columns) + 1)


def _overlap(first: Found, second: Found) -> bool:
    return bool({*_span(first)} & {*_span(second)})


def _has_figures(found: Found) -> bool:
    """Rows of a cable's choices, such as "Spaced" and "Bundled", can look like a header."""
    cells = (row[at] for row in found.table.rows[:1] for at in _span(found) if row[at:])
    return found.kind != "arrangements" or not all(isinstance(cell, str) for cell in cells)


def with_rows(found: Found, others: Iterable[Found]) -> Found:
    """Return the table with its sheet's rows from its header down to the next one under it."""
    sheet, top = found.table.sheet, found.header_number
    below = (f.header_number for f in others if f.header_number > top and _overlap(f, found))
    stop = min(below, default=sheet.row_numbers[-1] + 1)
    own = slice(bisect_right(sheet.row_numbers, top), bisect_left(sheet.row_numbers, stop))
    table = replace(found.table, rows=sheet.rows[own], row_numbers=sheet.row_numbers[own])
    return replace(found, table=table)
