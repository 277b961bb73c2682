"""The charts of availability, as plotly figures in plain data, for pages and notebooks alike."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from linktarget.engine.incentive import Incentive
from linktarget.engine.outturn.periods import Period
from linktarget.engine.outturn.timeline import Timeline
from linktarget.engine.series import SECONDS_PER_HOUR
from linktarget.formats.report import Plotly, axes

BLUE, ORANGE, GREY, RED = "#0b5cad", "#c2570c", "#53616f", "#b3261e"
MOST_TIMELINE_STEPS = 1500
_KINDS_OF_LOSS = (
    ("Planned", BLUE, "#9cc3ea", "dot"),
    ("Forced", ORANGE, "#e9a878", "solid"),
    ("Limitation", GREY, "#d5dbe1", "dash"),
)


def availability_axis(left_pct: float) -> Plotly:
    """It runs a little past 100%, so that the last tick has its label."""
    return {
        "title": {"text": "Availability (%)"},
        "range": [left_pct, 100 + (100 - left_pct) / 100],
    }


def thresholds(target_pct: float, minimum_pct: float) -> list[Plotly]:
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


def markers(name: str, x: Sequence[float], y: Sequence[float], texts: Sequence[str]) -> Plotly:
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


def incentive_chart(incentive: Incentive, cases: dict[str, float]) -> Plotly:
    low, high = incentive.reachable_band_pct
    left = max(0, min(incentive.minimum_pct, low, *cases.values()) - 3)
    corners = sorted({left, low, high, 100})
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
        "x1": high,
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
        "yaxis": {"title": {"text": "Cap adjustment (%)"}},
        "shapes": [band, *thresholds(incentive.target_pct, incentive.minimum_pct)],
    }
    return {"data": [line, points], "layout": layout}


def by_whole_points(distribution_pct: list[float]) -> list[float]:
    """The stored distribution in 100 bins of one point each. The last includes 100%."""
    width = len(distribution_pct) // 100
    bins = [sum(distribution_pct[point * width : (point + 1) * width]) for point in range(100)]
    return [*bins[:-1], bins[-1] + distribution_pct[-1]]


def _left_edge(bins: Sequence[float], *marks: float) -> float:
    """Leaves out the worst year in a hundred, which would squeeze the rest."""
    tail = next((at for at, total in enumerate(accumulate(bins)) if total >= 1), 0)
    return max(0, min(tail, *marks) - 2)


def distribution_chart(
    distribution_pct: list[float], target_pct: float, minimum_pct: float
) -> Plotly:
    bins = by_whole_points(distribution_pct)
    bars = {
        "type": "bar",
        "name": "Years",
        "x": list(range(100)),
        "y": bins,
        "offset": 0,
        "width": 0.9,
        "hovertemplate": "%{y:.3f}% of years, from %{x}%<extra></extra>",
    }
    layout = {
        "xaxis": availability_axis(_left_edge(bins, target_pct, minimum_pct)),
        "yaxis": {"title": {"text": "Share of years (%)"}},
        "shapes": thresholds(target_pct, minimum_pct),
        "showlegend": True,
    }
    return {"data": [bars], "layout": layout}


def cumulative_chart(
    distributions_pct: dict[str, list[float]],
    target_pct: float,
    minimum_pct: float,
    achieved: Sequence[tuple[str, float, float]] = (),
) -> Plotly:
    """`achieved` holds each real year's name, its availability and the share that did worse."""
    lines = [
        {
            "mode": "lines",
            "name": name,
            "x": np.linspace(0, 100, len(shares)).round(1).tolist(),
            "y": [round(total, 3) for total in accumulate(shares[:-1], initial=0.0)],
            "line": {"color": colour, "dash": dash},
            "hovertemplate": "%{y:.2f}% are below %{x}%<extra></extra>",
        }
        for (name, shares), colour, dash in zip(
            distributions_pct.items(), (BLUE, ORANGE), ("solid", "dashdot"), strict=False
        )
    ]
    names, values, ranks = zip(*achieved, strict=True) if achieved else ((), (), ())
    years = by_whole_points(next(iter(distributions_pct.values())))
    left = _left_edge(years, target_pct, minimum_pct, *values)
    layout = {
        "xaxis": availability_axis(left),
        "yaxis": {"title": {"text": "Share below (%)"}, "range": [0, 100]},
        "shapes": thresholds(target_pct, minimum_pct),
        "showlegend": True,
    }
    points = [markers("Achieved", values, ranks, names)] if achieved else []
    return {"data": [*lines, *points], "layout": layout}


def series_chart(values_pct: dict[str, float], across: str, up: str) -> Plotly:
    """A line of availability by the name of a month or the number of a year."""
    values = list(values_pct.values())
    line = {
        "mode": "lines+markers",
        "x": [int(label) if label.isdigit() else label[:3] for label in values_pct],
        "y": values,
        "hovertemplate": "%{x}: %{y:.2f}%<extra></extra>",
    }
    # A narrower axis would make the simulation's noise look like a trend.
    span = {"range": [max(0, min(values) - 2), min(100, max(values) + 2)]}
    return {"data": [line], "layout": axes(across, up, height=260, yaxis=span)}


def hours_chart(
    timeline: Timeline, period: Period, now: int, allowances_hours: dict[str, float]
) -> Plotly:
    """The hours lost as a year goes on, dotted where they are booked, against each allowance."""
    lost_shares = 1 - timeline.available_mw / timeline.rating_mw
    hours = np.append(0, (np.diff(timeline.edges) * lost_shares).cumsum() / SECONDS_PER_HOUR)
    days = np.arange(period.start, period.end, int(24 * SECONDS_PER_HOUR))
    spans = (
        ("Lost so far", "solid", [*days[days < now].tolist(), now]),
        ("With the booked outages", "dot", [now, *days[days > now].tolist(), period.end]),
    )
    lines = [
        {
            "mode": "lines",
            "name": name,
            "x": [f"{period.local(instant):%Y-%m-%d %H:%M}" for instant in instants],
            "y": np.interp(instants, timeline.edges, hours).round(1).tolist(),
            "line": {"color": BLUE, "width": 3, "dash": dash},
            "hovertemplate": "%{y:,.1f} hours by %{x|%e %b}<extra></extra>",
        }
        for name, dash, instants in spans
    ]
    looks = ("#1a7f4b", "dot"), (GREY, "dash"), (ORANGE, "dashdot"), (RED, "solid")
    levels = [
        {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": at, "y1": at}
        | {"name": f"{name}: {at:,.0f}", "showlegend": True}
        | {"line": {"color": colour, "width": 1.5, "dash": dash}}
        for (name, at), (colour, dash) in zip(allowances_hours.items(), looks, strict=True)
        if at >= 0
    ]
    # The minimum is far above the band, so the axis reaches it only once the band is passed.
    *_, lower, minimum = allowances_hours.values()
    span = {"range": [0, 1.1 * max(1, hours[-1].item(), lower if hours[-1] < lower else minimum)]}
    layout = axes("", "Equivalent hours", height=330, shapes=levels, yaxis=span)
    return {"data": lines, "layout": layout}


def timeline_chart(timeline: Timeline, period: Period) -> Plotly:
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
