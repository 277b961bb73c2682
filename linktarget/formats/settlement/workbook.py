"""A settlement as a workbook of live formulas, with the years across as in CFFM2."""

import io
from collections.abc import Mapping, Sequence
from datetime import date
from functools import partial
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from linktarget.engine.settlement.regime import Regime
from linktarget.engine.settlement.results import Settlement
from linktarget.formats.settlement.working import (
    DAY,
    FORMULAS,
    LINES,
    SECTIONS,
    TERMS,
    Line,
    Value,
    fill,
    values_by_year,
)

_FIRST_YEAR_COLUMN, _FIRST_TERM_ROW, _SPARE_CHANGES = 2, 3, 5
_FIRST_CHANGE_ROW = _FIRST_TERM_ROW + len(TERMS) + 2
_INPUT = {"bg_color": "#FFF8DC", "font_color": "#0B3D91"}
_HEADING = {"bold": True, "bg_color": "#E8EEF4"}
_KEY = "Shaded cells are inputs. An empty outage is a forecast. Negative amounts go to consumers."
_SECOND_YEAR = (
    "YEAR({first_year_end}+1)+{number}-1,MONTH({first_year_end}+1),DAY({first_year_end}+1)"
)
_CHANGES = (
    "SUMPRODUCT({0}*(({1}<{{from}})*{{year_factor}}"
    "+({1}>={{from}})*({1}<={{to}})*({{to}}-{1}+1)/365.25))"
)
# The page shows these four as plain values, since their formulas would explain nothing.
_FORMULAS = FORMULAS | {
    "from": "IF({number}=1,{regime_start},{last_to}+1)",
    "to": "IF({number}=25,DATE(YEAR({regime_start})+25,MONTH({regime_start}),DAY({regime_start})),"
    f"DATE({_SECOND_YEAR}))-1",
    "cap_change": _CHANGES.format("cap_changes", "cap_change_days"),
    "floor_change": _CHANGES.format("floor_changes", "floor_change_days"),
}


def write_settlement_workbook(
    regime: Regime, settlement: Settlement, notes: Sequence[str] = ()
) -> bytes:
    """Return an XLSX file with the sheets Years, Terms and Notes. Each formula has its value."""
    output, years = io.BytesIO(), values_by_year(regime, settlement)
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        pages = [book.add_worksheet(name) for name in ("Years", "Terms", "Notes")]
        for page in pages:
            title = f"{regime.name}: cap and floor settlement"
            page.write_string(0, 0, title, book.add_format({"bold": True, "font_size": 14}))
            page.set_column(0, 0, 44)
            page.set_landscape()
            page.set_paper(9)  # A4
        _write_years(book, pages[0], years)
        _write_terms(book, pages[1], regime, years[0])
        pages[2].set_column(0, 0, 120)
        for row, note in enumerate(notes, start=2):
            pages[2].write_string(row, 0, note, book.add_format({"text_wrap": True}))
            pages[2].set_row(row, 15 * (len(note) // 120 + 1))
    return output.getvalue()


def _write_years(book: Any, page: Any, years: Sequence[Mapping[str, Value]]) -> None:
    page.write_string(1, 0, _KEY)
    row, rows = 2, {}
    for title, lines in SECTIONS.items():
        headings = [title, "CFFM2", *[""] * len(years)]
        page.write_row(row := row + 1, 0, headings, book.add_format(_HEADING))
        for line in lines:
            page.write_row(row := row + 1, 0, [line.label, line.symbol])
            rows[line.key] = row

    def address(column: int, key: str, is_last_years: bool) -> str:
        if key not in rows:
            return key
        if is_last_years and column == _FIRST_YEAR_COLUMN:
            return "0"
        return str(xl_rowcol_to_cell(rows[key], column - is_last_years))

    for column, year in enumerate(years, start=_FIRST_YEAR_COLUMN):
        for key, row in rows.items():
            formula = fill(str(_FORMULAS.get(key, "")), partial(address, column))
            _write(book, page, (row, column), LINES[key], year[key], formula)
    page.set_column(_FIRST_YEAR_COLUMN, _FIRST_YEAR_COLUMN + len(years), 13)
    page.freeze_panes(rows["to"] + 1, _FIRST_YEAR_COLUMN)
    page.repeat_columns(0, 1)
    page.fit_to_pages(0, 1)


def _write_terms(book: Any, page: Any, regime: Regime, values: Mapping[str, Value]) -> None:
    page.set_column(1, 3, 18)
    for row, line in enumerate(TERMS, start=_FIRST_TERM_ROW):
        page.write_string(row, 0, line.label)
        _write(book, page, (row, 1), line, values[line.key])
        book.define_name(line.key, f"=Terms!$B${row + 1}")
    headings = ["Changes of level, in base prices: from", "Cap", "Floor", "For the floor, from"]
    page.write_row(_FIRST_CHANGE_ROW - 1, 0, headings, book.add_format(_HEADING))
    changes = [*regime.level_changes, *[None] * _SPARE_CHANGES]
    for row, change in enumerate(changes, start=_FIRST_CHANGE_ROW):
        _write(book, page, (row, 0), LINES["from"], change.start if change else None)
        _write(book, page, (row, 1), LINES["cap"], change.cap if change else None)
        _write(book, page, (row, 2), LINES["floor"], change.floor if change else None)
        day = max(change.start, regime.floor_from) if change else regime.floor_from
        _write(book, page, (row, 3), LINES["from"], day, f"MAX(A{row + 1},floor_from)")
    names = "cap_change_days", "cap_changes", "floor_changes", "floor_change_days"
    for name, letter in zip(names, "ABCD", strict=True):
        book.define_name(name, f"=Terms!${letter}${_FIRST_CHANGE_ROW + 1}:${letter}${row + 1}")


def _write(
    book: Any, page: Any, cell: tuple[int, int], line: Line, value: Value, formula: str = ""
) -> None:
    number_format = "d mmm yyyy" if line.spec == DAY else "General"
    if line.spec.endswith("f"):
        number_format = f"#,##0.{'0' * int(line.spec.strip(',.f'))}".rstrip(".")
    look = {"num_format": number_format, "align": "right"}
    style = book.add_format(look if formula or line.key == "number" else look | _INPUT)
    stored = (value - date(1899, 12, 30)).days if isinstance(value, date) else value
    if formula:
        page.write_formula(*cell, f"={formula}", style, stored)
    else:
        page.write(*cell, stored, style)
