"""The shape of what is reported about a design. A filing hashes it, so keys are only ever added.

Keys that end in `_pct` run from 0 to 100, and `_points` are percentage points of availability.
"""

from typing import NotRequired, TypedDict

JsonPath = list[str | int]


class CaseData(TypedDict):
    weather: str
    converter: str
    maintenance: str


class CaseFigure(CaseData):
    availability_pct: float


class StepData(TypedDict):
    label: str
    formula: str
    numbers: str
    value: float
    unit: str


class InputData(TypedDict):
    label: str
    value: float
    unit: str
    status: str
    source: str


class SourceData(InputData):
    in_target: bool


class OutageData(TypedDict):
    name: str
    unavailability_pct: float
    steps: list[StepData]
    inputs: list[InputData]


ItemData = TypedDict(
    "ItemData",
    {
        "name": str,
        "unavailability_pct": float,
        "equipment": str,
        "class": str,
        "units": int,
        "length_km": float | None,
        "failures_per_year": float,
        "mttr_days": float,
        "available_capacity_pct": float,
        "working": list[OutageData],
        # Only in a network: the item's place, and why the first transfer keeps that capacity.
        "at": NotRequired[str],
        "capacity_reason": NotRequired[str],
    },
)


class TransferItemData(TypedDict):
    """What one item's outage does to one transfer."""

    available_capacity_pct: float
    unavailability_pct: float
    capacity_reason: str


class TransferData(TypedDict):
    """One of a network's transfers in the case on show. `items` are in the design's order."""

    name: str
    capacity_mw: float
    availability_pct: float
    sensitivities_pct: dict[str, float]
    items: list[TransferItemData]


class DepartureData(TypedDict):
    path: JsonPath
    subject: str
    details: list[str]
    effect_points: float
    justification: str
    # Only where the justification is confidential.
    public_summary: NotRequired[str]


class QueryData(TypedDict):
    """`effect_points` is None and `fix` is empty where there is no usual design."""

    path: JsonPath
    message: str
    effect_points: float | None
    key: str
    subject: str
    fix: str
    answer: str


class SwingData(TypedDict):
    label: str
    unit: str
    is_count: bool
    value: float
    low: float
    high: float
    low_points: float
    high_points: float


class Breakdown(TypedDict):
    """One sensitivity case, with its working."""

    sensitivity: CaseData
    availability_pct: float
    unplanned_unavailability_pct: float
    planned_unavailability_pct: float
    items: list[ItemData]
    maintenance: OutageData


class OfNetwork(TypedDict, total=False):
    """What only a network has."""

    transfers: list[TransferData]


class Summary(Breakdown, OfNetwork):
    name: str
    dataset: str
    target_pct: float
    sensitivities_pct: dict[str, float]
    range_pct: list[float]
    cases: list[CaseFigure]
    departures: list[DepartureData]
    sources: list[SourceData]
    unpublished_values: list[SourceData]
    advice: list[str]
    # Absent only from what version 1.0.0 stored.
    queries: NotRequired[list[QueryData]]


class Assessment(Summary):
    standard_availability_pct: float
    swings: list[SwingData]
