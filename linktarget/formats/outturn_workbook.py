"""The outturn workbook, whose formulas run from the spells of lost capacity to the cap."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, tzinfo
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from linktarget.engine.incentive import TOLERANCE_PCT, Incentive, share_of_cap
from linktarget.engine.outturn.achievement import AccountLine
from linktarget.engine.outturn.indices import Outturn
from linktarget.engine.outturn.records import Record
from linktarget.engine.outturn.timeline import Timeline
from linktarget.engine.series import SECONDS_PER_HOUR
from linktarget.formats.outturn_report import COUNTED, Tally, figures_in, outage_type, periods_table
from linktarget.formats.tables.sheet import column_letters
from linktarget.formats.tables.writing import Formula, Heading, OutputSheet, Value, write_workbook

_COMPARED = ("energy_availability_pct", "limitation_pct", "cap_adjustment_pct")
_AGREES_POINTS = 1e-6
_CAUSES = ("Forced", "Active planned", "Passive planned", "Limitation")


class RowBasis(NamedTuple):
    """What one row of figures rests on. It has a `cap` if it is priced in money."""

    timeline: Timeline
    incentive: Incentive
    cap: float | None = None


@dataclass(frozen=True)
class Working:
    """`bases` are by the label of their row. `entries` and `tallies` are the account."""

    bases: Mapping[str, RowBasis]
    entries: Sequence[AccountLine]
    tallies: Sequence[Tally]
    currency: str = ""


def write_outturn_workbook(
    title: str,
    outturns: Mapping[str, Outturn | None],
    records: Sequence[Record],
    *,
    rating_mw: float,
    zone: tzinfo,
    notes: Sequence[str] = (),
    more_sheets: Sequence[OutputSheet] = (),
    working: Working | None = None,
    footer: str = "",
) -> bytes:
    """The sheet of outages has one row for each step of capacity, and reads back as a log.

    Its times are in UTC, where no time comes twice.
    """
    figures = figures_in(list(outturns.values()))
    table = periods_table(list(outturns.items()), figures)
    headings = [Heading(c.header, "0.00" if "f" in c.spec else "General") for c in table.columns]
    basis = f"Rating {rating_mw:,g} MW. Periods follow the clocks of {zone}."
    summary = OutputSheet(table.title, headings, table.rows, title, [basis])
    sheets = [summary, *more_sheets, _outages(records, rating_mw)]
    if working:
        check = _check(summary, list(figures), outturns, working)
        sheets[1:1] = [check, _spells(working.bases), _terms(working)]
        sheets += _account(working)
    if notes:
        sheets.append(OutputSheet("Notes", ["How the logs were read"], [[note] for note in notes]))
    return write_workbook(replace(sheet, footer=footer) for sheet in sheets)


def _moment(instant: int | None) -> datetime | None:
    return None if instant is None else datetime.fromtimestamp(instant, UTC)


def _outages(records: Sequence[Record], rating_mw: float) -> OutputSheet:
    """A part states its loss, and any other record what the link could carry."""
    headers = ["Start (UTC)", "End (UTC)", "Type", "Available (MW)", "Reference", "Description",
               "Source", "Part", "Unavailable (MW)", "Direction"]  # fmt: skip
    width = 10 if any(record.part or record.directions for record in records) else 7
    steps: list[list[Value]] = [
        [
            _moment(start),
            _moment(end),
            outage_type(record),
            None if record.part else left_mw,
            record.reference,
            record.description,
            record.where,
            record.part,
            rating_mw - left_mw if record.part else None,
            direction,
        ]
        for record in sorted(records, key=lambda record: record.start)
        for start, end, amount in record.steps
        for left_mw in [record.available_mw(amount, rating_mw)]
        for direction in record.directions or [""]
    ]
    return OutputSheet("Outages", headers[:width], steps, has_filter=True)


def _spells(bases: Mapping[str, RowBasis]) -> OutputSheet:
    sheet = OutputSheet(
        "Spells",
        [
            "Period no.",
            "Since (UTC)",
            "Till (UTC)",
            Heading("Length (hours)", "#,##0.00"),
            *(Heading(f"{cause} loss (MW)", "#,##0.0") for cause in _CAUSES),
            *(Heading(f"{cause} (equivalent hours)", "#,##0.00") for cause in _CAUSES),
            "Begins a forced outage",
            "Period",
        ],
        [],
        "Spells of lost capacity",
        ["Each cause has the loss that those to its left do not explain."],
        has_filter=True,
    )
    rows: list[list[Value]] = []
    for number, (label, (timeline, _, _)) in enumerate(bases.items(), start=1):
        left = (timeline.forced_mw, timeline.forced_and_active_mw, timeline.available_mw)
        layers = [np.full(len(timeline.forced_mw), timeline.rating_mw), *left, timeline.market_mw]
        losses = np.array([before - after for before, after in pairwise(layers)]).T
        changes = np.flatnonzero(np.append(True, (losses[1:] != losses[:-1]).any(axis=1)))
        edges = timeline.edges[np.append(changes, len(losses))].tolist()
        was_forced = False
        for (start, end), lost_mw in zip(pairwise(edges), losses[changes].tolist(), strict=True):
            if any(lost_mw):
                at, hours = sheet.first_row + len(rows), (end - start) / SECONDS_PER_HOUR
                equivalent = (
                    Formula(
                        f"=D{at}*{letter}{at}/Terms!$C${number + 1}",
                        hours * mw / timeline.rating_mw,
                    )
                    for letter, mw in zip("EFGH", lost_mw, strict=True)
                )
                length = Formula(f"=ROUND((C{at}-B{at})*86400,0)/3600", hours)
                begins = int(lost_mw[0] > 0 and not was_forced)
                times = _moment(start), _moment(end)
                rows.append([number, *times, length, *lost_mw, *equivalent, begins, label])
            was_forced = lost_mw[0] > 0
    return replace(sheet, rows=rows)


def _check(
    summary: OutputSheet, keys: list[str], outturns: Mapping[str, Outturn | None], working: Working
) -> OutputSheet:
    """The first sheet's figures again, worked out by the spreadsheet itself, in the same cells."""
    has_money = any(basis.cap for basis in working.bases.values())
    numbers = {label: number for number, label in enumerate(working.bases, start=1)}
    rows = []
    for at, (label, outturn) in enumerate(outturns.items(), start=summary.first_row):
        cells = {key: f"{column_letters(index)}{at}" for index, key in enumerate(keys, start=1)}
        row: list[Value] = [label]
        if outturn and label in numbers:
            formulas = _formulas(cells, numbers[label])
            row += [_cell(getattr(outturn, key), formulas.get(key)) for key in keys]
            compared = [cells[key] for key in _COMPARED if getattr(outturn, key) is not None]
            gaps = ",".join(f"ABS({cell}-Outturn!{cell})" for cell in compared)
            basis = working.bases[label]
            lost_pct = basis.timeline.unavailability_pct(basis.timeline.available_mw)
            agrees = abs(100 - lost_pct - outturn.energy_availability_pct) < _AGREES_POINTS
            row.append(_cell(agrees, f'=IF(MAX({gaps})<{_AGREES_POINTS:f},"Yes","No")'))
            if basis.cap and outturn.cap_adjustment_pct is not None:
                text = f"=Terms!$G${numbers[label] + 1}*{cells['cap_adjustment_pct']}/100"
                row.append(Formula(text, share_of_cap(basis.cap, outturn.cap_adjustment_pct)))
        rows.append(row)
    money = Heading(f"Cap adjustment, indicative ({working.currency or 'money'})", "#,##0.000")
    return replace(
        summary,
        name="Check",
        title="The same figures, as live formulas",
        notes=[
            "They follow the sheets Spells and Terms. The power availability is not worked out."
        ],
        headings=[*summary.headings, "Agrees with the first sheet", *[money] * has_money],
        rows=rows,
    )


