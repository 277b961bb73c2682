"""Draws a `Report` as the sheets of a workbook."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from linktarget.formats.report import Report, Table
from linktarget.formats.tables.writing import Heading, OutputSheet, write_workbook

_MOST_DECIMALS = 8


def summary_rows(report: Report) -> list[list[str]]:
    """Return the conclusion, headlines and warnings as rows of a label and a text."""
    return [
        ["Conclusion", report.conclusion],
        *([headline.label, headline.value] for headline in report.headlines),
        *(["Warning", warning] for warning in report.warnings),
    ]


def sheet_of(table: Table) -> OutputSheet:
    """Return a table as a sheet, with its numbers unrounded and formatted as on the page."""
    blanks = [column.blank for column in table.columns]
    rows = [
        [blank if cell is None else cell for blank, cell in zip(blanks, row, strict=True)]
        for row in table.rows
    ]
    notes = [table.note] if table.note else []
    return OutputSheet(table.title, list(_headings(table)), rows, title=table.title, notes=notes)


def write_report_workbook(title: str, report: Report, tables: Sequence[Table]) -> bytes:
    """Return an XLSX file with a sheet for each of `tables`, and then the report's notes.

    The first sheet opens with the conclusion and the warnings.
    """
    first, *others = (replace(sheet_of(table), title="", notes=()) for table in tables)
    notes = summary_rows(report) + [["Basis", note] for note in report.notes]
    notes += [[table.title, table.note] for table in tables if table.note]
    first = replace(first, title=title, notes=[report.conclusion, *report.warnings])
    return write_workbook([first, *others, OutputSheet("Notes", ["About", "Note"], notes)])


def _headings(table: Table) -> Iterator[Heading]:
    for index, column in enumerate(table.columns):
        sizes = [abs(cell) for row in table.rows if isinstance(cell := row[index], int | float)]
        yield Heading(column.header, _number_format(column.spec, sizes))


def _number_format(spec: str, sizes: list[float]) -> str:
    """The Excel format nearest to a Python one."""
    if not spec.endswith(("e", "f", "g")):
        return "General"
    digits, style = int(spec.strip("+z,.efg")), spec[-1]
    if style == "g":
        # Excel has no significant digits, so the column takes the decimals of its smallest number.
        smallest = min((size for size in sizes if size % 1), default=None)
        decimals = max(digits - 1 - math.floor(math.log10(smallest)), 0) if smallest else 0
        digits, style = (decimals, "f") if decimals <= _MOST_DECIMALS else (digits - 1, "e")
    fraction = f".{'0' * digits}" if digits else ""
    return f"0{fraction}E+00" if style == "e" else f"#,##0{fraction}"
