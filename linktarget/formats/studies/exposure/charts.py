"""The load shape and its duration curve against supply, thinned to what a screen can show."""

import math

import numpy as np

from linktarget.engine.studies.exposure.results import SupplyCase, calendar_days
from linktarget.engine.studies.exposure.schema import ExposureInputs
from linktarget.engine.studies.exposure.shortfall import Series
from linktarget.engine.units import HOURS_PER_DAY
from linktarget.formats.report import Chart, Column, Plotly, Table, axes

_MOST_SPANS = 400
_CURVE_POINTS = 400


def _supply_lines(cases: list[SupplyCase], ends: list[object]) -> list[Plotly]:
    lines = [("Supply", "dash", cases[0])]
    if len(cases) > 1:
        lines.append(("Supply with every addition", "dot", cases[-1]))
    return [
        {
            "type": "scatter",
            "mode": "lines",
            "name": name,
            "x": ends,
            "y": [case["supply_mw"]] * 2,
            "line": {"dash": dash},
        }
        for name, dash, case in lines
    ]


def _span_steps(inputs: ExposureInputs) -> int:
    """Single steps if they are few enough to draw, and otherwise whole days."""
    if len(inputs.load_mw) <= _MOST_SPANS:
        return 1
    steps_a_day = max(1, round(HOURS_PER_DAY / inputs.step_hours))
    return steps_a_day * math.ceil(len(inputs.load_mw) / steps_a_day / _MOST_SPANS)


def load_shape_chart(inputs: ExposureInputs, load_mw: Series, cases: list[SupplyCase]) -> Chart:
    """The chart of the load through time in MW, with its table."""
    span = _span_steps(inputs)
    starts = np.arange(0, len(load_mw), span)
    highest = np.maximum.reduceat(load_mw, starts).round(3).tolist()
    lowest = np.minimum.reduceat(load_mw, starts).round(3).tolist()
    if span == 1:
        when, x = Column(header="Hour", spec=".6g"), (starts * inputs.step_hours).tolist()
    elif inputs.first_day:
        when, x = Column(header="Date"), calendar_days(inputs)[starts].astype(str).tolist()
    else:
        days = starts * inputs.step_hours / HOURS_PER_DAY + 1
        when, x = Column(header="Day", spec=".6g"), days.tolist()

    band = {
        "type": "scatter",
        "mode": "lines",
        "name": "Load",
        "x": x + x[::-1],
        "y": highest + lowest[::-1],
        "fill": "toself",
        "hoveron": "points",
        "line": {"width": 1.5},
    }
    figure = {
        "data": [band, *_supply_lines(cases, [x[0], x[-1]])],
        "layout": axes(when.header, "MW", yaxis={"rangemode": "tozero"}),
    }
    table = Table(
        title="Load shape",
        columns=[when, *(Column(header=f"{e} (MW)", spec=",.1f") for e in ("Lowest", "Highest"))],
        rows=[[*row] for row in zip(x, lowest, highest, strict=True)],
    )
    note = f"The band is the range of load over each {span * inputs.step_hours:,g} hours."
    return Chart(title=table.title, figure=figure, table=table, note=note if span > 1 else "")


def duration_chart(inputs: ExposureInputs, load_mw: Series, cases: list[SupplyCase]) -> Chart:
    """The load duration curve, in MW against hours, with its table."""
    # The points crowd towards the peak, where the curve is steep and crosses supply.
    shares = np.linspace(0, 1, _CURVE_POINTS) ** 2
    ranks = np.unique((shares * (len(load_mw) - 1)).round().astype(int))
    hours = ((ranks + 1) * inputs.step_hours).tolist()
    loads = np.sort(load_mw)[::-1][ranks].round(3).tolist()
    curve = {"type": "scatter", "mode": "lines", "name": "Load", "x": hours, "y": loads}
    table = Table(
        title="Load duration curve",
        columns=[
            Column(header="Hours at or above the load", spec=".6g"),
            Column(header="Load (MW)", spec=",.1f"),
        ],
        rows=[[*row] for row in zip(hours, loads, strict=True)],
    )
    figure = {
        "data": [curve, *_supply_lines(cases, [0, hours[-1]])],
        "layout": axes(table.columns[0].header, "MW", yaxis={"rangemode": "tozero"}),
    }
    return Chart(title=table.title, figure=figure, table=table)
