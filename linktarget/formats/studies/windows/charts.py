"""Load and the risk indices over the periods, with the allowed windows shaded."""

from collections.abc import Sequence

from linktarget.engine.studies.windows.inputs import WindowsInputs
from linktarget.engine.studies.windows.result import period_start
from linktarget.engine.studies.windows.result_types import WindowsResult
from linktarget.formats.report import Chart, Plotly, axes

_ALLOWED_SHADE = "rgba(46, 139, 87, 0.16)"
_BEST_SHADE = "rgba(46, 139, 87, 0.38)"
# A line and its threshold must match, so these two are not left to the page.
_INDEX_STYLES = {
    "cin2": ("CIN2", "#1d5fa8", "dash", "triangle-up"),
    "cin34": ("CIN3,4", "#b4500f", "dot", "x"),
}
# An index can pass its threshold a hundred times over, which would flatten the part that matters.
_MOST_THRESHOLDS_HIGH = 5


class _Timeline:
    """Draws each period's value as a step from its start to its end."""

    def __init__(self, inputs: WindowsInputs, result: WindowsResult) -> None:
        self.inputs = inputs
        self.result = result
        self.periods = len(result["periods"])

    def edge(self, period: float) -> str | float:
        start = period_start(self.inputs, period)
        return f"{start:%Y-%m-%d %H:%M}" if start else period + 0.5

    def steps(self, name: str, values: Sequence[float], **line: object) -> Plotly:
        return {
            "type": "scatter",
            "mode": "lines",
            "name": name,
            "x0": self.edge(0),
            "dx": self.inputs.period_hours * 3_600_000 if self.inputs.start else 1,
            "y": [float(f"{value:.4g}") for value in (*values, values[-1])],
            "line": {"shape": "hv"} | line,
        }

    def shade(self, name: str, windows: Sequence[Sequence[int]], colour: str) -> Plotly:
        corners = [(first, first, last + 1, last + 1) for first, last in windows]
        return {
            "type": "scatter",
            "mode": "none",
            "name": name,
            "x": [self.edge(period) for window in corners for period in window],
            "y": [0, 1, 1, 0] * len(windows),
            "yaxis": "y2",
            "fill": "tozeroy",
            "fillcolor": colour,
            "hoverinfo": "skip",
        }

    def figure(self, traces: list[Plotly], y_title: str, height: int, **y_axis: object) -> Plotly:
        windows = self.result["windows"]
        shades = [self.shade("Allowed", windows, _ALLOWED_SHADE)] if windows else []
        x_axis: Plotly = {"range": [self.edge(0), self.edge(self.periods)]}
        x_axis |= {"type": "date"} if self.inputs.start else {"dtick": 1 + self.periods // 13}
        layout = axes(
            "Time (UTC)" if self.inputs.start else "Period",
            y_title,
            xaxis=x_axis,
            yaxis={"rangemode": "tozero"} | y_axis,
            yaxis2={"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True},
            height=height,
            showlegend=True,
        )
        return {"data": traces + shades, "layout": layout}


def charts(inputs: WindowsInputs, result: WindowsResult) -> list[Chart]:
    """The charts of the load and of the risk from multiple and single outages, by period."""
    timeline = _Timeline(inputs, result)
    load = [timeline.steps("Load", inputs.load_pct)]
    if best := result["best_window"]:
        load.append(timeline.shade("Best window", [(best["first"], best["last"])], _BEST_SHADE))
    cin1 = [period["cin1_pct"] for period in result["periods"]]
    single = timeline.steps("CIN1, which must be 0", cin1)
    return [
        Chart(title="Load and allowed windows", figure=timeline.figure(load, "Load (%)", 320)),
        _multiple_outages_chart(timeline),
        Chart(title="Risk from single outages", figure=timeline.figure([single], "CIN1 (%)", 260)),
    ]


def _multiple_outages_chart(timeline: _Timeline) -> Chart:
    thresholds = timeline.inputs.thresholds_pct.model_dump()
    periods = timeline.result["periods"]
    indices = {"cin2": [p["cin2_pct"] for p in periods], "cin34": [p["cin34_pct"] for p in periods]}
    bounded = [value for values in indices.values() for value in values if value is not None]
    highest = max(*thresholds.values(), 1)
    top = min(1.2 * max([highest, *bounded]), _MOST_THRESHOLDS_HIGH * highest)

    traces = []
    for key, (name, colour, dash, symbol) in _INDEX_STYLES.items():
        values = indices[key]
        off_scale = [i for i, value in enumerate(values) if value is None or value > top]
        drawn = [top if value is None else min(value, top) for value in values]
        threshold = {
            "type": "scatter",
            "mode": "lines",
            "name": f"{name} threshold",
            "x": [timeline.edge(0), timeline.edge(timeline.periods)],
            "y": [thresholds[key]] * 2,
            "line": {"color": colour, "dash": dash, "width": 1.5},
        }
        # Hovering shows the true value, also where the line is cut off.
        labels = ["unbounded" if value is None else f"{value:,.1f}%" for value in values]
        hover = {"text": [*labels, labels[-1]], "hovertemplate": "%{text}"}
        traces += [timeline.steps(name, drawn, color=colour) | hover, threshold]
        if off_scale:
            traces.append(
                {
                    "type": "scatter",
                    "mode": "markers",
                    "name": f"{name} off the scale",
                    "x": [timeline.edge(period + 0.5) for period in off_scale],
                    "y": [top] * len(off_scale),
                    "marker": {"color": colour, "symbol": symbol, "size": 8},
                    "hoverinfo": "skip",
                }
            )
    figure = timeline.figure(traces, "Index (%)", 360, range=[min([0, *bounded]), 1.05 * top])
    return Chart(title="Risk from multiple outages, against the thresholds", figure=figure)
