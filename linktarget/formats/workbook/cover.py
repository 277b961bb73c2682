"""The cover sheet and the sheet of sources."""

from collections.abc import Iterator, Sequence
from datetime import UTC

from linktarget.engine.availability import Result, calculate_cases
from linktarget.engine.dataset import Figure
from linktarget.engine.departures import find_departures
from linktarget.engine.design import Case, Design
from linktarget.engine.errors import KeyPath
from linktarget.engine.numbers import show_number
from linktarget.engine.quantities import describe_figure
from linktarget.engine.vocabulary import Status
from linktarget.formats.workbook.blocks import Block, Names
from linktarget.formats.workbook.charts import write_charts
from linktarget.formats.workbook.contents import Databases
from linktarget.formats.workbook.filing import Filing
from linktarget.formats.workbook.formula import Value
from linktarget.formats.workbook.layout.project import SOURCES
from linktarget.formats.workbook.layout.spec import END_OF_TABLE, Shown, TableSpec, word
from linktarget.formats.workbook.page import Page

COVER_WIDTHS = (26, 13, 11, 12, 12, 12, 13, 13)
SOURCES_WIDTHS = (12, 56, 11, 11, 12, 10, 54)
TABLE_14_TOP = 4

_METHOD = (
    "The method and layout follow GHD for Ofgem, Calculating Target Availability Figures for HVDC "
    "Interconnectors - Update (August 2016), Appendix B. This is not Ofgem's own workbook."
)
_EFFECT = "Effect on target (points)"
_KEY = (
    ("Input", "input", "Yours to edit. Each input stands in one cell."),
    ("From the flow", "derived", "In a network only: an input that was worked out at export."),
    ("Formula", "formula", "Calculated from the inputs. Do not type over it."),
    ("Record", "fixed", "As it was when the workbook was exported. It does not follow edits."),
)


def write_cover(page: Page, table_14: Block, filings: Sequence[Filing]) -> None:
    """Draws the cover: every project's target and sensitivities, and then each one's details."""
    page.put(0, 0, "Interconnector availability target", "title")
    page.put(1, 0, _METHOD, "prose", span=len(COVER_WIDTHS))
    page.draw_all([table_14])
    row = table_14.bottom + 2
    for index, filing in enumerate(filings):
        results = calculate_cases(filing.design)
        page.put(row, 0, filing.design.name, "heading")
        if filing.design.network:
            row += 1
            write_network_state(page, row, table_14.records[index].names, column=0)
        row = _write_lines(page, row + 1, (1, 7), list(_facts(filing)))
        if queries := list(_queries(filing)):
            headers = ("Query on the design", "What is asked", _EFFECT, "Answer")
            row = _write_lines(page, row + 1, (1, 3, 1, 3), queries, headers)
        row = write_charts(page, row + 1, table_14, index)
        departures = list(_departures(filing.design, results[Case()])) or [("None", "", "", "")]
        headers = ("Departure from standard data", "Detail", _EFFECT, "Justification")
        row = _write_lines(page, row + 1, (1, 3, 1, 3), departures, headers)
        if unpublished := list(_unpublished(filing.design, list(results.values()))):
            headers = ("Values in use that are not published", "Value", "Status", "Basis")
            row = _write_lines(page, row + 1, (3, 1, 1, 3), unpublished, headers)
        row += 1
    page.put(row, 0, "Key to the cells", "heading")
    for line, (name, style, meaning) in enumerate(_KEY, start=row + 1):
        page.put(line, 0, name, style)
        page.put(line, 1, meaning, "prose", span=7)
    page.keep_together(row, row + len(_KEY))


def write_network_state(page: Page, row: int, names: Names, column: int = 4) -> None:
    """Draws the formula that says whether a network's capacities are stale."""
    state = names.columns["NetworkState"][0].cells("state")[0]
    page.put(row, column, state, "alert", formula=names.spell("NetworkState"))


def _write_lines(
    page: Page,
    top: int,
    spans: tuple[int, ...],
    lines: Sequence[Sequence[Value]],
    headers: Sequence[str] = (),
) -> int:
    """Keeps them on a page with the row above. Returns the row after the last."""
    row = page.put_line(top, headers, spans, "header") if headers else top
    for line in lines:
        row = page.put_line(row, line, spans, "fixed")
    page.keep_together(top - 1, row - 1)
    return row


