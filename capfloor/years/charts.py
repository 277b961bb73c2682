"""The charts of simulated years, as plotly figures."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from capfloor.terms.charts import BLUE, ORANGE, Figure, availability_axis, markers, thresholds
from linktarget.formats.simulation_report import by_whole_points


def _left_edge(bins: Sequence[float], *marks: float) -> float:
    """Leaves out the worst year in a hundred, which would squeeze the rest."""
    tail = next((at for at, total in enumerate(accumulate(bins)) if total >= 1), 0)
    return max(0, min(tail, *marks) - 2)


def distribution_chart(
    distribution_pct: list[float], target_pct: float, minimum_pct: float
) -> Figure:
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
) -> Figure:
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
