"""The comparison's one chart, as a plotly figure."""

from html import escape
from textwrap import shorten

from capfloor.terms.charts import Figure
from linktarget.engine.simulation.options import NOISE_STANDARD_ERRORS
from linktarget.engine.simulation.results import ComparedOptions
from linktarget.formats.comparison_report import figures

_LONGEST_LABEL = 40


def gain_chart(result: ComparedOptions, currency: str) -> Figure:
    """Who gains from each option, or with no revenue what it does to availability."""
    options, by_key = result["options"][1:], {figure.key: figure for figure in figures(result)}
    series = {"mean_difference_pct": "Availability"}
    title = "Mean availability against the main design (points)"
    if result["revenue"] is not None:
        series = {
            "npv_difference": "Developer, after costs",
            "consumer_npv_difference": "Consumers",
        }
        title = f"Present value against the main design{f' ({currency})' if currency else ''}"
    places = list(range(len(options)))
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "y": places,
            "x": [by_key[key].value(option) for option in options],
            "error_x": {
                "array": [NOISE_STANDARD_ERRORS * (by_key[key].error(o) or 0) for o in options],
                "thickness": 1,
            },
            "marker": {"pattern": {"shape": shape, "fillmode": "overlay"}},
            "hovertemplate": "%{x:,.3r}<extra></extra>",
        }
        for (key, name), shape in zip(series.items(), ("", "/"), strict=False)
    ]
    # plotly reads its own subset of HTML in any text.
    labels = [escape(shorten(option["name"], _LONGEST_LABEL), quote=False) for option in options]
    layout = {
        "height": min(110 + 50 * len(options), 380),
        "xaxis": {"title": {"text": escape(title, quote=False)}, "zeroline": True},
        "yaxis": {
            "tickvals": places,
            "ticktext": labels,
            "autorange": "reversed",
            "showgrid": False,
            "zeroline": False,
            "ticklabelstandoff": 8,
        },
    }
    return {"data": bars, "layout": layout}
