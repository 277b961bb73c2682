"""The timeline of a link's capacity, as a plotly figure."""

import numpy as np

from capfloor.terms.charts import BLUE, GREY, ORANGE, Figure
from linktarget.engine.outturn.periods import Period
from linktarget.engine.outturn.timeline import Timeline

MOST_TIMELINE_STEPS = 1500
_KINDS_OF_LOSS = (
    ("Planned", BLUE, "#9cc3ea", "dot"),
    ("Forced", ORANGE, "#e9a878", "solid"),
    ("Limitation", GREY, "#d5dbe1", "dash"),
)


def timeline_chart(timeline: Timeline, period: Period) -> Figure:
    """A long timeline is cut into even steps, each showing its deepest loss."""
    edges = timeline.edges
    layers = [timeline.available_mw, timeline.forced_mw]
    if (timeline.market_mw < timeline.available_mw).any():
        layers.append(timeline.market_mw)
    losses = [timeline.rating_mw - mw for mw in layers]
    if len(edges) > MOST_TIMELINE_STEPS:
        edges = np.linspace(period.start, period.end, MOST_TIMELINE_STEPS).astype(np.int64)
        first = timeline.edges.searchsorted(edges[:-1], "right") - 1
        last = timeline.edges.searchsorted(edges[1:], "left") - 1
        losses = [np.maximum(np.maximum.reduceat(lost, first), lost[last]) for lost in losses]
    # Forced loss is drawn over the whole loss, so what still shows of that is planned.
    losses[2:] = [np.where(limited > losses[0], limited, 0) for limited in losses[2:]]
    losses[0] = np.where(losses[0] > losses[1], losses[0], 0)
    times = [f"{period.local(edge):%Y-%m-%d %H:%M}" for edge in edges.tolist()]
    areas = [
        {
            "mode": "lines",
            "name": name,
            "x": times,
            "y": [*lost.tolist(), float(lost[-1])],
            "fill": "tozeroy",
            "fillcolor": fill,
            "zorder": -1 if name == "Limitation" else 0,
            "line": {"shape": "hv", "width": 1.5, "color": colour, "dash": dash},
            "hovertemplate": "%{y:,.0f} MW from %{x|%Y-%m-%d %H:%M}",
        }
        for lost, (name, colour, fill, dash) in zip(losses, _KINDS_OF_LOSS, strict=False)
    ]
    layout = {
        "height": 300,
        "xaxis": {"type": "date"},
        "yaxis": {"title": {"text": "Capacity lost (MW)"}, "range": [0, timeline.rating_mw * 1.03]},
        "legend": {"traceorder": "normal"},
    }
    return {"data": areas, "layout": layout}
