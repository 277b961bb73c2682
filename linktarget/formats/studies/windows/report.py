"""A windows study's result, as people read it. People count periods from 1."""

from collections.abc import Iterator
from datetime import datetime
from functools import cache
from typing import Literal

import numpy as np

from linktarget.engine.studies.windows.drivers import (
    DRIVERS_AN_ORDER,
    shed_by_bus_mw,
    total_shed_mw,
)
from linktarget.engine.studies.windows.grid import Floats
from linktarget.engine.studies.windows.inputs import LinkOutage, WindowsInputs
from linktarget.engine.studies.windows.result import GROUP_OF_ORDER, driver_si_per_mw, period_start
from linktarget.engine.studies.windows.result_types import Period, WindowsResult
from linktarget.engine.studies.windows.states import MODES
from linktarget.formats.report import Cell, Column, Headline, Report, Table, significant
from linktarget.formats.studies.windows.charts import charts

_GROUP_NAMES = {"n1": "N-1", "n2": "N-2", "n34": "N-3,4"}
_MODE_NAMES = {"normal": "link in", "outage": "link out"}
_RISKS: tuple[Literal["lolp", "si"], ...] = ("lolp", "si")
_MOST_PERIODS_UNFOLDED = 48
_MOST_DRIVER_ROWS = 20_000
_MOST_BUSES_NAMED = 6


def windows_report(inputs: WindowsInputs, result: WindowsResult) -> Report:
    """The conclusion, charts and tables of a maintenance windows study."""
    periods = result["periods"]
    allowed = sum(period["allowed"] for period in periods)
    headlines = [
        Headline(label="Periods allowed", value=f"{allowed:,} of {len(periods):,}"),
        Headline(label="Longest window", value=_hours(_longest_hours(inputs, result))),
    ]
    if inputs.maintenance_hours:
        best = result["best_window"]
        label = f"Best start for {_hours(inputs.maintenance_hours)} of work"
        headlines.append(
            Headline(label=label, value=_label(inputs, best["first"]) if best else "None")
        )
    return Report(
        conclusion=_conclusion(inputs, result),
        headlines=headlines,
        parts=[
            *charts(inputs, result),
            *_windows_table(inputs, result),
            _drivers_table(inputs, result),
            _periods_table(inputs, periods),
            _risks_table(inputs, periods),
            _basis_table(result),
        ],
    )


def _hours(hours: float) -> str:
    return "1 hour" if hours == 1 else f"{hours:,g} hours"


def _label(inputs: WindowsInputs, period: int) -> str:
    start = period_start(inputs, period)
    return f"{start:%Y-%m-%d %H:%M} UTC" if start else f"Period {period + 1}"


def _in_words(moment: datetime) -> str:
    return f"{moment:%H:%M} on {moment.day} {moment:%B %Y}"


def _span(inputs: WindowsInputs, first: int, last: int) -> str:
    start, end = period_start(inputs, first), period_start(inputs, last + 1)
    if start and end:
        return f"from {_in_words(start)} to {_in_words(end)} (UTC)"
    return f"period {first + 1}" if first == last else f"periods {first + 1} to {last + 1}"


def _longest_hours(inputs: WindowsInputs, result: WindowsResult) -> float:
    periods: int = max((last + 1 - first for first, last in result["windows"]), default=0)
    return periods * inputs.period_hours


def _conclusion(inputs: WindowsInputs, result: WindowsResult) -> str:
    part = "one pole" if inputs.outage is LinkOutage.MONOPOLE else "the whole link"
    if not result["windows"]:
        return f"There is no window: in every period the risk with {part} out is too high."
    longest = _hours(_longest_hours(inputs, result))
    if not inputs.maintenance_hours:
        span = _span(inputs, *max(result["windows"], key=lambda window: window[1] - window[0]))
        return f"The longest window for taking {part} out is {longest}, {span}."
    work = f"{_hours(inputs.maintenance_hours)} of maintenance with {part} out"
    if best := result["best_window"]:
        return f"The best window for {work} is {_span(inputs, best['first'], best['last'])}."
    sentence = f"There is no window for {work}: the longest allowed is {longest}"
    if inputs.maintenance_hours > len(inputs.load_pct) * inputs.period_hours:
        return f"{sentence}, and the study covers less time than the work takes."
    return f"{sentence}."


def _windows_table(inputs: WindowsInputs, result: WindowsResult) -> list[Table]:
    table = Table(
        title="Allowed windows",
        columns=[
            Column(header="From"),
            Column(header="Until" if inputs.start else "To"),
            Column(header="Length (hours)", spec=".6g"),
            Column(header="Highest load (%)", spec=".1f"),
            Column(header="Highest CIN2 (%)", spec=".2f"),
            Column(header="Highest CIN3,4 (%)", spec=".2f"),
        ],
        rows=[
            [
                _label(inputs, first),
                _label(inputs, last + 1 if inputs.start else last),
                (last + 1 - first) * inputs.period_hours,
                *_highest(result["periods"][first : last + 1]),
            ]
            for first, last in result["windows"]
        ],
    )
    return [table] if table.rows else []


def _highest(allowed: list[Period]) -> list[float]:
    """The load, CIN2 and CIN3,4. No index of an allowed period is unbounded."""
    figures = ((p["load_pct"], p["cin2_pct"] or 0.0, p["cin34_pct"] or 0.0) for p in allowed)
    return [max(column) for column in zip(*figures, strict=True)]


