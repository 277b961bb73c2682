"""The stored values of a workbook's sheets.

The cells are streamed through expat. That is several times as fast as openpyxl, and tells an
empty cell from a formula that was saved without its value.
"""

import posixpath
import re
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import cache
from string import ascii_uppercase
from typing import NoReturn
from xml.etree.ElementTree import Element
from xml.parsers import expat

from defusedxml.ElementTree import fromstring

from linktarget.engine.errors import InputError
from linktarget.formats.tables.archive import open_xlsx, refusing_damage
from linktarget.formats.tables.sheet import (
    MOST_ROWS,
    MOST_ROWS_ABOVE_DATA,
    Cell,
    DateOnly,
    Percentage,
    Sheet,
    Uncalculated,
    too_many_rows,
)

MOST_CELLS = 20_000_000

_EPOCH_1900 = datetime.fromisoformat("1899-12-30")
_EPOCH_1904 = datetime.fromisoformat("1904-01-01")
_LAST_SERIAL = 2_900_000
_SECONDS_PER_DAY = 86_400
# Shown as a clock, fewer days than this are a duration, and not a day early in the last century.
_LONGEST_DURATION_DAYS = 3660
# ECMA-376 part 1, 18.8.30. Only the kind of each built-in format matters here.
_BUILT_IN_FORMATS = {
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys(range(14, 18), "d"),
    **dict.fromkeys((*range(18, 23), *range(27, 37), 45, 47, *range(50, 59)), "d h"),
    46: "[h]",
}
_FORMAT_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general')
_OFF = {"0", "false"}
_RANGE = re.compile(r"([A-Z]{1,3})([0-9]{1,7}):[A-Z]{1,3}([0-9]{1,7})")
_ESCAPED_CHARACTER = re.compile(r"_x(00[0-9A-Fa-f]{2})_")

NumberReader = Callable[[float], Cell]


def read_xlsx(content: bytes, source: str) -> list[Sheet]:
    """The workbook's sheets with their cells, the hidden ones marked as such."""
    archive = open_xlsx(content, source)
    with refusing_damage(source):
        book = fromstring(archive.read("xl/workbook.xml"))
        paths, path_of_kind = _related_parts(archive, "xl/workbook.xml")
        has_styles = "styles" in path_of_kind
        styles = fromstring(archive.read(path_of_kind["styles"])) if has_styles else Element("none")
        from_1904 = any(p.get("date1904") in {"1", "true"} for p in book.iterfind("{*}workbookPr"))
        readers = _number_readers(styles, from_1904)
        cells = _CellReader(archive, source, readers, _struck_styles(styles))
        if "sharedStrings" in path_of_kind:
            cells.read(path_of_kind["sharedStrings"], Sheet(source))
        sheets = []
        for entry in book.iterfind("{*}sheets/{*}sheet"):
            relation = next((v for key, v in entry.items() if key.endswith("}id")), "")
            hidden = entry.get("state", "visible") != "visible"
            sheets.append(
                Sheet(source, entry.get("name", ""), hidden=hidden, is_from_1904=from_1904)
            )
            cells.read(paths[relation], sheets[-1])
            _read_notes(archive, paths[relation], sheets[-1])
    return sheets


def _read_notes(archive: zipfile.ZipFile, path: str, sheet: Sheet) -> None:
    """A threaded comment is stored as a plain note too, for older versions of Excel."""
    if part := _related_parts(archive, path)[1].get("comments"):
        for note in fromstring(archive.read(part)).iterfind("{*}commentList/{*}comment"):
            row = int(note.attrib["ref"].partition(":")[0].lstrip(ascii_uppercase))
            text = "".join(note.itertext())
            sheet.cell_notes[row] = f"{sheet.cell_notes.get(row, '')} {text}".strip()


