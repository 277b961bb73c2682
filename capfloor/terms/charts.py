"""The chart of the incentive, and the parts that other charts of availability share."""

from collections.abc import Sequence
from typing import Any

from linktarget.engine.incentive import Incentive

Figure = dict[str, Any]

BLUE, ORANGE, GREY, RED = "#0b5cad", "#c2570c", "#53616f", "#b3261e"


def availability_axis(left_pct: float) -> Figure:
    """It runs a little past 100%, so that the last tick has its label."""
    return {
        "title": {"text": "Availability (%)"},
        "range": [left_pct, 100 + (100 - left_pct) / 100],
    }


def thresholds(target_pct: float, minimum_pct: float) -> list[Figure]:
    """Upright lines, told apart by their dashes and named in the legend."""
    return [
        {
            "type": "line",
            "x0": at,
            "x1": at,
            "yref": "paper",
            "y0": 0,
            "y1": 1,
            "line": {"color": colour, "width": 1.5, "dash": dash},
            "name": f"{name} {at:g}%",
            "showlegend": True,
        }
        for name, at, colour, dash in (
            ("Target", target_pct, GREY, "dash"),
            ("Minimum", minimum_pct, RED, "dot"),
        )
    ]


def markers(name: str, x: Sequence[float], y: Sequence[float], texts: Sequence[str]) -> Figure:
    return {
        "mode": "markers",
        "name": name,
        "x": list(x),
        "y": list(y),
        "text": list(texts),
        "marker": {"color": ORANGE, "size": 9, "symbol": "diamond"},
        "cliponaxis": False,
        "hovertemplate": "%{text}: %{x:.2f}%<extra></extra>",
    }


def incentive_chart(incentive: Incentive, cases: dict[str, float]) -> Figure:
    low, high = incentive.band_edges_pct
    left = max(0, min(incentive.minimum_pct, low, *cases.values()) - 3)
    corners = sorted({left, max(low, 0), min(high, 100), 100})
    line = {
        "mode": "lines",
        "name": "Cap adjustment",
        "x": corners,
        "y": incentive.cap_adjustments_pct(corners).tolist(),
        "line": {"color": BLUE, "width": 3},
        "hovertemplate": "%{y:+.2f}% at %{x:.2f}%<extra></extra>",
    }
    values = list(cases.values())
    points = markers("Cases", values, incentive.cap_adjustments_pct(values).tolist(), list(cases))
    band = {
        "type": "rect",
        "x0": low,
        "x1": min(high, 100),
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "fillcolor": "#dbe9f8",
        "line": {"width": 0},
        "layer": "below",
        "name": "Band",
        "showlegend": True,
    }
    layout = {
        "xaxis": availability_axis(left),
        "yaxis": {"title": {"text": "Cap adjustment (%), indicative"}},
        "shapes": [band, *thresholds(incentive.target_pct, incentive.minimum_pct)],
    }
    return {"data": [line, points], "layout": layout}
