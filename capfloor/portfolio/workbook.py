"""The portfolio for Excel. The money and its totals are formulas on the list of years."""

from collections.abc import Sequence
from datetime import date

from django.http import HttpResponse
from django.utils.timezone import localdate
from xlsxwriter.utility import xl_col_to_name

from accounts.models import User
from capfloor.portfolio.links import Link, links_of
from capfloor.portfolio.money import Total, currency_of, totals
from capfloor.portfolio.to_do import TaskList, to_do
from capfloor.portfolio.years import Span, Year, YearStatus
from linktarget.formats.tables.writing import Formula, Heading, OutputSheet, Value, write_workbook
from web.responses import download

_PCT, _SIGNED, _MONEY = "0.00", "+0.00;-0.00;0.00", "+#,##0.000;-#,##0.000;0.000"
_PART_UNFILED = "Part not filed"
_YEARS = {
    "link": Heading("Link"),
    "company": Heading("Company"),
    "year": Heading("Reporting year", "0"),
    "first": Heading("First day"),
    "last": Heading("Last day"),
    "state": Heading("State"),
    "target": Heading("Target (%)", _PCT),
    "approved": Heading("Target is approved"),
    "achieved": Heading("Achieved (%)", _PCT),
    "pct": Heading("Cap adjustment (%)", _SIGNED),
    "floor": Heading("Floor condition met"),
    "cap": Heading("Cap", "#,##0.000"),
    "money": Heading("Cap adjustment", _MONEY),
    "currency": Heading("Currency"),
}
_COLUMN = {key: xl_col_to_name(number) for number, key in enumerate(_YEARS)}


def portfolio_workbook(links: Sequence[Link], lists: Sequence[TaskList], today: date) -> bytes:
    sums = totals(links)
    spans = [(link, span) for link in links for span in link.spans]
    rows = [_row(link, span, sums, number) for number, (link, span) in enumerate(spans, start=2)]
    footer = f"Portfolio on {today}"
    tasks = [[each.heading, task.subject, task.note] for each in lists for task in each.tasks]
    return write_workbook(
        [
            _grid(links, footer),
            OutputSheet("Years", list(_YEARS.values()), rows, has_filter=True, footer=footer),
            _totals(list(sums.values()), len(rows) + 1, footer),
            OutputSheet("To do", ["What", "Subject", "Note"], tasks, footer=footer),
        ]
    )


def _row(link: Link, span: Span, sums: dict[str, Total], number: int) -> list[Value]:
    row: list[Value] = [link.label, link.organisation, span.year, span.start, span.last_day]
    if not isinstance(span, Year):
        return [*row, _PART_UNFILED]
    row += [span.status.capitalize(), span.target_pct, span.target_is_approved]
    row += [span.licence_availability_pct, span.cap_adjustment_pct, span.floor_condition_met]
    if span.cap is None or span.cap_adjustment is None:
        return row
    unit = currency_of(link, span)
    total = sums[unit.currency]
    cap, money = (each * unit.scale / total.scale for each in (span.cap, span.cap_adjustment))
    formula = f"={_COLUMN['cap']}{number}*{_COLUMN['pct']}{number}/100"
    return [*row, cap, Formula(formula, money), total.currency]


def _grid(links: Sequence[Link], title: str) -> OutputSheet:
    """Links down and years across. A year in several parts has a block of rows for each."""
    numbers = [span.year for link in links for span in link.spans]
    years = range(min(numbers), max(numbers) + 1) if numbers else range(0)
    rows: list[list[Value]] = []
    for link in links:
        cells = link.cells(years)
        for part in range(max([1, *map(len, cells)])):
            figures = [_figures(cell[part]) if part < len(cell) else {} for cell in cells]
            rows += [
                [link.label, _YEARS[key].text, *(each.get(key) for each in figures)]
                for key in ("achieved", "target", "pct", "state")
            ]
    headings = [_YEARS["link"], Heading("Figure"), *(Heading(str(year), _PCT) for year in years)]
    note = "A reporting year stands under the year in which it starts. Years has its dates."
    return OutputSheet("Portfolio", headings, rows, title, [note], has_filter=True, footer=title)


def _figures(span: Span) -> dict[str, Value]:
    if not isinstance(span, Year):
        return {"state": _PART_UNFILED}
    return {
        "achieved": span.licence_availability_pct,
        "target": span.target_pct,
        "pct": span.cap_adjustment_pct,
        "state": span.status.capitalize(),
    }


def _totals(sums: Sequence[Total], last_row: int, footer: str) -> OutputSheet:
    def cells(key: str) -> str:
        return f"Years!${_COLUMN[key]}$2:${_COLUMN[key]}${last_row}"

    def formula(number: int, status: YearStatus, value: float) -> Formula:
        # SUMIFS would read "*" and "?" in a currency as wildcards.
        chosen = f'EXACT({cells("currency")},A{number})*({cells("state")}="{status.capitalize()}")'
        return Formula(f"=SUMPRODUCT({chosen},{cells('money')})", value)

    rows: list[list[Value]] = [
        [
            total.currency,
            formula(number, YearStatus.CONFIRMED, total.confirmed),
            total.confirmed_years,
            formula(number, YearStatus.WAITING, total.waiting),
            total.waiting_years,
        ]
        for number, total in enumerate(sums, start=2)
    ]
    headings = [
        Heading("Currency"),
        Heading("Confirmed cap adjustments", _MONEY),
        Heading("Confirmed years", "0"),
        Heading("Waiting, as filed", _MONEY),
        Heading("Waiting years", "0"),
    ]
    return OutputSheet("Totals", headings, rows, footer=footer)


def portfolio_download(user: User) -> HttpResponse:
    links, today = links_of(user), localdate()
    tasks = to_do(links, is_regulator=user.organisation.is_regulator)
    return download(portfolio_workbook(links, tasks, today), f"portfolio-{today}.xlsx")
