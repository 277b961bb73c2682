"""How far the target moves when each input moves alone."""

from collections import defaultdict
from dataclasses import dataclass
from math import fsum

from linktarget.engine.availability import Outage, Result
from linktarget.engine.design import Design
from linktarget.engine.errors import KeyPath
from linktarget.engine.inputs import Input
from linktarget.engine.quantities import SECTIONS, subject_of

SWING_SHARE = 0.2
# A share of capacity is often 0, which no factor moves, and a count has no fifths.
SWING_POINTS = 10
SWING_UNITS = 1


@dataclass(frozen=True)
class Swing:
    """The change in availability, in points, with the input at `low` and at `high`."""

    label: str
    unit: str
    is_count: bool
    value: float
    low: float
    high: float
    low_points: float
    high_points: float


def _bounds(given: Input) -> tuple[float, float]:
    if given.unit == "%":
        return max(0, given.value - SWING_POINTS), min(100, given.value + SWING_POINTS)
    step = SWING_UNITS if given.path[-1] == "units" else given.value * SWING_SHARE
    return max(0, given.value - step), given.value + step


def name_input(design: Design, given: Input) -> str:
    """An input's label with what it belongs to, such as "Offshore cable: Circuit length"."""
    match given.path:
        case ("items", int(index), *_):
            subject = design.items[index].name
        case ("equipment", str(key), "components", int(index), _) if key in design.equipment:
            subject = f"{design.name_of(key)}, {design.equipment[key].components[index].name}"
        case ("equipment", str(key), "components", *_):
            subject = subject_of(design.dataset, given.path)
        case ("equipment", str(key), *_):
            subject = design.name_of(key)
        case ("dataset", str(section), *_) if section.endswith("factors"):
            return given.label
        case ("dataset", *path):
            subject = subject_of(design.dataset, tuple(path))
        case _:
            subject = SECTIONS["maintenance"]
    return f"{subject}: {given.label}"


def uses_of_inputs(result: Result) -> dict[KeyPath, list[tuple[Outage, str]]]:
    """For each input, the outages that use it and the part that it plays in each."""
    uses = defaultdict(list)
    for outage in (*(found for item in result.items for found in item.outages), result.maintenance):
        for role, given in outage.inputs.items():
            uses[given.path].append((outage, role))
    return uses


def _change_points(uses: list[tuple[Outage, str]], value: float) -> float:
    changes = []
    for outage, role in uses:
        moved = outage.inputs | {role: outage.inputs[role]._replace(value=value)}
        after = Outage.from_inputs("", moved).at(outage.place)
        changes.append(outage.unavailability_pct - after.unavailability_pct)
    return fsum(changes)


def find_swings(design: Design, result: Result) -> list[Swing]:
    """Each input's effect on availability, in percentage points, the most telling first."""
    swings = []
    for uses in uses_of_inputs(result).values():
        outage, role = uses[0]
        given = outage.inputs[role]
        low, high = _bounds(given)
        changes = _change_points(uses, low), _change_points(uses, high)
        label, is_count = name_input(design, given), given.path[-1] == "units"
        swings.append(Swing(label, given.unit, is_count, given.value, low, high, *changes))
    return sorted(swings, key=lambda swing: -abs(swing.high_points - swing.low_points))
