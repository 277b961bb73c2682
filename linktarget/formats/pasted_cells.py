"""Cells that are pasted over a table, where a cell's place is its meaning."""

from collections.abc import Sequence
from typing import TypeVar

from linktarget.engine.errors import InputError
from linktarget.formats.tables import TABLE_LIMIT_BYTES, Sheet, Table
from linktarget.formats.tables.delimited import read_delimited
from linktarget.formats.text import check_size, decode

_Value = TypeVar("_Value")


def read_block(text: str) -> Sheet:
    """Return the cells that a spreadsheet copied. Only tabs part them, so "4,9" is one cell."""
    content = text.encode(errors="replace")
    check_size(len(content), TABLE_LIMIT_BYTES, "")
    sheet = read_delimited(decode(content, ""), "", separator="\t")
    if not sheet.rows:
        raise InputError("Nothing was pasted. Copy the cells and paste them here.")
    return sheet


def in_place(table: Table, values: Sequence[_Value], blank: _Value, text: str) -> list[_Value]:
    """Return one value for each line of `text` below the header, with `blank` for an empty line.

    `values` has one for each row of `table`, which leaves the empty lines out.
    """
    if not table.rows:
        return []
    header = max((n for n in table.sheet.row_numbers if n < table.row_numbers[0]), default=0)
    empty_at_end = max(text[len(text.rstrip()) :].count("\n") - 1, 0)
    by_number = dict(zip(table.row_numbers, values, strict=True))
    numbers = range(header + 1, table.row_numbers[-1] + empty_at_end + 1)
    return [by_number.get(number, blank) for number in numbers]