def _related_parts(archive: zipfile.ZipFile, of: str) -> tuple[dict[str, str], dict[str, str]]:
    """The path of each part that the workbook or a sheet refers to, by its id and by its kind."""
    by_id: dict[str, str] = {}
    by_kind: dict[str, str] = {}
    folder, name = posixpath.split(of)
    listing = f"{folder}/_rels/{name}.rels"
    for relation in fromstring(archive.read(listing)) if listing in archive.NameToInfo else ():
        path = posixpath.normpath(posixpath.join("/", folder, relation.attrib["Target"])).lstrip(
            "/"
        )
        by_id[relation.attrib["Id"]] = by_kind[relation.attrib["Type"].rpartition("/")[2]] = path
    return by_id, by_kind


def _struck_styles(styles: Element) -> set[str]:
    """The cell styles whose font is struck through."""
    fonts = {
        str(index)
        for index, font in enumerate(styles.iterfind("{*}fonts/{*}font"))
        if any(mark.get("val") not in _OFF for mark in font.iterfind("{*}strike"))
    }
    cell_styles = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(index) for index, style in cell_styles if style.get("fontId") in fonts}


def _number_readers(styles: Element, is_from_1904: bool) -> dict[str, NumberReader]:
    """For each cell style that shows a number as something else, how to read that number."""
    codes = {
        int(entry.attrib["numFmtId"]): entry.get("formatCode", "")
        for entry in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    return {
        str(index): reader
        for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if (reader := number_reader(int(style.get("numFmtId", 0)), codes, is_from_1904))
    }


def number_reader(format_id: int, codes: dict[int, str], is_from_1904: bool) -> NumberReader | None:
    """Return how to read a number in this format, or None if it shows as a plain number."""
    epoch = _EPOCH_1904 if is_from_1904 else _EPOCH_1900

    def duration(days: float) -> Cell:
        in_range = 0 <= days < _LAST_SERIAL
        return timedelta(seconds=round(days * _SECONDS_PER_DAY)) if in_range else days

    def moment(days: float) -> Cell:
        since = duration(days)
        if not isinstance(since, timedelta):
            return days
        if days > _LONGEST_DURATION_DAYS:
            return epoch + since
        return since if since.days else (epoch + since).time()  # A whole day is 24:00.

    def day(days: float) -> Cell:
        cell = moment(days)
        return DateOnly.combine(cell, cell.time()) if isinstance(cell, datetime) else cell

    code = codes.get(format_id) or _BUILT_IN_FORMATS.get(format_id, "")
    code = _FORMAT_LITERALS.sub("", code.lower())
    if "%" in code:
        return lambda share: Percentage(f"{share * 100:.15g}")
    if re.search("[dmyhs]", code):
        return duration if "[" in code else moment if "h" in code else day
    return None


def fill_down(sheet: Sheet, column: int, first_row: int, last_row: int) -> int:
    """Copy a cell that is merged down a table to each of its rows. Return the cells written."""
    rows, numbers = sheet.rows, sheet.row_numbers
    top, stop = bisect_left(numbers, first_row), bisect_right(numbers, last_row)
    if stop - top < 2 or numbers[top] != first_row or column >= len(rows[top]):
        return 0
    if all(isinstance(cell, str) and not cell[:1].isdigit() for cell in rows[top]):
        return 0  # A title or a header, which has no date or number.
    written = 0
    for at in range(top + 1, stop):
        row = (*rows[at], *[""] * (column + 1 - len(rows[at])))
        rows[at] = (*row[:column], rows[top][column], *row[column + 1 :])
        if (written := written + len(row)) > MOST_CELLS:
            break
    return written


@cache
def _column_index(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(letters)
    return sum(26**power * (ord(letter) - 64) for power, letter in enumerate(letters[::-1])) - 1


def _unescape(text: str) -> str:
    if "_x" in text:
        text = _ESCAPED_CHARACTER.sub(lambda match: chr(int(match[1], 16)), text)
    return text.replace("\r\n", "\n")


def _refuse_doctype(*_: object) -> NoReturn:
    raise ValueError("No spreadsheet writes a document type, and its entities could be endless.")


class _CellReader:
    """Reads the shared strings, and then each sheet, with one set of expat handlers."""

    def __init__(
        self,
        archive: zipfile.ZipFile,
        source: str,
        number_readers: dict[str, NumberReader],
        struck_styles: set[str],
    ) -> None:
        self.archive = archive
        self.source = source
        self.number_readers = number_readers
        self.struck_styles = struck_styles
        self.strings: list[str] = []
        self.struck_strings: set[int] = set()
        self.cells_read = 0

    def read(self, path: str, sheet: Sheet) -> None:
        self.sheet = sheet
        self.row: list[Cell] = []
        self.row_number = 0
        self.column = -1
        self.cell: dict[str, str] = {}
        self.characters: list[str] = []
        self.value: str | None = None
        self.formula: str | None = None
        self.in_phonetic_hint = self.is_struck = False
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_doctype
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self.characters.append
        with self.archive.open(path) as part:
            while block := part.read(1 << 20):
                parser.Parse(block)
        parser.Parse(b"", True)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self.characters.clear()
        if ":" in tag:
            tag = tag.partition(":")[2]
        if tag == "c" or tag == "si":
            self.cell = attributes
            self.value = self.formula = None
            self.is_struck = attributes.get("s") in self.struck_styles
        elif tag == "row":
            self.row, self.column = [], -1
            self.row_number = int(attributes.get("r", self.row_number + 1))
            if attributes.get("hidden", "0") not in _OFF:
                self.sheet.hidden_rows.add(self.row_number)
        elif tag == "strike":
            self.is_struck |= attributes.get("val") not in _OFF
        elif tag == "rPh":
            self.in_phonetic_hint = True
        elif tag == "mergeCell" and (merged := _RANGE.fullmatch(attributes.get("ref", ""))):
            rows = int(merged[2]), int(merged[3])
            self._count_cells(fill_down(self.sheet, _column_index(merged[1]), *rows))

    def _end(self, tag: str) -> None:
        if ":" in tag:
            tag = tag.partition(":")[2]
        if tag == "v":
            self.value = "".join(self.characters)
        elif tag == "c":
            self._add_cell()
        elif tag == "row":
            self._add_row()
        elif tag == "t" and not self.in_phonetic_hint:
            self.value = (self.value or "") + _unescape("".join(self.characters))
        elif tag == "si":
            if self.is_struck:
                self.struck_strings.add(len(self.strings))
            self.strings.append(self.value or "")
        elif tag == "f":
            self.formula = "".join(self.characters)
        elif tag == "rPh":
            self.in_phonetic_hint = False

    def _add_cell(self) -> None:
        reference = self.cell.get("r")
        self.column = (
            _column_index(reference.rstrip("0123456789")) if reference else self.column + 1
        )
        kind = self.cell.get("t", "n")
        cell: Cell
        if not self.value:
            if self.formula is None or (kind == "str" and self.value is not None):
                return
            cell = Uncalculated(f"={self.formula}")
        elif kind == "n":
            reader = self.number_readers.get(self.cell.get("s", "0"))
            cell = reader(float(self.value)) if reader else float(self.value)
        elif kind == "s":
            cell = self.strings[int(self.value)]
            self.is_struck |= int(self.value) in self.struck_strings
        elif kind == "b":
            cell = "TRUE" if self.value == "1" else "FALSE"
        else:
            cell = self.value
        if isinstance(cell, str) and not cell.strip():
            return
        if (gap := self.column - len(self.row)) > 0:
            self.row += [""] * gap
        elif gap:
            raise ValueError("The cells of a row are out of order.")
        self.row.append(cell)
        if self.is_struck:
            self.sheet.struck_rows.add(self.row_number)

    def _add_row(self) -> None:
        if not self.row:
            return
        self.sheet.rows.append(tuple(self.row))
        self.sheet.row_numbers.append(self.row_number)
        if len(self.sheet.rows) > MOST_ROWS + MOST_ROWS_ABOVE_DATA:
            raise too_many_rows(self.source)
        self._count_cells(len(self.row))

    def _count_cells(self, count: int) -> None:
        self.cells_read += count
        if self.cells_read > MOST_CELLS:
            message = f"The workbook is past the limit of {MOST_CELLS:,} cells. Split it."
            raise InputError(message, self.source)
