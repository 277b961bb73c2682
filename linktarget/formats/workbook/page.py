"""Writes tables and text onto one sheet, in the workbook's styles."""

import io
import re
from collections.abc import Sequence
from functools import cache, lru_cache
from math import ceil
from typing import Any

from linktarget.formats.tables.sheet import column_letters
from linktarget.formats.workbook.blocks import Block
from linktarget.formats.workbook.formula import Value
from linktarget.formats.workbook.layout.spec import END_OF_TABLE, ColumnSpec, Shown
from linktarget.formats.workbook.printing import Section, set_up_pages

FONT = {"font_name": "Arial", "font_size": 10}
INK = "#17365D"

_RULE = {"border": 1, "border_color": "#C5CDD6", "text_wrap": True}
_BANNER = {"bg_color": "#DCE9F7", "font_color": INK, "valign": "vcenter", "text_wrap": True}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": INK},
    "heading": {"bold": True, "font_size": 12, "font_color": INK, "valign": "bottom"},
    "note": {"italic": True, "font_color": "#4D5B69"},
    "prose": {"text_wrap": True},
    "header": _RULE | {"bold": True, "font_size": 9, "font_color": "#FFFFFF", "bg_color": INK},
    "fixed": _RULE,
    "input": _RULE | {"font_color": "#0000FF", "bg_color": "#FFF9E0"},
    "derived": _RULE | {"font_color": "#0000FF", "bg_color": "#FBE3CF", "italic": True},
    "alert": {"bold": True, "font_color": "#9C3B00", "valign": "bottom"},
    "formula": _RULE | {"bg_color": "#F0F2F5"},
    "result": _RULE | {"bold": True, "font_size": 14, "bg_color": "#DCE9F7"},
    "banner label": _BANNER,
    "banner status": _BANNER | {"bold": True, "font_size": 12},
    "banner name": _BANNER | {"bold": True, "font_size": 16},
    "banner figure": _BANNER | {"bold": True, "font_size": 20, "align": "left"},
}
_STYLES |= {f"{name} indented": look | {"indent": 1} for name, look in _STYLES.items()}
_LEAST_WIDTH_TO_INDENT = 10
_RESULTS = {"availability", "target"}
_LINE_POINTS = 12.75
_TALLEST_POINTS = 409
ROW_POINTS = 14.25
POINTS_PER_PIXEL = 0.75
# A digit is 7 pixels on a screen, and 5.56 points on paper.
_PRINTED_POINTS_PER_PIXEL = 5.56 / 7
_LETTERS_PER_DIGIT = 1.12  # A column's width is counted in digits.
SPARE_ROWS_ON_SHOW = 2
_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_UNFOLD = "Press + in the margin for the spare rows."


class _StoredText(str):
    """A formula's text result. XlsxWriter would store "" as no value and "#N/A" as an error."""

    __hash__ = str.__hash__

    def __eq__(self, other: object) -> bool:
        return self is other


class Styles:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.get = cache(self._make)

    def _make(self, style: str, shown: Shown, is_formula: bool) -> Any:
        # Excel turns a formula in a text cell into text as soon as someone edits it.
        is_text = shown is Shown.TEXT
        is_typed = style.startswith("input") and not is_formula
        number_format = Shown.NUMBER if is_text and not is_typed else shown
        # Only a plain General drops decimals to fit its cell. A padded one would show ###.
        padding = "" if is_text or shown is Shown.NUMBER else "_ "
        sections = ";".join(section + padding for section in number_format.value.split(";"))
        return self.book.add_format(
            {"valign": "top", "num_format": sections, "align": "left" if is_text else "right"}
            | _STYLES[style]
        )


