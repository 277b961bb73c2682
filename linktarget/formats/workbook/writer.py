"""Writes the filing workbook."""

import io
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import xlsxwriter

from linktarget.engine.design import Design
from linktarget.formats.canonical import record_hash
from linktarget.formats.tables.writing import free_sheet_name
from linktarget.formats.workbook import cover
from linktarget.formats.workbook.blocks import Block, Names, Record, place
from linktarget.formats.workbook.contents import Databases, Row
from linktarget.formats.workbook.filing import Filing
from linktarget.formats.workbook.labels import Labels
from linktarget.formats.workbook.layout import DATA_SHEETS, RECORD_SHEET, project
from linktarget.formats.workbook.layout.columns import DATA_SHEET, PUBLIC_SUMMARY
from linktarget.formats.workbook.layout.spec import TableSpec
from linktarget.formats.workbook.page import FONT, SPARE_ROWS_ON_SHOW, Page, Styles
from linktarget.formats.workbook.project_sheet import (
    PROJECT_WIDTHS,
    ProjectSheet,
    place_project,
    write_project,
)
from linktarget.formats.workbook.record import RECORD_HEADERS, record_rows

_WIDTHS = {
    "Converter": (17, 15, 14, 14, 8.5, 8.5, 8, 13, 11.5, 13, 9.5, 7, 9, 18),
    "Cable": (13.5, 13.5, 11.5, 9.5, 9.5, 11.5, 12, 12.5, 10, 10, 10, 7.5, 8.5, 6, 6.5, 14),
    "Other": (24, 14, 11, 8.5, 8.5, 8.5, 8.5, 8.5, 9.5, 8.5, 8.5, 8.5, 9, 10, 20),
}
_PUBLIC_SUMMARY_WIDTH, _USUAL_WIDTH = 16, 9.5


@dataclass
class _DataSheets:
    """The Converter, Cable and Other sheets of one dataset."""

    label: str
    first_user: Design
    databases: Databases
    names: Names
    titles: dict[str, str]
    blocks: dict[TableSpec, Block] = field(default_factory=dict)


def write_workbook(filings: Sequence[Filing]) -> bytes:
    """One sheet for each filing. The first one's converter case applies to all (B.2.3)."""
    if not filings:
        raise ValueError("A workbook needs at least one filing.")
    taken = {name.casefold() for name in ("Cover", "Sources", RECORD_SHEET)}
    shared = Names()
    data_of = _share_data_sheets([filing.design for filing in filings], shared, taken)
    projects = [
        place_project(
            filing,
            free_sheet_name(filing.design.name, taken),
            Names(number, data.names),
            data.databases,
            data.label,
        )
        for number, (filing, data) in enumerate(zip(filings, data_of, strict=True), start=1)
    ]
    shared.columns[project.SHARED_NAME] = projects[0].names.columns.pop(project.SHARED_NAME)
    datasets = list({data.label: data for data in data_of}.values())
    for data in datasets:
        _place_databases(data)

    output = io.BytesIO()
    with xlsxwriter.Workbook(
        output, {"in_memory": True, "default_format_properties": FONT}
    ) as book:
        book.set_properties({"title": "Interconnector availability target"})
        _write_sheets(book, projects, datasets)
        for names in (shared, *(each.names for each in projects), *(d.names for d in datasets)):
            for name, (block, key) in names.columns.items():
                last = None if block.spec.form else len(block.records) - 1
                book.define_name(names.spelling(name), f"={block.reference(key, 0, last)}")
    return output.getvalue()


def _share_data_sheets(designs: list[Design], shared: Names, taken: set[str]) -> list[_DataSheets]:
    """Each design's data sheets. Designs on equal datasets have the same ones."""
    labels = Labels()
    by_datasets: dict[str, _DataSheets] = {}
    data_of = []
    for design in designs:
        identity = design.model_dump_json(include={"dataset", "standard_dataset"})
        if identity not in by_datasets:
            own_copy = "" if design.standard_dataset is None else ", own copy"
            by_datasets[identity] = _DataSheets(
                labels.claim(design.dataset.key + own_copy),
                design,
                Databases(design.dataset),
                Names(len(by_datasets) + 1, shared),
                {kind: free_sheet_name(kind, taken) for kind in DATA_SHEETS},
            )
        data_of.append(by_datasets[identity])
    return data_of


def _place_databases(data: _DataSheets) -> None:
    data.databases.add_spares()
    for kind, tables in DATA_SHEETS.items():
        top = 5
        for spec in tables:
            rows = data.databases.rows[spec]
            spares: list[Row] = [{}] * SPARE_ROWS_ON_SHOW if spec.least_rows > 1 else []
            data.blocks[spec] = place(spec, data.titles[kind], top, rows + spares, data.names)
            top = data.blocks[spec].bottom + 3


def _write_sheets(book: Any, projects: list[ProjectSheet], datasets: list[_DataSheets]) -> None:
    styles = Styles(book)

    def new_page(title: str, widths: tuple[float, ...], blocks: Sequence[Block] = ()) -> Page:
        if any(PUBLIC_SUMMARY in block.columns for block in blocks):
            widths = (*widths, _PUBLIC_SUMMARY_WIDTH)
        needed = max(
            (sum(column.span for column in b.columns) for b in blocks if not b.spec.form), default=0
        )
        widths += (_USUAL_WIDTH,) * (needed - len(widths))
        return Page(book.add_worksheet(title), styles, widths)

    footers = [_footer(each.filing) for each in projects]
    several = f"For {len(projects)} projects. Each one's hash is at the foot of its own sheet."
    footer = several if len(projects) > 1 else footers[0]
    records = [Record(project.TABLE_14, each.names, {}) for each in projects]
    table_14 = Block(project.TABLE_14, "Cover", cover.TABLE_14_TOP, records)
    page = new_page("Cover", cover.COVER_WIDTHS)
    asked = [replace(each.filing, queries=tuple(each.queries)) for each in projects]
    cover.write_cover(page, table_14, asked)
    page.finish(footer, is_portrait=True)
    for each, own_footer in zip(projects, footers, strict=True):
        page = new_page(each.title, PROJECT_WIDTHS, each.blocks)
        write_project(page, each)
        page.finish(own_footer)
    for data in datasets:
        for kind, title in data.titles.items():
            blocks = [data.blocks[spec] for spec in DATA_SHEETS[kind]]
            page = new_page(title, _WIDTHS[kind], blocks)
            _write_data_sheet(page, kind, data, blocks)
            page.finish(footer)
    page = new_page("Sources", cover.SOURCES_WIDTHS)
    cover.write_sources(page, [(data.label, data.databases, data.blocks) for data in datasets])
    page.finish(footer)

    if rows := [row for data in datasets for row in record_rows(data.label, data.first_user)]:
        sheet = book.add_worksheet(RECORD_SHEET)
        sheet.hide()
        for number, row in enumerate([RECORD_HEADERS, *rows]):
            for column, text in enumerate(row):
                sheet.write_string(number, column, text)


def _footer(filing: Filing) -> str:
    """What ties a printed page to what it was exported from."""
    if filing.record_hash:
        return f"Exported from the record with hash {filing.record_hash}"
    return f"Not filed. Exported from the design with hash {record_hash(filing.design.document())}"


def _write_data_sheet(page: Page, kind: str, data: _DataSheets, blocks: list[Block]) -> None:
    page.put(0, 0, f"{kind} data", "title")
    label = place(DATA_SHEET, data.titles[kind], 1, [{"dataset": data.label}], data.names)
    page.draw_all([label, *blocks])
    page.sheet.freeze_panes(3, 1)
