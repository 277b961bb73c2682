"""How format 1 priced a filed period. It stored no price, so this must never change."""

from typing import TypedDict


class FiledTerms(TypedDict):
    target_pct: float
    rule: str
    band_pct: float
    minimum_pct: float


def format_1_pricing(availability_pct: float, terms: FiledTerms) -> tuple[float, bool]:
    """The cap adjustment in percent, and whether the floor condition is met."""
    excess = availability_pct - terms["target_pct"]
    if terms["rule"] == "ratio":
        excess *= 100 / max(terms["target_pct"], 1e-9)
    adjustment_pct = max(-terms["band_pct"], min(terms["band_pct"], excess))
    return float(adjustment_pct), availability_pct >= terms["minimum_pct"] - 1e-9