def _cell(value: float | None, formula: str | None) -> Value:
    if value is None or formula is None:
        return value
    return Formula(formula, ("Yes" if value else "No") if isinstance(value, bool) else value)


def _formulas(cells: dict[str, str], number: int) -> dict[str, str]:
    def total(letter: str) -> str:
        return f"SUMIF(Spells!$A:$A,{number},Spells!${letter}:${letter})"

    forced, active, passive, limited = (
        f"=100*{total(letter)}/{cells['period_hours']}" for letter in "IJKL"
    )
    rule, band, minimum = (f"Terms!${letter}${number + 1}" for letter in "DEF")
    energy, target = cells["energy_availability_pct"], cells["target_pct"]
    licence, hours = cells["licence_availability_pct"], cells["licence_hours"]
    for_floor = cells.get("floor_availability_pct", licence)
    excess = f'({licence}-{target})*IF({rule}="ratio",100/{target},1)'
    return {
        "energy_availability_pct": (
            f"=100-{cells['forced_unavailability_pct']}-{cells['planned_unavailability_pct']}"
        ),
        "forced_unavailability_pct": forced,
        "planned_unavailability_pct": f"={cells['apeu_pct']}+{cells['ppeu_pct']}",
        "apeu_pct": active,
        "ppeu_pct": passive,
        "forced_outages": f"={total('M')}",
        "cap_adjustment_pct": f"=MAX(-{band},MIN({band},{excess}))",
        "floor_condition_met": f'=IF({for_floor}>={minimum}-{TOLERANCE_PCT:.9f},"Yes","No")',
        "limitation_pct": limited,
        "market_availability_pct": f"={energy}-{cells['limitation_pct']}",
        "licence_availability_pct": f"=100-(100-{energy})*{cells['period_hours']}/{hours}",
        "floor_availability_pct": f"={licence}+100*{cells.get('exceptional_hours')}/{hours}",
    }