class Page:
    """A sheet that prints on A4, once it is finished. Rows and columns count from 0."""

    def __init__(self, sheet: Any, styles: Styles, widths: tuple[float, ...]) -> None:
        self.sheet, self._styles, self._widths = sheet, styles, widths
        self.book = styles.book
        self._heights: dict[int, float] = {}
        self._folded: set[int] = set()
        self._sections: list[Section] = []
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.set_default_row(ROW_POINTS)
        sheet.hide_gridlines(2)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})

    def width_pixels(self, first: int = 0) -> int:
        """From this column to the last."""
        return sum(int(7 * width + 0.5) + 5 for width in self._widths[first:])

    def height_points(self, row: int) -> float:
        return 0 if row in self._folded else self._heights.get(row, ROW_POINTS)

    def make_room(self, row: int, points: float) -> None:
        if points > self._heights.get(row, ROW_POINTS):
            self._heights[row] = min(points, _TALLEST_POINTS)

    def keep_together(self, first: int, last: int, header: int | None = None) -> None:
        self._sections.append(Section(first, last, header))

    def finish(self, footer: str, *, is_portrait: bool = False) -> None:
        for row in self._heights.keys() | self._folded | {row + 1 for row in self._folded}:
            outline = {"level": 1, "hidden": True} if row in self._folded else {}
            if row - 1 in self._folded and not outline:
                outline = {"collapsed": True}
            self.sheet.set_row(row, self._heights.get(row, ROW_POINTS), None, outline)
        set_up_pages(
            self.sheet,
            self._sections,
            self.height_points,
            width_points=self.width_pixels() * _PRINTED_POINTS_PER_PIXEL,
            footer=footer,
            is_portrait=is_portrait,
        )

    def put(
        self,
        row: int,
        column: int,
        value: Value,
        style: str,
        shown: Shown = Shown.TEXT,
        *,
        span: int = 1,
        formula: str = "",
        depth: int = 1,
    ) -> None:
        """Text is always written as text, whatever it starts with. `depth` is in rows."""
        look = self._styles.get(style, shown, bool(formula))
        if span > 1 or depth > 1:
            self.sheet.merge_range(row, column, row + depth - 1, column + span - 1, "", look)
        if formula:
            # A spreadsheet reads "_x000A_" as a character, and XlsxWriter escapes it only in text.
            stored = _StoredText(_ESCAPE.sub("_x005F_", value)) if isinstance(value, str) else value
            self.sheet.write_formula(row, column, formula, look, stored)
        elif value is None or value == "":
            self.sheet.write_blank(row, column, None, look)
        elif isinstance(value, str):
            # XlsxWriter would copy text of this shape into the file as markup.
            is_like_markup = value.startswith("<r>") and value.endswith("</r>")
            self.sheet.write_string(row, column, value + " " * is_like_markup, look)
        else:
            self.sheet.write_number(row, column, value, look)
        if isinstance(value, str) and value:
            points = _points_needed(value, sum(self._widths[column : column + span]), style)
            for each in range(row, row + depth):
                self.make_room(each, points / depth)

    def put_line(self, row: int, values: Sequence[Value], spans: Sequence[int], style: str) -> int:
        """Takes several rows for text that is too long for one. Returns the row after."""
        cells = [(value, sum(spans[:n]), spans[n]) for n, value in enumerate(values)]
        points = max(
            _points_needed(str(value), sum(self._widths[left : left + span]), style)
            for value, left, span in cells
        )
        depth = ceil(points / _TALLEST_POINTS)
        for value, left, span in cells:
            shown = Shown.TEXT if isinstance(value, str) else Shown.POINTS
            self.put(row, left, value, style, shown, span=span, depth=depth)
        return row + depth

    def add_picture(self, row: int, png: bytes, scale: float, height: float, text: str) -> int:
        """Makes the row tall enough to hold it above any text. Returns the row beneath.

        `height` is in pixels, as shown.
        """
        options = {"image_data": io.BytesIO(png), "x_scale": scale, "y_scale": scale, "y_offset": 6}
        self.sheet.insert_image(row, 0, "diagram.png", options | {"description": text})
        self.make_room(row, self.height_points(row) + (height + 6) * POINTS_PER_PIXEL)
        return row + 1

    def draw_all(self, blocks: list[Block]) -> None:
        for block in blocks:
            self.draw(block)
            # A sheet can repeat one header alone, and columns of figures need it most.
            is_worked = not block.spec.form and any(column.formula for column in block.columns)
            header = block.top if is_worked else None
            self.keep_together(block.top - bool(block.spec.title), block.bottom, header)

    def draw(self, block: Block) -> None:
        spec = block.spec
        letters = {key: column_letters(left) for key, (_, left) in block.corners.items()}
        addresses = [
            {key: f"${letter}{block.top + index + 2}" for key, letter in letters.items()}
            for index in range(len(block.records))
        ]
        for column in block.columns:
            self._draw_column(block, column, addresses)
            if not (column.formula or column.fixed):
                self._validate(block, column, addresses[0])
        if spec.form:
            self._draw_labels(block, *spec.form)
            return
        self.put(block.top - 1, block.left, spec.title, "heading")
        for column in block.columns:
            left, style = block.corners[column.key][1], "header" + self._indent(block, column)
            self.put(block.top, left, column.header, style, column.shown, span=column.span)
        words = (END_OF_TABLE, _UNFOLD if self._fold_spare_rows(block) else "", spec.advice)
        self.put(block.bottom, block.left, " ".join(filter(None, words)), "note")

    def _indent(self, block: Block, column: ColumnSpec) -> str:
        """Keeps text clear of a plain number to its left, which has no padding of its own."""
        index, left = block.columns.index(column), block.corners[column.key][1]
        follows_number = index > 0 and block.columns[index - 1].shown is Shown.NUMBER
        has_room = sum(self._widths[left : left + column.span]) >= _LEAST_WIDTH_TO_INDENT
        is_text = column.shown is Shown.TEXT and not block.spec.form
        return " indented" if follows_number and is_text and has_room else ""

    def _fold_spare_rows(self, block: Block) -> bool:
        first_spare = block.bottom - block.spare_count
        # Spare rows are as tall as the others need to be, since what is typed there wraps too.
        usual = max(map(self.height_points, range(block.top + 1, first_spare)), default=0)
        for row in range(first_spare, block.bottom):
            self.make_room(row, min(usual, 2 * _LINE_POINTS + 1.5) if block.spec.wraps else 0)
        folded = range(first_spare + SPARE_ROWS_ON_SHOW, block.bottom)
        self._folded.update(folded)
        return bool(folded)

    def _draw_labels(self, block: Block, label_header: str, value_header: str) -> None:
        labels, values = block.spec.form_spans
        indent = " indented" if block.left else ""
        self.put(block.top, block.left, label_header, "header" + indent, span=labels)
        self.put(block.top, block.left + labels, value_header, "header", span=values)
        for line, column in enumerate(block.columns, start=1):
            style = "result" if column.key in _RESULTS else "fixed"
            self.put(block.top + line, block.left, column.header, style + indent, span=labels)

    def _draw_column(
        self, block: Block, column: ColumnSpec, addresses: list[dict[str, str]]
    ) -> None:
        key, span, (top, left) = column.key, block.span(column), block.corners[column.key]
        style = "formula" if column.formula else "fixed" if column.fixed else "input"
        style = "derived" if column.is_derived else style
        style = "result" if key in _RESULTS else style + self._indent(block, column)
        for index, record in enumerate(block.records):
            if formula := record.formulas.get(key, column.formula):
                formula = record.names.spell(formula).format_map(addresses[index])
            value = record.cell(key)
            self.put(top + index, left, value, style, column.shown, span=span, formula=formula)

    def _validate(self, block: Block, column: ColumnSpec, cells: dict[str, str]) -> None:
        rule: dict[str, Any]
        if isinstance(column.choices, str):
            source = block.records[0].names.spell(column.choices).format_map(cells)
            # Excel accepts anything against a list with empty cells, if told to ignore blanks.
            rule = {"validate": "list", "source": f"={source}", "ignore_blank": False}
        elif column.choices:
            rule = {"validate": "list", "source": list(column.choices)}
        elif column.shown is Shown.SHARE:
            rule = {"validate": "decimal", "criteria": "between", "minimum": 0, "maximum": 1}
            rule["error_message"] = "Write a percentage from 0% to 100%."
        elif column.shown is not Shown.TEXT:
            kind = "integer" if column.shown is Shown.COUNT else "decimal"
            rule = {"validate": kind, "criteria": ">=", "value": 0}
            rule["error_message"] = f"Write a {'whole ' * (kind == 'integer')}number, 0 or more."
        elif column.hint:
            rule = {"validate": "any"}
        else:
            return
        if column.hint:
            rule["input_message"] = column.hint
        top, left = block.corners[column.key]
        self.sheet.data_validation(top, left, top + len(block.records) - 1, left, rule)


@lru_cache(maxsize=1024)
def _points_needed(text: str, width: float, style: str) -> float:
    """Spreadsheets do not fit a row to a merged cell, so heights are worked out here."""
    size: float = _STYLES[style].get("font_size", 10) / 10
    lines = 1
    if _STYLES[style].get("text_wrap"):
        letters = (width - _STYLES[style].get("indent", 0)) * _LETTERS_PER_DIGIT / size
        letters /= 1.1 if _STYLES[style].get("bold") else 1
        lines = sum(_lines_needed(line, letters) for line in text.split("\n"))
    return lines * size * _LINE_POINTS + 1.5


def _lines_needed(text: str, width: float) -> int:
    lines, used = 1, -1.0
    for length in map(len, text.split()):
        if used >= 0 and used + 1 + length > width + 1:
            lines, used = lines + 1, -1.0
        lines += ceil(length / (width + 2)) - 1
        used += 1 + length % (width + 2)
    return lines
