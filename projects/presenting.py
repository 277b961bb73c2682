"""The context of the templates that show a result, here and in a submission."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypedDict

from django.http import QueryDict
from django.utils.safestring import mark_safe

from linktarget.engine.assessment import energy_lost_gwh, equivalent_hours
from linktarget.engine.assessment_types import (
    Breakdown,
    ItemData,
    OutageData,
    Summary,
    TransferData,
    TransferItemData,
)
from linktarget.engine.availability import calculate
from linktarget.engine.comparison import Comparison, compare
from linktarget.engine.design import Case, Design, Item
from linktarget.engine.network import Network
from linktarget.engine.sensitivities import SENSITIVITIES
from linktarget.formats.diagram import draw_diagram, draw_diagram_pages
from projects.charts import waterfall
from projects.models import Revision
from projects.storage import design_of, row_ids_of

# What fits a printed page.
_DIAGRAM_ROWS = 4
ITEMS_PER_PAGE = 25
# With more, some list of the report may be in pages.
_MOST_ITEMS_UNPAGED = 12


def diagram(design: Design, link: Callable[[int], str] | None = None) -> str:
    return mark_safe(draw_diagram(design, calculate(design), link=link))  # It escapes its text.


def _diagram_pages(design: Design, numbers: list[int], query: QueryDict) -> list[str]:
    """`numbers` has the items' numbers in the order of their working, which is in pages."""
    pages_of_working = {number: at // ITEMS_PER_PAGE + 1 for at, number in enumerate(numbers)}

    def link(index: int) -> str:
        address = query.copy()
        address["items"] = str(pages_of_working[index + 1])
        is_here = address["items"] == query.get("items", "1") or "whole" in query
        return f"{'' if is_here else '?' + address.urlencode()}#working-{index + 1}"

    indexes = {str(index + 1): index for index in range(len(design.items))}
    out = indexes.get(query.get("out", "")) if design.network else None
    result = calculate(design)
    pages = draw_diagram_pages(design, result, rows_per_page=_DIAGRAM_ROWS, link=link, out=out)
    return [mark_safe(svg) for svg, _ in pages]  # It escapes its text.


@dataclass(frozen=True)
class _Sensitivity:
    label: str
    case: Case
    availability_pct: float
    effect_points: float


class _NumberedItem(ItemData):
    number: int


class _Input(_NumberedItem):
    item: Item
    equipment_name: str
    place: str


class _Loss(TypedDict):
    hours: float
    share_pct: float


class _ItemLoss(_NumberedItem, _Loss):
    by_transfer: list[tuple[str, TransferItemData]]


class _PlannedLoss(OutageData, _Loss):
    number: int
    working: list[OutageData]


@dataclass(frozen=True)
class _Transfer:
    name: str
    sources: str
    sinks: str
    capacity_mw: float
    availability_pct: float
    low_pct: float
    high_pct: float


def _transfers(network: Network, found: list[TransferData]) -> Iterator[_Transfer]:
    for transfer, data in zip(network.transfers, found, strict=True):
        ends = map(network.names_of, (transfer.sources, transfer.sinks))
        cases_pct = [data["availability_pct"], *data["sensitivities_pct"].values()]
        figures = data["capacity_mw"], data["availability_pct"], min(cases_pct), max(cases_pct)
        yield _Transfer(transfer.name, next(ends), next(ends), *figures)


def _places(network: Network) -> Iterator[tuple[str, str, float]]:
    for key, terminal in network.terminals.items():
        kind = "Offshore terminal" if terminal.offshore else "Terminal"
        kind += f" in {terminal.country}" if terminal.country else ""
        yield network.name_of(key), kind, terminal.capacity_mw
    for key, leg in network.legs.items():
        yield network.name_of(key), f"Leg between {network.names_of(leg.between)}", leg.capacity_mw


def _ranked(shown: Breakdown, transfers: list[TransferData]) -> list[_ItemLoss | _PlannedLoss]:
    total_pct = 100 - shown["availability_pct"]

    def loss(pct: float) -> _Loss:
        return {"hours": equivalent_hours(pct), "share_pct": 100 * pct / (total_pct or 1)}

    plan = shown["maintenance"]
    planned: _PlannedLoss = {
        **plan,
        **loss(plan["unavailability_pct"]),
        "number": 0,
        "working": [{**plan, "name": ""}],
    }
    rows: list[_ItemLoss | _PlannedLoss] = [
        _ItemLoss(
            **item,
            **loss(item["unavailability_pct"]),
            number=number,
            by_transfer=[(each["name"], each["items"][number - 1]) for each in transfers],
        )
        for number, item in enumerate(shown["items"], 1)
    ]
    return sorted([*rows, planned], key=lambda row: -row["unavailability_pct"])


def result_context(
    design: Design,
    assessment: Summary,
    shown: Breakdown | None = None,
    query: QueryDict | None = None,
) -> dict[str, object]:
    """Figures come from `assessment` as it was stored. `shown` is another case's breakdown.

    `query` is the page's own, which links to other pages of its long lists then keep.
    """
    shown = shown or assessment
    network, transfers = design.network, assessment.get("transfers", [])
    # The other transfers are worked out for the base case alone.
    ranked = _ranked(shown, transfers if shown is assessment else [])
    shown_loss_pct = 100 - shown["availability_pct"]
    loss_pct = 100 - assessment["availability_pct"]
    return {
        "design": design,
        "arrangement": design.chosen_arrangement.name,
        "assessment": assessment,
        "shown": shown,
        "transfers": list(_transfers(network, transfers)) if network else [],
        "places": list(_places(network)) if network else [],
        "ranked": ranked,
        "is_long": len(ranked) > _MOST_ITEMS_UNPAGED,
        "items_per_page": ITEMS_PER_PAGE,
        "inputs": [
            _Input(
                **row,
                number=number,
                item=item,
                equipment_name=design.name_of(item.equipment),
                place=network.name_of(item.at) if network else "",
            )
            for number, (row, item) in enumerate(zip(shown["items"], design.items, strict=True), 1)
        ],
        "shown_loss_pct": shown_loss_pct,
        "shown_hours": equivalent_hours(shown_loss_pct),
        "loss_pct": loss_pct,
        "hours_lost": equivalent_hours(loss_pct),
        "energy_lost_gwh": energy_lost_gwh(
            unavailability_pct=loss_pct, capacity_mw=design.capacity
        ),
        "sensitivities": [
            _Sensitivity(*SENSITIVITIES[key], value_pct, value_pct - assessment["availability_pct"])
            for key, value_pct in assessment["sensitivities_pct"].items()
        ],
        "diagrams": _diagram_pages(design, [row["number"] for row in ranked], query or QueryDict()),
    }


def compare_revisions(old: Revision, new: Revision) -> Comparison:
    """Compare two revisions, by their rows' ids if they are of one project."""
    matches = row_ids_of(new).matches(row_ids_of(old))
    is_one_project = old.project_id == new.project_id
    return compare(design_of(old), design_of(new), matches if is_one_project else None)


def comparison_context(old: Design, new: Design) -> dict[str, object]:
    return changes_context(compare(old, new))


def changes_context(comparison: Comparison) -> dict[str, object]:
    return {"comparison": comparison, "waterfall": waterfall(comparison)}
