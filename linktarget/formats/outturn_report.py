"""An outturn in words and rows, for the command, the page and the workbook alike."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import tzinfo
from typing import NamedTuple, NotRequired, TypedDict, cast

import numpy as np

from linktarget.engine.incentive import HoursToSpare, Incentive
from linktarget.engine.outturn.achievement import AccountLine, Achievement, Figures
from linktarget.engine.outturn.checks import Checker
from linktarget.engine.outturn.corrections import Corrected
from linktarget.engine.outturn.indices import Outturn
from linktarget.engine.outturn.periods import Period
from linktarget.engine.outturn.records import Record, Selection, describe_doubts
from linktarget.engine.outturn.timeline import Floats, Timeline
from linktarget.engine.outturn.version_rules import OF_IDS
from linktarget.engine.questions import Decision, Question
from linktarget.engine.series import PowerSeries
from linktarget.formats.charts import ORANGE, timeline_chart
from linktarget.formats.report import Cell, Chart, Column, Part, Plotly, Report, Table, axes
from linktarget.moves import keep_old_names

COUNTED = "counted"
_MOST_FLOW_STEPS = 1500
FIGURES = {
    "period_hours": "Hours in the period",
    "energy_availability_pct": "Energy availability (%)",
    "forced_unavailability_pct": "Forced unavailability (%)",
    "planned_unavailability_pct": "Planned unavailability (%)",
    "apeu_pct": "Active planned, APEU (%)",
    "ppeu_pct": "Passive planned, PPEU (%)",
    "forced_outages": "Forced outages",
    "power_availability_pct": "Power availability (%)",
    "target_pct": "Target (%)",
    "cap_adjustment_pct": "Cap adjustment, indicative (%)",
    "floor_condition_met": "Floor condition met",
    "limitation_pct": "Limitations (%)",
    "market_availability_pct": "Market availability (%)",
    "licence_hours": "Hours that the licence counts",
    "licence_availability_pct": "Licence availability (%)",
    "exceptional_hours": "Exceptional events (equivalent hours)",
    "floor_availability_pct": "Availability for the floor (%)",
}
# The few that lead a page, where two have shorter headers.
HEADLINES = {
    **{key: FIGURES[key] for key in ("licence_availability_pct", "target_pct")},
    "cap_adjustment_pct": "Cap adjustment (%)",
    "floor_condition_met": "Floor condition",
}
_SPECS = {"cap_adjustment_pct": "+z.2f", "floor_condition_met": ""}
LEVELS = {
    "upper": "The band's upper edge",
    "target": "The target",
    "lower": "The band's lower edge",
    "minimum": "The floor's minimum",
}


_Bounds = TypedDict("_Bounds", {"from": str, "to": str})


class FiguresData(_Bounds):
    """A period's figures, to date if it is under way, and None if it has not begun."""

    standing: str
    period_hours: float
    energy_availability_pct: float | None
    forced_unavailability_pct: float | None
    planned_unavailability_pct: float | None
    apeu_pct: float | None
    ppeu_pct: float | None
    forced_outages: int | None
    target_pct: float
    cap_adjustment_pct: float | None
    floor_condition_met: bool | None
    power_availability_pct: NotRequired[float]
    limitation_pct: float | None
    market_availability_pct: float | None
    licence_hours: float | None
    licence_availability_pct: float | None
    exceptional_hours: NotRequired[float]
    floor_availability_pct: NotRequired[float]
    directions_pct: dict[str, float]
    rule: str
    hours_to_spare: HoursToSpare | None
    booked_hours: float


def figures_data(figures: Figures, incentive: Incentive) -> FiguresData:
    """A period's figures as plain data, with None for those that are not known."""
    period = figures.period
    first, last = (period.local(instant).isoformat() for instant in (period.start, period.end))
    unknown = dict.fromkeys(figures_in([]))
    unknown |= {"period_hours": period.hours, "target_pct": incentive.target_pct}
    data: dict[str, object] = {"from": first, "to": last, "standing": figures.standing.value}
    data |= figures.outturn.document() if figures.outturn else unknown
    data |= {
        "directions_pct": figures.directions_pct,
        "rule": incentive.rule.value,
        "hours_to_spare": figures.hours_to_spare,
        "booked_hours": figures.booked_hours,
    }
    return cast(FiguresData, data)


def verdict(figures: Figures) -> str:
    """The period's answer, in a sentence or two."""
    outturn, period = figures.outturn, figures.period
    if outturn is None:
        return f"{period} has not begun."
    achieved = (
        f"{outturn.licence_availability_pct:.2f}% against a target of {outturn.target_pct:.2f}%"
    )
    if outturn.cap_adjustment_pct is None:
        return f"{period} is {figures.standing}, and is not priced. The logs show {achieved}."
    floor = "" if outturn.floor_condition_met else " The floor condition is not met."
    return (
        f"{period}: {achieved}, which moves the cap by {outturn.cap_adjustment_pct:+z.2f}%.{floor}"
    )