def _facts(filing: Filing) -> Iterator[tuple[str, str]]:
    dataset, moment = filing.design.published_dataset, filing.approved_at
    own_copy = "" if filing.design.standard_dataset is None else ", in the project's own copy"
    if moment and moment.tzinfo:
        moment = moment.astimezone(UTC)
    yield "Project", filing.design.name
    ends = (str(station) for _, station in filing.design.stations)
    optional = (
        *zip(("Station A", "Station B"), ends, strict=True),
        ("Voltage", filing.design.voltage),
        ("Organisation", filing.organisation),
        ("Stage", filing.stage),
    )
    yield from (fact for fact in optional if fact[1])
    yield "Status", filing.status or "Not filed"
    yield "Revision", filing.revision or "None"
    yield "Dataset", f"{dataset.key} ({dataset.title}){own_copy}"
    yield "Approved by", filing.approved_by or "Not approved"
    yield "Approved on", f"{moment:%d %B %Y, %H:%M %Z}".strip() if moment else "Not approved"
    if filing.approved_target_pct is not None:
        yield "Approved target", f"{filing.approved_target_pct:.2f}%"
    yield from (fact for fact in (("Applies", filing.applies), ("Terms", filing.terms)) if fact[1])
    yield "Record hash", filing.record_hash or "None"


def _queries(filing: Filing) -> Iterator[Sequence[Value]]:
    for query in filing.queries or ():
        effect = "Not known" if query["effect_points"] is None else query["effect_points"]
        yield query["subject"], query["message"], effect, query["answer"] or "Not yet answered"


def _departures(design: Design, base: Result) -> Iterator[Sequence[Value]]:
    for found in find_departures(design, base):
        justification = found.justification or "Not yet justified"
        if found.public_summary:
            justification = f"Confidential. {justification}\nPublic summary: {found.public_summary}"
        yield found.subject, "\n".join(found.details), found.effect_points, justification


def _unpublished(design: Design, results: list[Result]) -> Iterator[Sequence[Value]]:
    # Cases that differ in maintenance alone share their items.
    items = {id(result.items): result.items for result in results}.values()
    outages = [outage for found in items for item in found for outage in item.outages]
    doubtful = {
        given.path[1:]: given
        for outage in (*outages, *(result.maintenance for result in results))
        for given in outage.inputs.values()
        if given.status in (Status.INFERRED, Status.ASSUMED)
    }
    for path, given in doubtful.items():
        label, unit = describe_figure(design.dataset, path)
        value = f"{show_number(given.value)} {unit}".removesuffix(" factor").replace(" %", "%")
        yield label, value, word(given.status), given.source


def write_sources(
    page: Page, datasets: Sequence[tuple[str, Databases, dict[TableSpec, Block]]]
) -> None:
    """Draws the sheet that gives each standard value's status and source."""
    page.put(0, 0, "Sources", "title")
    note = (
        "Published: printed at the place named. Inferred: not printed, but it reproduces published "
        "results. Assumed: neither. A project's own values are justified on the cover."
    )
    page.put(1, 0, note, "prose", span=len(SOURCES_WIDTHS))
    for index, column in enumerate(SOURCES.columns):
        page.put(3, index, column.header, "header", column.shown)
    row = 4
    for label, databases, blocks in datasets:
        for path, figure in databases.dataset.figures().items():
            if path in databases.cell_of_figure:
                page.put(row, 0, label, "fixed")
                _write_source(page, row, databases, blocks, path, figure)
                row += 1
    page.put(row, 0, END_OF_TABLE, "note")
    page.sheet.freeze_panes(4, 0)
    page.keep_together(3, row, header=3)


def _write_source(
    page: Page,
    row: int,
    databases: Databases,
    blocks: dict[TableSpec, Block],
    path: KeyPath,
    figure: Figure,
) -> None:
    table, index, key = databases.cell_of_figure[path]
    quantity, unit = describe_figure(databases.dataset, path)
    in_use = blocks[table].reference(key, index) + "*100" * (unit == "%")
    page.put(row, 1, quantity, "fixed")
    page.put(row, 2, figure.value, "formula", Shown.NUMBER, formula=in_use)
    # As text, so that the input stays the one cell that holds this number.
    page.put(row, 3, show_number(figure.value, digits=8), "fixed", Shown.NUMBER)
    for column, text in enumerate((unit, word(figure.status), figure.source), start=4):
        page.put(row, column, text, "fixed")
