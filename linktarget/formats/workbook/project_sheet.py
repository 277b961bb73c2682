"""A project's own sheet: its target and diagram first, then the tables of GHD (2016), B.2."""

from dataclasses import dataclass

from linktarget.engine.assessment import describe_query
from linktarget.engine.assessment_types import QueryData
from linktarget.engine.availability import Result, calculate
from linktarget.engine.design import Design
from linktarget.engine.queries import find_queries
from linktarget.formats.bundled import newer_bundled_default
from linktarget.formats.diagram import draw_diagram_pages
from linktarget.formats.diagram.drawing import LOW_WIDTH
from linktarget.formats.diagram.picture import render_png
from linktarget.formats.workbook.blocks import Block, Names, Record, place
from linktarget.formats.workbook.contents import Databases, Row
from linktarget.formats.workbook.cover import write_network_state
from linktarget.formats.workbook.filing import Filing
from linktarget.formats.workbook.formula import evaluate
from linktarget.formats.workbook.layout import project
from linktarget.formats.workbook.layout.network import (
    NETWORK_ITEMS,
    TRANSFER_RESULTS,
    transfer_formula,
)
from linktarget.formats.workbook.layout.optional import ANSWERS
from linktarget.formats.workbook.layout.spec import Shown, TableSpec, word
from linktarget.formats.workbook.network import flow_cells, network_rows
from linktarget.formats.workbook.operations import operations_rows
from linktarget.formats.workbook.page import SPARE_ROWS_ON_SHOW, Page

PROJECT_WIDTHS = (17.5, 5.5, 7, 10, 22.5, 8.5, 8.5, 8, 8, 12, 9.5, 9, 9, 5.5, 8.5, 16)

_ITEMS_TOP = 8  # So that 22 rows end at row 31 (B.2.4).
_DIAGRAM_ROWS_A_PICTURE = 3  # Excel's tallest row holds no more.
_TALLEST_PICTURE_PIXELS = 510


@dataclass(frozen=True)
class ProjectSheet:
    title: str
    filing: Filing
    base: Result
    queries: list[QueryData]
    names: Names
    blocks: list[Block]


def place_project(
    filing: Filing, title: str, names: Names, databases: Databases, dataset_label: str
) -> ProjectSheet:
    """The sheet's tables in their places. The project's own rows are added to `databases`."""
    design, base = filing.design, calculate(filing.design)
    queries = _queries(filing, base)
    plan, items = databases.add_project(design, title)
    if design.network:
        items = [row | more for row, more in zip(items, flow_cells(design, base), strict=True)]
    items += [{}] * SPARE_ROWS_ON_SHOW
    details: Row = {
        "name": design.name,
        "capacity": design.capacity,
        "capacity_unit": design.capacity_unit,
        "arrangement": databases.labels.arrangements[design.arrangement],
        "dataset": dataset_label,
    }
    stations: Row = {"voltage_kv": design.voltage_kv}
    stations |= {f"{end}_{key}": text for end, each in design.stations for key, text in each}
    blocks = [
        place(project.DETAILS, title, 1, [details], names),
        place(project.STATIONS, title, 1, [stations], names, left=5),
        place(project.DEFAULT_CAPACITIES, title, 1, [], names, left=10),
        place(NETWORK_ITEMS if design.network else project.ITEMS, title, _ITEMS_TOP, items, names),
    ]
    case: Row = {name: word(choice) for name, choice in design.sensitivity}
    own_copy: Row = {
        "dataset_justification": design.dataset_justification,
        "dataset_public_summary": design.dataset_public_summary,
    }
    below: dict[TableSpec, list[Row]] = {
        project.MAINTENANCE: [{"plan": plan}],
        project.RESULTS: [{}],
        project.CASES if names.number == 1 else project.FOLLOWING_CASES: [case],
        TRANSFER_RESULTS: [
            {"name": flow.name, "rating": flow.capacity_mw} for flow in design.flows
        ],
        **network_rows(design),
        project.OWN_COPY: [own_copy],
        ANSWERS: _answer_rows(design, queries),
        **operations_rows(design.operations, databases.equipment_labels[title]),
    }
    for spec, rows in below.items():
        if rows:
            blocks.append(place(spec, title, blocks[-1].bottom + 2 + bool(spec.title), rows, names))
    return ProjectSheet(title, filing, base, queries, names, blocks)


