"""A grid of cells as it came out of a file, before anything says what the cells mean."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta

from linktarget.engine.errors import InputError
from linktarget.engine.numbers import show_number
from linktarget.formats.text import MEGABYTE

TABLE_LIMIT_BYTES = 25 * MEGABYTE
UNPACKED_LIMIT_BYTES = 250 * MEGABYTE
MOST_ROWS = 500_000
# A title and the header come on top of the rows that the limit counts.
MOST_ROWS_ABOVE_DATA = 50

# Excel's errors in any language, such as #N/A, #REF! and #NV, and a column that was too narrow.
_ERROR = re.compile(r"#(N/[AB]|NV|I/T|[^\W\d_][\w/.]*[!?]|#{2,})|Err:[0-9]{3}")


class Percentage(float):
    """A cell in Excel's percent format, as it is shown: 50 where Excel stores 0.5."""


class DateOnly(datetime):
    """A cell that is shown as a date, with no time of day."""


class Uncalculated(str):
    """A formula that was saved without its value."""


# An empty cell is "". Only a workbook has cells that are not text.
Cell = str | float | datetime | time | timedelta
# Long files use tuples, which the garbage collector need not visit again and again.
Row = Sequence[Cell]


@dataclass(frozen=True)
class Sheet:
    """The rows that hold anything, each with the number under which a spreadsheet shows it.

    Rows may differ in length. A text file has a `separator` and an `encoding`, and no `name`.
    JSON records are no grid, so their places are named by record and key. Of a workbook, we
    also know the numbers of the rows that are hidden or have a cell struck through, and whether
    its days count from 1904. `cell_notes` has the text of each row's notes and comments.
    """

    source: str
    name: str = ""
    rows: list[Row] = field(default_factory=list)
    row_numbers: list[int] = field(default_factory=list)
    separator: str = ""
    encoding: str = ""
    hidden: bool = False
    is_grid: bool = True
    struck_rows: set[int] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)
    is_from_1904: bool = False
    cell_notes: dict[int, str] = field(default_factory=dict)

    def place(self, row_number: int | None = None, column: str = "") -> str:
        row_word, column_word = ("row", "column") if self.is_grid else ("record", "key")
        parts = (
            f"sheet '{self.name}'" if self.name else "",
            f"{row_word} {row_number}" if row_number else "",
            f"{column_word} {column}" if column else "",
        )
        return ", ".join(filter(None, parts))


def too_many_rows(source: str) -> InputError:
    """The error for a table past the limit of rows."""
    return InputError(f"The table is past the limit of {MOST_ROWS:,} rows. Split it.", source)


def column_letters(index: int) -> str:
    """A column's letters in a spreadsheet: 0 is A and 26 is AA."""
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def cell_text(cell: Cell) -> str:
    """A cell as a CSV file would hold it, so that both kinds of file read alike."""
    match cell:
        case str():
            return cell.strip()
        case Percentage():
            return f"{show_number(cell, digits=15)}%"
        case float():
            return show_number(cell, digits=15)
        case datetime():
            return cell.isoformat(" ").removesuffix(" 00:00:00")
        case timedelta():
            minutes, seconds = divmod(round(cell.total_seconds()), 60)
            return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return cell.isoformat()


def is_error(cell: Cell) -> bool:
    """Return whether a cell holds a spreadsheet's error, in a workbook or saved as text."""
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell.strip()))
