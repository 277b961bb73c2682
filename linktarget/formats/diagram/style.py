"""The colours and the text that a plain link's diagram and a network's share."""

from bisect import bisect_right
from html import escape

MARGIN = 28
LINE_HEIGHT = 15
INK, MUTED, STATION, SEA, WAVE = "#1b2733", "#4d5b69", "#f3f5f7", "#e4f0fa", "#5b93c4"
SHADES = ("#ffffff", "#fdeccf", "#fbcd8e", "#f5a05a", "#e8703a")
SHADE_LABELS = ("under 1%", "1–5%", "5–20%", "20–50%", "over 50%")
_SHADE_LIMITS_PCT = (1, 5, 20, 50)


def shade_of(loss_pct: float, unplanned_pct: float) -> str:
    """Return the colour for a part's share of all unplanned unavailability."""
    share_pct = 100 * loss_pct / unplanned_pct if unplanned_pct else 0
    return SHADES[bisect_right(_SHADE_LIMITS_PCT, share_pct)]


def svg_text(x: float, y: float, words: str, extra: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}"{extra}>{escape(words)}</text>'