def _spare_table(figures: Figures) -> Table:
    """For each level, the hours to spare, and then what the booked outages will leave of them."""
    taken_hours = {"Equivalent hours": 0.0}
    if booked := figures.booked_hours:
        taken_hours[f"After the {booked:,.1f} that are booked"] = booked
    columns = [Column(header="Before it falls to")]
    columns += [Column(header=header, spec="z,.1f") for header in taken_hours]
    rows: list[list[Cell]] = [
        [LEVELS[level], *(hours - taken for taken in taken_hours.values())]
        for level, hours in cast(dict[str, float], figures.hours_to_spare).items()
    ]
    return Table(title="Hours to spare", columns=columns, rows=rows)


def periods_table(
    labelled: Sequence[tuple[str, Outturn | None]], headers: Mapping[str, str] | None = None
) -> Table:
    """Return a row for each period, and a column for each key of `headers`, or every figure.

    The terminal, the notebook, the page and the workbook all draw their figures from this.
    """
    headers = headers or figures_in([outturn for _, outturn in labelled])
    columns = [Column(header="Period"), *(_column(*pair) for pair in headers.items())]
    rows = [[label, *(getattr(each, key, None) for key in headers)] for label, each in labelled]
    return Table(title="Outturn", columns=columns, rows=rows)


def _column(key: str, header: str) -> Column:
    return Column(header=header, spec=_SPECS.get(key, "z.2f" if key.endswith("_pct") else ",.8g"))


def figure_rows(outturns: Sequence[Outturn | None]) -> list[list[str]]:
    """One row for each figure, and one column for each outturn."""
    table = periods_table([("", outturn) for outturn in outturns])
    headers = [column.header for column in table.columns]
    return [list(row) for row in zip(headers, *map(table.show, table.rows), strict=True)][1:]


def figures_in(outturns: Sequence[Outturn | None]) -> dict[str, str]:
    """The label of each figure to show, by key, less those that none of the outturns has."""
    hidden = set()
    if not any(each and each.power_availability_pct is not None for each in outturns):
        hidden |= {"power_availability_pct"}
    if not any(each and each.exceptional_hours for each in outturns):
        hidden |= {"exceptional_hours", "floor_availability_pct"}
    return {key: label for key, label in FIGURES.items() if key not in hidden}


def outage_type(record: Record) -> str:
    """The record's type in words, such as "Forced" or "Planned active"."""
    return record.type


def figures_table(labelled: Iterable[tuple[str, Figures]], title: str) -> Table:
    """Return a row for each figure and each direction, and a column for each labelled period."""
    figures = dict(labelled)
    rows = figure_rows([each.outturn for each in figures.values()])
    for way in sorted({way for each in figures.values() for way in each.directions_pct}):
        pcts = (e.directions_pct.get(way, 100) if e.outturn else None for e in figures.values())
        column = _column("direction_pct", f"Direction {way} (%)")
        rows.append([column.header, *map(column.show, pcts)])
    columns = [Column(header="Figure"), *(Column(header=label, spec=".2f") for label in figures)]
    return Table(title=title, columns=columns, rows=[[*row] for row in rows])


def outturn_report(
    figures: Mapping[str, Figures], achievement: Achievement, flows: Sequence[PowerSeries] = ()
) -> Report:
    """Return an outturn's conclusion, figures and charts. `figures` has the whole first."""
    period, every = achievement.period, list(figures.values())
    parts: list[Part] = [figures_table(figures.items(), f"Outturn ({period.zone})")]
    if every[0].hours_to_spare:
        parts.append(_spare_table(every[0]))
    if passed := achievement.passed:
        parts.append(Chart(title="Timeline", figure=timeline_chart(achievement.timeline, passed)))
        if figure := flows_chart(achievement.timeline, passed, flows):
            parts.append(Chart(title="Flows and logged capacity", figure=figure))
    return Report(
        conclusion=f"{verdict(every[0])} {achievement.coverage.span(period)}", parts=parts
    )


