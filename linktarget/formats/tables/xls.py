"""The stored values of an old Excel workbook (.xls). xlrd reads no macro and runs none."""

import io
import struct
from typing import Any

import xlrd
from xlrd.compdoc import CompDocError

from linktarget.engine.errors import InputError
from linktarget.formats.tables.archive import refusing_damage
from linktarget.formats.tables.sheet import Cell, Sheet
from linktarget.formats.tables.xlsx import MOST_CELLS, NumberReader, fill_down, number_reader

# What xlrd raises for a damaged file, beside the usual errors.
_DAMAGE = (xlrd.XLRDError, CompDocError, struct.error, AssertionError, AttributeError)


def read_xls(content: bytes, source: str) -> list[Sheet]:
    """Return the workbook's sheets with their cells, as `read_xlsx` does."""
    options = {"formatting_info": True, "on_demand": True, "ragged_rows": True}
    with refusing_damage(source):
        try:
            book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), **options)
            return _sheets(book, source)
        except _DAMAGE as error:
            if "encrypted" in str(error):
                message = "The workbook is encrypted. Save a copy without a password."
                raise InputError(message, source) from None
            raise ValueError(error) from error


def _sheets(book: Any, source: str) -> list[Sheet]:
    is_from_1904 = bool(book.datemode)
    codes = {key: found.format_str or "" for key, found in book.format_map.items()}
    readers = [number_reader(xf.format_key, codes, is_from_1904) for xf in book.xf_list]
    is_struck = [book.font_list[xf.font_index].struck_out for xf in book.xf_list]
    sheets, cells_read = [], 0
    for index in range(book.nsheets):
        page = book.sheet_by_index(index)
        sheet = Sheet(source, page.name, hidden=bool(page.visibility), is_from_1904=is_from_1904)
        cells_read += sum(max(1, page.row_len(at)) for at in range(page.nrows))
        if cells_read > MOST_CELLS:
            message = f"The workbook is past the limit of {MOST_CELLS:,} cells. Split it."
            raise InputError(message, source)
        for at in range(page.nrows):
            stored = page.row(at)
            row = [_cell(each, readers) for each in stored]
            if filled := [column for column, cell in enumerate(row) if cell != ""]:
                sheet.rows.append(tuple(row[: filled[-1] + 1]))
                sheet.row_numbers.append(at + 1)
            if any(is_struck[stored[column].xf_index] for column in filled):
                sheet.struck_rows.add(at + 1)
        sheet.hidden_rows.update(at + 1 for at, row in page.rowinfo_map.items() if row.hidden)
        sheet.cell_notes.update((at + 1, note.text) for (at, _), note in page.cell_note_map.items())
        for top, stop, column, _ in page.merged_cells:
            fill_down(sheet, column, top + 1, stop)
        sheets.append(sheet)
        book.unload_sheet(index)
    return sheets


def _cell(stored: Any, readers: list[NumberReader | None]) -> Cell:
    match stored.ctype:
        case xlrd.XL_CELL_NUMBER | xlrd.XL_CELL_DATE:
            return (readers[stored.xf_index] or float)(stored.value)
        case xlrd.XL_CELL_BOOLEAN:
            return "TRUE" if stored.value else "FALSE"
        case xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[stored.value])
    return str(stored.value).replace("\r\n", "\n") if stored.value.strip() else ""
