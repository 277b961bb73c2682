"""The result that the editor shows as a design is typed. Every figure is worded here."""

from typing import TypedDict

from linktarget.engine.advice import find_advice
from linktarget.engine.availability import ItemResult, calculate
from linktarget.engine.departures import find_departures
from linktarget.engine.design import Design
from linktarget.engine.errors import KeyPath
from linktarget.engine.inputs import component_inputs, default_available_capacity
from linktarget.engine.numbers import show_number
from linktarget.engine.queries import Fix, Query, find_queries
from linktarget.engine.working import capacity_reason
from linktarget.formats.diagram import draw_strip
from projects.assessing import newer_default
from web.templatetags.ui import fixed, signed


class LiveRow(TypedDict):
    failures: str
    mttr: str
    contribution: str
    bar: str
    default_capacity: str
    why: str
    # In a network, why the first transfer keeps what it does.
    reason: str
    is_built_up: bool


class LiveDeparture(TypedDict):
    path: KeyPath
    effect: str
    details: str


class LiveFix(TypedDict):
    """`rows` has, by index, the cells to change in a row, or None to delete it."""

    label: str
    rows: dict[int, dict[str, object] | None]
    added: dict[str, object] | None
    dataset: str


class LiveQuery(TypedDict):
    key: str
    path: KeyPath
    message: str
    effect: str
    fix: LiveFix | None


class LiveTransfer(TypedDict):
    name: str
    rating: str
    availability: str


class LiveResult(TypedDict):
    target: str
    unplanned: str
    planned: str
    maintenance_capacity: str
    rows: list[LiveRow]
    transfers: list[LiveTransfer]
    departures: list[LiveDeparture]
    queries: list[LiveQuery]
    advice: list[str]
    diagram: str


def _row(design: Design, found: ItemResult, largest_pct: float) -> LiveRow:
    default = default_available_capacity(design, found.item)
    return {
        "failures": show_number(found.failures_per_year, digits=4),
        "mttr": show_number(found.mttr_days, digits=4),
        "contribution": fixed(found.unavailability_pct, 4),
        "bar": f"{100 * found.unavailability_pct / (largest_pct or 1):.1f}%",
        "default_capacity": show_number(default.value),
        "why": f"{default.source} ({default.status})",
        "reason": capacity_reason(design, found),
        "is_built_up": bool(component_inputs(design, found.item.equipment)),
    }


def _fix(design: Design, fix: Fix) -> LiveFix:
    return {
        "label": fix.label,
        "rows": {
            index: {
                name: value for name, value in item if value != getattr(design.items[index], name)
            }
            if item
            else None
            for index, item in fix.rows.items()
        },
        "added": fix.added.document() if fix.added else None,
        "dataset": fix.dataset.key if fix.dataset else "",
    }


def _query(design: Design, query: Query) -> LiveQuery:
    return {
        "key": query.key,
        "path": query.path,
        "message": query.message,
        "effect": show_effect(query.effect_points),
        "fix": _fix(design, query.fix) if query.fix else None,
    }


def show_effect(points: float | None) -> str:
    """To two decimals, like the target, unless that would show nothing."""
    return "" if points is None else f"{signed(points, 2 if abs(points) >= 0.005 else 4)} points"


def live_result(design: Design) -> LiveResult:
    result = calculate(design)
    largest_pct = max(found.unavailability_pct for found in result.items)
    arrangement = design.chosen_arrangement
    queries = find_queries(design, result, newer_default(design))
    asked = {query.message for query in queries}
    return {
        "target": f"{fixed(result.availability_pct)}%",
        "unplanned": f"{fixed(result.unplanned_unavailability_pct, 4)}%",
        "planned": f"{fixed(result.planned_unavailability_pct, 4)}%",
        "maintenance_capacity": show_number(arrangement.maintenance_pct.value),
        "rows": [_row(design, found, largest_pct) for found in result.items],
        "transfers": [
            {
                "name": flow.name,
                "rating": show_number(flow.capacity_mw),
                "availability": f"{fixed(result.in_transfer(flow).availability_pct)}%",
            }
            for flow in design.flows
        ],
        "departures": [
            {
                "path": found.path,
                "effect": f"{signed(found.effect_points, 4)} points",
                "details": "; ".join(found.details),
            }
            for found in find_departures(design, result)
        ],
        "queries": [_query(design, query) for query in queries],
        "advice": [a.message for a in find_advice(design, result) if a.message not in asked],
        "diagram": draw_strip(design, result, link=lambda index: f"#row-{index + 1}"),
    }