def flows_chart(timeline: Timeline, period: Period, flows: Sequence[PowerSeries]) -> Plotly | None:
    """Return each step's highest flow and the most that the logs leave, or None with no flows."""
    parts = [part for series in flows if (part := series.during(period.start, period.end))]
    if not parts:
        return None
    step = max(
        parts[0].step_seconds, -(-(period.end - period.start) // _MOST_FLOW_STEPS // 3600) * 3600
    )
    edges = np.append(np.arange(period.start, period.end, step), period.end)
    flow_mw = np.full(len(edges) - 1, np.nan)
    for part in parts:
        starts = (part.start or 0) + part.step_seconds * np.arange(len(part.values_mw))
        np.fmax.at(flow_mw, ((starts - period.start) // step).clip(0), part.values_mw)
    first = timeline.edges.searchsorted(edges[:-1], "right") - 1
    last = timeline.edges.searchsorted(edges[1:], "left") - 1
    left_mw = np.maximum(np.maximum.reduceat(timeline.market_mw, first), timeline.market_mw[last])
    lines: dict[str, tuple[Floats, Plotly]] = {
        "Metered flow": (
            flow_mw,
            {"fill": "tozeroy", "fillcolor": "#9cc3ea", "line": {"shape": "hv", "width": 0}},
        ),
        "Capacity that the logs leave": (
            left_mw,
            {"line": {"shape": "hv", "width": 1.5, "color": ORANGE}},
        ),
    }
    data = [
        {
            "mode": "lines",
            "name": name,
            "x0": f"{period.local(period.start):%Y-%m-%d %H:%M}",
            "dx": step * 1000,
        }
        | {"y": [None if math.isnan(mw) else round(mw) for mw in values.tolist()]}
        | look
        for name, (values, look) in lines.items()
    ]
    return {"data": data, "layout": axes("", "MW", height=300, xaxis={"type": "date"})}


def questions_tables(questions: Sequence[Question]) -> list[Table]:
    """Return the open questions as one table, or no table if there are none."""
    columns = [Column(header="Question"), Column(header="Until it is answered")]
    columns.append(Column(header="Effect (points)", spec=".2f", blank="Not known"))
    rows: list[list[Cell]] = [[q.message, q.taken_label, q.effect_points] for q in questions]
    return [Table(title="Open questions", columns=columns, rows=rows, detail=True)] if rows else []


def reading_tables(
    answered: Sequence[tuple[str, Decision]],
    corrected: Sequence[Corrected],
    rating_mw: float,
    zone: tzinfo,
) -> list[Table]:
    """Return a table of the corrections and one of the answers, if there are any."""
    checker = Checker(rating_mw=rating_mw, zone=zone)

    def in_words(record: Record | None) -> str:
        if record is None:
            return "It does not count"
        _, start, end, kind, left_mw, _ = checker.cells([record])[1]
        times = f"{start} to {end}" if record.has_times else "No times"
        return f"{times}, {kind.lower()}, {left_mw} MW available".replace(
            "to Not ended", "with no end"
        )

    def table(title: str, headers: list[str], rows: list[list[Cell]]) -> Table:
        columns = [Column(header=h) for h in headers]
        return Table(title=title, columns=columns, rows=rows, detail=True)

    tables = [
        table(
            "Corrections",
            ["Row", "As logged", "As corrected", "Reason"],
            [[old.where, in_words(old), in_words(new), why.reason] for why, old, new in corrected],
        ),
        table(
            "Answers",
            ["Log", "About", "Answer"],
            [[log or "All logs", each.subject, each.meaning] for log, each in answered],
        ),
    ]
    return [each for each in tables if each.rows]


def doubt_warnings(selection: Selection, how_to_overrule: str) -> list[str]:
    """A sentence for each kind of doubt. Those about ids end with `how_to_overrule`."""
    return [
        f"{sentence} {how_to_overrule}" if sentence.startswith(tuple(OF_IDS)) else sentence
        for sentence in describe_doubts(selection.doubts)
    ]


def left_out_entries(selection: Selection) -> list[AccountLine]:
    """Each record that was not counted, with the reason."""
    return [
        AccountLine(record, why) for why, records in selection.dropped.items() for record in records
    ]


class TallyData(TypedDict):
    source: str
    fate: str
    records: int


class Tally(NamedTuple):
    """How many of a file's records met one fate: `COUNTED`, or a reason to be left out."""

    source: str
    fate: str
    records: int


def account_table(tallies: Sequence[Tally]) -> Table:
    """Return how many of each file's records met each fate."""
    columns = [Column(header="File"), Column(header="Fate"), Column(header="Records", spec=",.0f")]
    return Table(title="Account of the records", columns=columns, rows=list(map(list, tallies)))


def tally_of(selection: Selection) -> list[Tally]:
    """How many records met each fate: by file, and in each the counted records first."""
    fates = {"": selection.counted} | selection.dropped
    counts = Counter((record.source, why) for why, some in fates.items() for record in some)
    return [Tally(source, why or COUNTED, count) for (source, why), count in sorted(counts.items())]


keep_old_names(__name__)