def _verdict(inputs: WindowsInputs, period: Period) -> str:
    """The first test that fails, in the order of Wang and Guan, section 3.4."""
    if period["allowed"]:
        return "Allowed"
    if period["link_alone_shed_mw"]:
        return "No: the link's outage alone sheds load"
    if period["normal"]["n1"]["lolp"]:
        return "No: a single outage sheds load, even with the link in"
    if period["cin1_pct"]:
        return "No: a single outage sheds load"
    if period["cin2_pct"] is None or period["cin2_pct"] >= inputs.thresholds_pct.cin2:
        return "No: CIN2 is too high"
    return "No: CIN3,4 is too high"


def _periods_table(inputs: WindowsInputs, periods: list[Period]) -> Table:
    thresholds = inputs.thresholds_pct
    return Table(
        title="Periods",
        columns=[
            Column(header="Period"),
            Column(header="Verdict"),
            Column(header="Load (%)", spec=".1f"),
            Column(header="CIN1 (%)", spec=".3g"),
            Column(header="CIN2 (%)", spec=",.2f", blank="Unbounded"),
            Column(header="CIN3,4 (%)", spec=",.2f", blank="Unbounded"),
        ],
        rows=[
            [
                _label(inputs, index),
                _verdict(inputs, period),
                *(period[key] for key in ("load_pct", "cin1_pct", "cin2_pct", "cin34_pct")),
            ]
            for index, period in enumerate(periods)
        ],
        note=(
            f"A period is allowed if CIN1 is 0, CIN2 is below {thresholds.cin2:g}% and CIN3,4 is "
            f"below {thresholds.cin34:g}%. A rise over a historic maximum of zero is unbounded."
        ),
        detail=len(periods) > _MOST_PERIODS_UNFOLDED,
    )


def _risks_table(inputs: WindowsInputs, periods: list[Period]) -> Table:
    keys = [(mode, group, key) for group in _GROUP_NAMES for key in _RISKS for mode in MODES]
    headers = (f"{_GROUP_NAMES[g]} {key.upper()}, {_MODE_NAMES[mode]}" for mode, g, key in keys)
    return Table(
        title="LOLP and SI by order",
        columns=[Column(header="Period"), *(Column(header=text, spec=".2e") for text in headers)],
        rows=[
            [_label(inputs, index), *(period[mode][group][key] for mode, group, key in keys)]
            for index, period in enumerate(periods)
        ],
        detail=True,
    )


def _drivers_table(inputs: WindowsInputs, result: WindowsResult) -> Table:
    """A long study lists fewer drivers a period, to keep its page and its workbook light."""
    most = _MOST_DRIVER_ROWS // (len(_GROUP_NAMES) * len(result["periods"]))
    most = min(max(most, 1), DRIVERS_AN_ORDER)
    return Table(
        title="Outages that drive the risk",
        columns=[
            Column(header="Period"),
            Column(header="Order"),
            Column(header="Branches out"),
            Column(header="Where load is shed, link out"),
            Column(header="Probability", spec=".2e"),
            Column(header="Shed, link in (MW)", spec=",.1f"),
            Column(header="Shed, link out (MW)", spec=",.1f"),
            Column(header="Share of the order's SI, link out (%)", spec=".1f"),
        ],
        rows=list(_driver_rows(inputs, result, most)),
        note=(
            f"The outages that add most to the security index when the link is out, up to {most} "
            "for each order. Single outages are ranked on their whole risk."
        ),
        pick=True,
    )


def _driver_rows(inputs: WindowsInputs, result: WindowsResult, most: int) -> Iterator[list[Cell]]:
    load_pct = np.array(inputs.load_pct, float)

    @cache
    def shedding(number: int) -> tuple[Floats, Floats, dict[str, Floats]]:
        normal, outage = (result["drivers"][number][mode] for mode in MODES)
        by_bus = shed_by_bus_mw(outage, load_pct)
        return total_shed_mw(normal, load_pct), total_shed_mw(outage, load_pct), by_bus

    for index, period in enumerate(result["periods"]):
        label = _label(inputs, index)
        if not period["drivers"]:
            yield [label, None, "No outage sheds load", None, None, None, None, None]
        listed = dict.fromkeys(_GROUP_NAMES, 0)
        for number in period["drivers"]:
            driver = result["drivers"][number]
            group = GROUP_OF_ORDER[len(driver["branches"])]
            listed[group] += 1
            if listed[group] > most:
                continue
            normal_mw, outage_mw, by_bus = shedding(number)
            si = outage_mw[index] * driver_si_per_mw(driver, result["peak_load_mw"])
            yield [
                label,
                f"N-{len(driver['branches'])}",
                ", ".join(driver["branches"]),
                _where({bus: mw[index] for bus, mw in by_bus.items() if mw[index]}),
                driver["probability"],
                float(normal_mw[index]),
                float(outage_mw[index]),
                float(100 * si / period["outage"][group]["si"]),
            ]


def _where(shed_mw: dict[str, float]) -> str:
    ranked = sorted(shed_mw.items(), key=lambda pair: -pair[1])
    named = [f"{significant(mw, 3)} MW at {bus}" for bus, mw in ranked[:_MOST_BUSES_NAMED]]
    others = len(ranked) - len(named)
    return "; ".join(named) + (f"; and {others:,} more" if others else "")


def _basis_table(result: WindowsResult) -> Table:
    maxima: list[list[Cell]] = [
        [f"Historic maximum of {_GROUP_NAMES[group]} {key.upper()}", f"{maximum[key]:.3e}"]
        for group, maximum in result["historic_maxima"].items()
        for key in _RISKS
    ]
    return Table(
        title="What was studied",
        columns=[Column(header="Item"), Column(header="Value")],
        rows=[
            ["Critical branches", ", ".join(result["critical"]) or "None"],
            ["States in each period", f"{result['states_per_period']:,}"],
            ["States that shed load in some period", f"{result['shedding_states']:,}"],
            ["Peak load", f"{result['peak_load_mw']:,.1f} MW"],
            *maxima,
        ],
        detail=True,
    )
