"""The charts of a design, as plotly figures."""

from typing import Any

from linktarget.engine.comparison import Comparison
from linktarget.formats.tornado_chart import (
    FALL,
    MOST_TORNADO_BARS,
    RISE,
    ROW_HEIGHT_PX,
    TOTAL,
    label_axis,
    tornado,
)

__all__ = ["MOST_TORNADO_BARS", "tornado", "waterfall"]


def waterfall(comparison: Comparison) -> dict[str, Any] | None:
    """One bar for each change that moves the target, or nothing if none does."""
    changes = [change for change in comparison.changes if change.effect_points]
    if not changes:
        return None
    effects = [change.effect_points for change in changes]
    levels = [comparison.old_pct + sum(effects[:count]) for count in range(len(effects) + 1)]
    margin = max(0.01, (max(levels) - min(levels)) * 0.3)
    bars = {
        "type": "waterfall",
        "orientation": "h",
        "y": list(range(len(changes) + 2)),
        "x": [comparison.old_pct, *effects, 0],
        "measure": ["absolute", *["relative"] * len(changes), "total"],
        "text": [
            f"{comparison.old_pct:.4f}",
            *(f"{effect:+.4f}" for effect in effects),
            f"{comparison.new_pct:.4f}",
        ],
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "text",
        "increasing": {"marker": {"color": RISE}},
        "decreasing": {"marker": {"color": FALL}},
        "totals": {"marker": {"color": TOTAL}},
        "connector": {"line": {"width": 1, "color": TOTAL}},
    }
    layout = {
        "height": 90 + ROW_HEIGHT_PX * (len(changes) + 2),
        "margin": {"r": 50},
        "xaxis": {
            "title": {"text": "Availability (%)"},
            "range": [min(levels) - margin, max(levels) + margin],
        },
        "yaxis": label_axis(["Before", *(change.label for change in changes), "After"]),
    }
    return {"data": [bars], "layout": layout}