def _terms(working: Working) -> OutputSheet:
    headers = ["Period no.", "Period", "Rating (MW)", "Rule: difference or ratio",
               "Band (% of the cap)", "Minimum availability (%)",
               f"Cap a year ({working.currency or 'money'})"]  # fmt: skip
    rows: list[list[Value]] = [
        [
            number,
            label,
            timeline.rating_mw,
            terms.rule.value,
            terms.band_pct,
            terms.minimum_pct,
            cap,
        ]
        for number, (label, (timeline, terms, cap)) in enumerate(working.bases.items(), start=1)
    ]
    return OutputSheet("Terms", headers, rows)


def _account(working: Working) -> list[OutputSheet]:
    lines: list[list[Value]] = [
        [
            record.source,
            record.place,
            left_out or COUNTED,
            _moment(record.start) if record.has_times else None,
            _moment(record.end) if record.has_times else None,
            None if left_out else outage_type(record),
            None if left_out or record.limitation else hours,
            hours if record.limitation and not left_out else None,
            record.reference,
            record.description,
        ]
        for record, left_out, hours in working.entries
    ]
    headers: list[str | Heading] = [
        "File", "Place", "Fate", "Since (UTC)", "Till (UTC)", "Counted as",
        Heading("Lost (equivalent hours)", "#,##0.00"),
        Heading("Limited (equivalent hours)", "#,##0.00"), "Its id", "Its text",
    ]  # fmt: skip
    totals: list[list[Value]] = [list(each) for each in working.tallies]
    records = sum(each.records for each in working.tallies)
    totals.append(["Every file", "every fate", Formula(f"=SUM(C1:C{len(totals) + 1})", records)])
    for letter, is_limitation, what in (("G", False, "lost"), ("H", True, "limited")):
        hours = sum(e.hours for e in working.entries if e.record.limitation == is_limitation)
        total = Formula(f"=SUM(Account!{letter}:{letter})", hours)
        totals.append(["Every file", f"equivalent hours {what}", None, total])
    return [
        OutputSheet("Account", headers, lines, has_filter=True),
        OutputSheet(
            "Account totals", ["File", "Fate", "Records", Heading("Sum", "#,##0.00")], totals
        ),
    ]