def _queries(filing: Filing, base: Result) -> list[QueryData]:
    design = filing.design
    if filing.queries is None:
        return list(map(describe_query, find_queries(design, base, newer_bundled_default(design))))
    # The design alone says what was answered: a published one has its answers withheld.
    return [query | {"answer": design.answers.get(query["key"], "")} for query in filing.queries]


def _answer_rows(design: Design, queries: list[QueryData]) -> list[Row]:
    """An answer whose query is not asked here is kept, for wherever the design goes next."""
    rows: dict[str, Row] = {
        query["key"]: {"subject": query["subject"], "message": query["message"]}
        for query in queries
    }
    for key in design.answers:
        rows.setdefault(key, {"subject": "Earlier query", "message": "This is no longer asked."})
    return [row | {"key": key, "answer": design.answers.get(key)} for key, row in rows.items()]


def write_project(page: Page, sheet: ProjectSheet) -> None:
    """Draws one project's sheet on the page."""
    for block in (block for block in sheet.blocks if block.spec is TRANSFER_RESULTS):
        for number, record in enumerate(block.records, start=1):
            page.make_room(block.top + number, 20)
            record.formulas["availability"] = transfer_formula(number)
            record.values["availability"] = evaluate(transfer_formula(number), record)
    _write_banner(page, sheet)
    page.sheet.freeze_panes(1, 0)
    *forms, items = (block for block in sheet.blocks if block.top <= _ITEMS_TOP)
    for block in (*forms, items):
        page.draw(block)
    page.keep_together(0, items.bottom, header=items.top)
    page.draw_all(sheet.blocks[len(forms) + 1 :])

    design = sheet.filing.design
    if design.network:
        write_network_state(page, _ITEMS_TOP - 1, sheet.names)
    pictures = draw_diagram_pages(
        design, sheet.base, rows_per_page=_DIAGRAM_ROWS_A_PICTURE, is_low=True
    )
    shrink = min(1, (page.width_pixels() - page.width_pixels(len(PROJECT_WIDTHS))) / LOW_WIDTH)
    shrink = min(shrink, _TALLEST_PICTURE_PIXELS / pictures[0][1])
    # A picture's cost is its pixels, so the longer the diagram, the coarser its grain.
    zoom = 1.2 if pictures[0][1] < 250 else 1.0
    # The first stands above the table's title, in its row, so that no row of the manual moves.
    rows = [_ITEMS_TOP - 1]
    if len(pictures) > 1:
        top = sheet.blocks[-1].bottom + 2
        page.put(top, 0, "The Diagram, Continued", "heading")
        page.keep_together(top, top + 1)
        rows += range(top + 1, top + len(pictures))
        page.keep_together(rows[-1], rows[-1])
    for row, (svg, height) in zip(rows, pictures, strict=True):
        text = f"Single-line diagram of {design.name}"
        page.add_picture(row, render_png(svg, zoom=zoom), shrink / zoom, shrink * height, text)


def _write_banner(page: Page, sheet: ProjectSheet) -> None:
    filing, live = sheet.filing, Record(project.BANNER, sheet.names, {})
    name, target = (sheet.names.spell(column.formula) for column in project.BANNER.columns)
    notes = []
    if filing.approved_target_pct is not None:
        notes.append(f"Approved at {filing.approved_target_pct:.2f}%.")
    if count := len(sheet.queries):
        notes.append(f"{count} {'query' if count == 1 else 'queries'}: see the cover.")
    name_label, target_label = (column.header for column in project.BANNER.columns)
    page.put(0, 0, name_label, "banner label")
    page.put(0, 1, live.cell("name"), "banner name", span=7, formula=name)
    page.put(0, 8, target_label, "banner label")
    page.put(0, 9, live.cell("target"), "banner figure", Shown.AVAILABILITY, span=2, formula=target)
    page.put(0, 11, "Status", "banner label")
    page.put(0, 12, filing.status or "Not filed", "banner status", span=3)
    page.put(0, 15, "\n".join(notes), "banner label")
    page.make_room(0, 30)
