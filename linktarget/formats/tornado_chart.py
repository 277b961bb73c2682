"""The chart of how far each input moves the target, as a plotly figure in plain data."""

from html import escape
from textwrap import shorten, wrap
from typing import Any

from linktarget.engine.assessment_types import SwingData

MOST_TORNADO_BARS = 12
ROW_HEIGHT_PX = 38
RISE, FALL, TOTAL = "#0b5cad", "#c2570c", "#53616f"
_HATCHED = {"shape": "/", "fillmode": "overlay", "solidity": 0.15}


def label_axis(labels: list[str]) -> dict[str, Any]:
    """Bars stand at numbers, so that two with one name stay two."""
    texts = [
        "<br>".join(escape(line, quote=False) for line in wrap(shorten(label, 68), 34))
        for label in labels
    ]
    return {
        "tickvals": list(range(len(labels))),
        "ticktext": texts,
        "tickfont": {"size": 11},
        "ticklabelstandoff": 6,
        "autorange": "reversed",
        "showgrid": False,
        "zeroline": False,
    }


def tornado(swings: list[SwingData]) -> dict[str, Any]:
    """Counts are left to the table: a whole cable more or less would dwarf every other bar."""
    shown = [swing for swing in swings if not swing["is_count"]][:MOST_TORNADO_BARS]
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "y": list(range(len(shown))),
            "x": points,
            "marker": marker,
            "hovertemplate": "%{x:+.3f} points",
        }
        for name, points, marker in (
            ("Input lower", [swing["low_points"] for swing in shown], {"color": RISE}),
            (
                "Input higher",
                [swing["high_points"] for swing in shown],
                {"color": FALL, "pattern": _HATCHED},
            ),
        )
    ]
    layout = {
        "barmode": "overlay",
        "height": 100 + ROW_HEIGHT_PX * len(shown),
        "xaxis": {"title": {"text": "Change (points)"}},
        "yaxis": label_axis([swing["label"] for swing in shown]),
    }
    return {"data": bars, "layout": layout}
