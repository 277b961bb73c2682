"""Plain tables as a styled workbook or as CSV. Text is always written as text."""

import csv
import io
import math
import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

import xlsxwriter

XLSX_CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@dataclass(frozen=True)
class Formula:
    """One of our own formulas, with the value that shows until a spreadsheet works it out."""

    text: str
    value: float | str


Value = str | float | bool | date | Formula | None

_LONGEST_SHEET_NAME = 31
_NARROWEST, _WIDEST = 10, 60
_ROWS_MEASURED = 200
_LINE_POINTS, _TALLEST_ROW_POINTS = 15, 409
_STARTS_A_FORMULA = re.compile(r"'*[-=+@]|[\t\r]")


@dataclass(frozen=True)
class Heading:
    """A column's header, and the Excel format of its numbers, such as "0.00"."""

    text: str
    number_format: str = "General"


@dataclass(frozen=True)
class OutputSheet:
    """One table, under an optional title and notes. A time is written as its own clock shows it."""

    name: str
    headings: Sequence[str | Heading]
    rows: Sequence[Sequence[Value]]
    title: str = ""
    notes: Sequence[str] = ()
    has_filter: bool = False
    footer: str = ""

    @property
    def first_row(self) -> int:
        """The number of the first row under the header, as a formula names it."""
        above = bool(self.title) + len(self.notes)
        return above + bool(above) + 2


def write_workbook(sheets: Iterable[OutputSheet]) -> bytes:
    """An XLSX file of these sheets, each under a name that Excel allows."""
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True, "remove_timezone": True}) as book:
        taken: set[str] = set()
        for sheet in sheets:
            _write_sheet(book, book.add_worksheet(free_sheet_name(sheet.name, taken)), sheet)
    return output.getvalue()


def free_sheet_name(wanted: str, taken: set[str]) -> str:
    """The nearest name that Excel allows and that is not in `taken`, to which it is added."""
    plain = " ".join(re.sub(r"[\\/*?:\[\]\x00-\x1f]", " ", wanted).split())
    name = stem = _cut(plain, _LONGEST_SHEET_NAME).strip("' ") or "Sheet"
    copy = 1
    while name.casefold() in taken or name.casefold() == "history":
        copy += 1
        name = f"{_cut(stem, _LONGEST_SHEET_NAME - len(str(copy)) - 1)} {copy}"
    taken.add(name.casefold())
    return name


def _cut(text: str, units: int) -> str:
    """Excel counts UTF-16 units, of which an emoji takes two."""
    return text.encode("utf-16-le", "ignore")[: 2 * units].decode("utf-16-le", "ignore")


def _write_sheet(book: Any, page: Any, sheet: OutputSheet) -> None:
    headings = [Heading(h) if isinstance(h, str) else h for h in sheet.headings]
    top = 0
    if sheet.title:
        _write_text(page, top, 0, sheet.title, book.add_format({"bold": True, "font_size": 14}))
        top += 1
    for note in sheet.notes:
        _write_text(page, top, 0, note, book.add_format({"font_color": "#505A5F"}))
        top += 1
    top += bool(top)

    header = {"bold": True, "bg_color": "#E8EEF4", "bottom": 1, "text_wrap": True, "valign": "top"}
    day = book.add_format({"num_format": "yyyy-mm-dd", "valign": "top"})
    moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm", "valign": "top"})
    lines: dict[int, int] = {}
    follows_numbers = False
    for column, heading in enumerate(headings):
        values = [row[column] if column < len(row) else None for row in sheet.rows]
        shown = (v.value if isinstance(v, Formula) else v for v in values[:_ROWS_MEASURED])
        sample = [value for value in shown if value is not None]
        is_text = all(isinstance(value, str | bool) for value in sample)
        align = "left" if is_text and heading.number_format == "General" else "right"
        # Without an indent, text would run on from the figures to its left.
        indent = {"indent": int(follows_numbers and align == "left")}
        follows_numbers = align == "right"
        # A word in a column of figures stands under them, or it would seem to be its neighbour's.
        side = "left" if heading.number_format == "General" else "right"
        text = book.add_format({"text_wrap": True, "valign": "top", "align": side} | indent)
        look = book.add_format(header | {"align": align} | indent)
        _write_text(page, top, column, heading.text, look)
        longest_word = max(map(len, heading.text.split()), default=0)
        width = max([longest_word, min(len(heading.text), 14), *map(_width, sample)]) + 4
        width = min(max(width, _NARROWEST), _WIDEST)
        page.set_column(column, column, width)
        for row, value in enumerate([heading.text, *values], start=top):
            if isinstance(value, str) and (len(value) > width - 2 or "\n" in value):
                lines[row] = max(lines.get(row, 1), _wrapped_lines(value, width - 2))
        number = book.add_format({"num_format": heading.number_format, "valign": "top"})
        for row, value in enumerate(values, start=top + 1):
            if isinstance(value, Formula):
                style = text if isinstance(value.value, str) else number
                page.write_formula(row, column, value.text, style, value.value)
            elif isinstance(value, date):
                page.write_datetime(
                    row, column, value, moment if isinstance(value, datetime) else day
                )
            elif isinstance(value, str | bool) or (value is not None and not math.isfinite(value)):
                _write_text(page, row, column, _as_text(value), text)
            elif value is not None:
                page.write_number(row, column, value, number)
    for row, count in lines.items():  # Not every spreadsheet program fits a row to its text.
        page.set_row(row, min(count * _LINE_POINTS, _TALLEST_ROW_POINTS))
    if sheet.has_filter:
        page.autofilter(top, 0, top + len(sheet.rows), len(headings) - 1)
    page.set_footer(f"&L&8{sheet.footer.replace('&', '&&')[:200]}&R&8&A, page &P of &N")
    page.freeze_panes(top + 1, 0)
    page.repeat_rows(top)
    page.set_landscape()
    page.set_paper(9)  # A4
    page.fit_to_pages(1, 0)


def _write_text(page: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        text += " "  # XlsxWriter would copy such text into the file as markup.
    page.write_string(row, column, text, style)


def _wrapped_lines(text: str, width: int) -> int:
    return sum(len(textwrap.wrap(line, width)) or 1 for line in text[:2000].split("\n"))


def _width(value: Value) -> int:
    return len(value) if isinstance(value, str) else 16 if isinstance(value, datetime) else 11


def _as_text(value: Value) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return "" if value is None else str(value)


def write_csv(headers: Sequence[str], rows: Iterable[Sequence[Value]]) -> bytes:
    """A CSV file in UTF-8, with the mark that Excel needs.

    An apostrophe keeps text from being a formula.
    """

    def guarded(value: Value) -> str:
        is_risky = isinstance(value, str) and _STARTS_A_FORMULA.match(value)
        return f"'{value}" if is_risky else _as_text(value)

    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(map(guarded, headers))
    writer.writerows(map(guarded, row) for row in rows)
    return output.getvalue().encode("utf-8-sig", errors="replace")
