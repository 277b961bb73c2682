"""Writes a Word document in named styles alone, so that another template can restyle it."""

from collections.abc import Sequence
from io import BytesIO

from docx import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt
from docx.table import Table

_PAGE_WIDTH_MM, _PAGE_HEIGHT_MM, _MARGIN_MM = 210, 297, 22
_TEXT_WIDTH_MM = _PAGE_WIDTH_MM - 2 * _MARGIN_MM
_LABEL_WIDTH_MM, _FIGURE_WIDTH_MM = 46, 32


class WordDocument:
    def __init__(self, title: str) -> None:
        self._document = document = Document()
        self._table_count = 0
        properties = document.core_properties
        properties.title, properties.author, properties.comments = title[:255], "", ""
        properties.last_modified_by, properties.language = "", "en-GB"
        page = document.sections[0]
        page.page_width, page.page_height = Mm(_PAGE_WIDTH_MM), Mm(_PAGE_HEIGHT_MM)
        page.left_margin = page.right_margin = Mm(_MARGIN_MM)
        for language in document.styles.element.iter(qn("w:lang")):
            language.set(qn("w:val"), "en-GB")
        self._add_table_styles()
        document.add_paragraph(title, "Title")

    def _add_table_styles(self) -> None:
        styles = self._document.styles
        for name, base in (
            ("Table Text", "Normal"),
            ("Table Figure", "Table Text"),
            ("Table Heading", "Table Text"),
            ("Table Figure Heading", "Table Figure"),
        ):
            style = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
            style.base_style, style.font.bold = styles[base], name.endswith("Heading") or None
        text = styles["Table Text"]
        text.font.size = Pt(9.5)
        text.paragraph_format.space_before = text.paragraph_format.space_after = Pt(2)
        styles["Table Figure"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        styles["Body Text"].paragraph_format.space_before = Pt(6)
        styles["Caption"].paragraph_format.keep_with_next = True

    def subtitle(self, text: str) -> None:
        self._document.add_paragraph(text, "Subtitle")

    def heading(self, text: str, level: int = 1) -> None:
        self._document.add_heading(text, level)

    def text(self, text: str, style: str = "Body Text") -> None:
        """Add a paragraph for each line that is not empty."""
        for line in filter(str.strip, text.splitlines()):
            self._document.add_paragraph(line, style)

    def facts(self, rows: Sequence[tuple[str, str]]) -> None:
        """Add a table of labels and their values."""
        table = self._table([_LABEL_WIDTH_MM, _TEXT_WIDTH_MM - _LABEL_WIDTH_MM])
        for row in rows:
            _add_row(table, row, ["Table Heading", "Table Text"])

    def table(
        self,
        caption: str,
        headers: Sequence[str],
        rows: Sequence[Sequence[str]],
        figures_from: int | None = None,
    ) -> None:
        """Add a numbered table. The columns from `figures_from` on are figures."""
        self._table_count += 1
        self._document.add_paragraph(f"Table {self._table_count}. {caption}", "Caption")
        words = len(headers) if figures_from is None else figures_from
        figures = len(headers) - words
        width_mm = (_TEXT_WIDTH_MM - figures * _FIGURE_WIDTH_MM) / words
        table = self._table([width_mm] * words + [_FIGURE_WIDTH_MM] * figures)
        _add_row(table, headers, ["Table Heading"] * words + ["Table Figure Heading"] * figures)
        # python-docx has no name for a header row, which repeats on each page.
        table.rows[0]._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
        for row in rows:
            _add_row(table, row, ["Table Text"] * words + ["Table Figure"] * figures)

    def _table(self, widths_mm: Sequence[float]) -> Table:
        table: Table = self._document.add_table(0, len(widths_mm), "Table Grid")
        table.autofit = False
        for column, width_mm in zip(table.columns, widths_mm, strict=True):
            column.width = Mm(width_mm)
        return table

    def content(self) -> bytes:
        self._document.save(output := BytesIO())
        return output.getvalue()


def _add_row(table: Table, texts: Sequence[str], styles: Sequence[str]) -> None:
    row = table.add_row()  # type: ignore[no-untyped-call]
    row._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
    for cell, text, style in zip(row.cells, texts, styles, strict=True):
        cell.text = text
        cell.paragraphs[0].style = style
