"""CSV, TSV and pasted text, whatever their separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, pairwise

from linktarget.engine.errors import InputError, Problem
from linktarget.formats.tables.sheet import (
    MOST_ROWS,
    MOST_ROWS_ABOVE_DATA,
    Row,
    Sheet,
    too_many_rows,
)

_LINES_SAMPLED = 200
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_ONE_NUMBER = re.compile(r"[-+]?[0-9][0-9. ]*(,[0-9]+|(,[0-9]{3})+(\.[0-9]+)?)?( ?[A-Za-z%]+)?")
# The lines of a quoted cell say nothing of the file's separator.
_QUOTED_CELL = re.compile(r'(?<![^,;\t|\n])"(?:[^"]|"")*+"(?![^,;\t|\r\n])')
_TWO_YEARS = re.compile(r"20[0-9]{2},20[0-9]{2}")
# No text holds this character, so a file that is split on it has one column.
_NO_SEPARATOR = "\0"


def read_delimited(text: str, source: str, *, encoding: str = "", separator: str = "") -> Sheet:
    """The cells of CSV or TSV text. The separator is detected if none is given or declared."""
    if declared := _DECLARED_SEPARATOR.match(text):
        separator, text = declared[1], text[declared.end() - 1 :]
    separator = separator or _detect_separator(text)
    try:
        rows, numbers = _split(text, separator, source)
    except InputError:
        if separator == "\t":  # Excel copies a cell such as `"Big" cable` without escaping it.
            rows, numbers = _split(text, separator, source, quoted=False)
        else:
            padding = rf'" +(?={re.escape(separator)}|$)'
            rows, numbers = _split(re.sub(padding, '"', text, flags=re.M), separator, source)
    return Sheet(source, "", rows, numbers, separator.strip(_NO_SEPARATOR), encoding)


def _lines(text: str) -> Iterator[str]:
    """`StringIO` would hold four bytes for each character."""
    return io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline="")


def _split(
    text: str, separator: str, source: str, *, quoted: bool = True
) -> tuple[list[Row], list[int]]:
    reader = csv.reader(
        _lines(text),
        delimiter=separator,
        skipinitialspace=True,
        strict=True,
        quoting=csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE,
    )
    rows: list[Row] = []
    numbers: list[int] = []
    number = 0
    try:
        for number, row in enumerate(reader, start=1):
            if row and (row[0].strip() or "".join(row).strip()):
                rows.append(tuple(row))
                numbers.append(number)
                if len(rows) > MOST_ROWS + MOST_ROWS_ABOVE_DATA:
                    raise too_many_rows(source)
    except csv.Error:
        message = (
            "A cell's quotes do not close, or the cell is too long. "
            'Close them, and write a quote inside a cell twice ("").'
        )
        raise InputError(Problem(message, place=f"row {number + 1}"), source) from None
    return rows, numbers


def _detect_separator(text: str) -> str:
    """Commas also stand in numbers and sentences, so any other separator that fits comes first."""
    text = _QUOTED_CELL.sub(lambda cell: '"text"' if "\n" in cell[0] else cell[0], text[:500_000])
    lines = list(islice(filter(str.strip, _lines(text)), _LINES_SAMPLED))
    comma_rows, comma_width = _fit(lines, ",")
    other = max("\t;|", key=lambda separator: _fit(lines, separator))
    rows, width = _fit(lines, other)
    if rows * 2 >= len(lines) and (rows >= comma_rows or width >= comma_width):
        return other
    if rows > comma_rows and rows > 1:
        return other
    if not comma_rows or _is_one_column_of_numbers(lines):
        return _NO_SEPARATOR
    return ","


def _fit(lines: list[str], separator: str) -> tuple[int, int]:
    """How many rows the separator splits, and into how many cells most often."""
    widths: Counter[int] = Counter()
    with suppress(csv.Error):
        rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        widths.update(len(row) for row in rows if len(row) > 1)
    return widths.total(), max(widths, key=widths.__getitem__, default=0)


def _is_one_column_of_numbers(lines: list[str]) -> bool:
    """Whether "985,5" is one number. Under a header with a comma, or counting up, it is two."""
    is_number = [bool(_ONE_NUMBER.fullmatch(line.strip().strip('"'))) for line in lines]
    if True not in is_number:
        return False
    first = is_number.index(True)
    numbers = [line for line, fits in zip(lines, is_number, strict=True) if fits]
    if len(numbers) * 2 <= len(lines) - first:
        return False
    if first:
        return "," not in lines[first - 1]
    if _TWO_YEARS.fullmatch(lines[0].strip()):
        return False
    counters = [line.partition(",")[0] for line in numbers]
    counts_up = all(a.isdigit() and b == str(int(a) + 1) for a, b in pairwise(counters[:20]))
    return not (len(numbers) > 2 and counters[0] in {"0", "1"} and counts_up)
