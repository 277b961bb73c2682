"""The regulator's own case: what becomes of each departure in a filed design, and the bridge.

A case is a design like any other. Each departure's outcome is read from the two designs, so it
stays true however the case was edited.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from typing_extensions import TypedDict

from linktarget.engine.availability import calculate
from linktarget.engine.comparison import compare
from linktarget.engine.departures import Departure, find_departures
from linktarget.engine.design import Design, Item, OwnEntry, OwnMaintenance
from linktarget.engine.errors import InputError, KeyPath, Problem, quote
from linktarget.engine.formulae import round_target_pct
from linktarget.engine.incentive import Incentive, share_of_cap
from linktarget.engine.validation import check_design

# What an item's departure is made of. Its length and units are facts of the design.
_ITEM_SETTINGS = ("failure_rate", "burial", "repair_time", "available_capacity_pct")
_WORDS = ("name", "justification", "confidential", "public_summary")


class Outcome(StrEnum):
    ACCEPTED = "accepted"
    STANDARD = "standard"
    OTHER = "other"
    # The case has no item that it applies to.
    REMOVED = "removed"


OUTCOME_LABELS = {
    Outcome.ACCEPTED: "Accepted",
    Outcome.STANDARD: "Set back to the standard",
    Outcome.OTHER: "Another value",
    Outcome.REMOVED: "No longer in the design",
}


class Ruling(TypedDict):
    """One filed departure, and what the case has in its place."""

    key: str
    subject: str
    filed: list[str]
    filed_effect_points: float
    outcome: str
    in_case: list[str]


class Step(TypedDict):
    """One change on the way from the filed target to the case's, with the target after it."""

    label: str
    effect_points: float
    availability_pct: float
    cap_change: float | None


def key_of(path: KeyPath) -> str:
    return ".".join(map(str, path))


@dataclass(frozen=True)
class CaseDesigns:
    """A filed design and the case on it. `matches` has each case item's index in the filed one."""

    filed: Design
    case: Design
    matches: dict[int, int]

    def departures(self) -> dict[str, Departure]:
        found = find_departures(self.filed, calculate(self.filed))
        return {key_of(each.path): each for each in found}

    def rulings(self) -> list[Ruling]:
        in_case = {each.path: each for each in find_departures(self.case, calculate(self.case))}
        rulings = []
        for key, filed in self.departures().items():
            path = self._path_in_case(filed.path)
            now = in_case.get(path) if path else None
            if path is None or not _is_used(self.case, path):
                outcome = Outcome.REMOVED
            elif now is None:
                outcome = Outcome.STANDARD
            elif _settings(self.case, path) == _settings(self.filed, filed.path):
                outcome = Outcome.ACCEPTED
            else:
                outcome = Outcome.OTHER
            rulings.append(
                Ruling(
                    key=key,
                    subject=filed.subject,
                    filed=list(filed.details),
                    filed_effect_points=filed.effect_points,
                    outcome=outcome.value,
                    in_case=list(now.details) if now else [],
                )
            )
        return rulings

    def values(self, departure: Departure) -> dict[str, float]:
        """Return a departure's numbers by their dotted keys: the case's, or else those filed."""
        return dict(_numbers(self._own_settings(departure)))

    def ruled(
        self, departure: Departure, outcome: Outcome, values: Mapping[str, float]
    ) -> "CaseDesigns":
        """Return the designs with one departure accepted, undone, or given these other numbers."""
        path = self._path_in_case(departure.path)
        if path is None or not _is_used(self.case, path) or outcome is Outcome.REMOVED:
            raise InputError("Items are added to a case, and removed from it, in the editor.")
        if outcome is Outcome.STANDARD:
            settings = _standard_settings(self.filed, departure.path)
        elif outcome is Outcome.ACCEPTED:
            settings = _settings(self.filed, departure.path)
        else:
            settings = _with_numbers(self._own_settings(departure), values)
        case = _with_settings(self.case, path, settings)
        check_design(case)
        return CaseDesigns(self.filed, case, self.matches)

    def bridge(self, cap: float | None = None) -> list[Step]:
        """Return each change that moves the target, in the order in which they add up.

        `cap_change` is what the step does to a year's cap, in the cap's unit and by the ratio, if
        the link achieves its filed target.
        """
        comparison = compare(self.filed, self.case, self.matches)
        achieved_pct = round_target_pct(comparison.old_pct)

        def cap_at(availability_pct: float) -> float:
            terms = Incentive.of(self.filed, round_target_pct(availability_pct))
            return share_of_cap(cap or 0.0, terms.cap_adjustment_pct(achieved_pct))

        steps, before_pct = [], comparison.old_pct
        for change in comparison.changes:
            if change.effect_points:
                after_pct = before_pct + change.effect_points
                steps.append(
                    Step(
                        label=change.label,
                        effect_points=change.effect_points,
                        availability_pct=after_pct,
                        cap_change=None if cap is None else cap_at(after_pct) - cap_at(before_pct),
                    )
                )
                before_pct = after_pct
        return steps

    def _path_in_case(self, path: KeyPath) -> KeyPath | None:
        if path[0] != "items":
            return path
        return next((("items", new) for new, old in self.matches.items() if old == path[1]), None)

    def _own_settings(self, departure: Departure) -> dict[str, Any]:
        path = self._path_in_case(departure.path)
        own = _settings(self.case, path) if path and _is_used(self.case, path) else {}
        return own if dict(_numbers(own)) else _settings(self.filed, departure.path)


def _is_used(design: Design, path: KeyPath) -> bool:
    if path[0] != "equipment":
        return True
    return path[1] in design.equipment and any(item.equipment == path[1] for item in design.items)


def _part(design: Design, path: KeyPath) -> Item | OwnEntry | OwnMaintenance:
    match path:
        case ("items", int(index)):
            return design.items[index]
        case ("equipment", str(key)):
            return design.equipment[key]
    return design.maintenance


def _is_setting(path: KeyPath, name: str) -> bool:
    return name in _ITEM_SETTINGS if path[0] == "items" else name not in _WORDS


def _settings(design: Design, path: KeyPath) -> dict[str, Any]:
    """What a departure states, without its name and justification."""
    if path == ("dataset",):
        return {"dataset": design.dataset}
    document = _part(design, path).document()
    return {name: value for name, value in document.items() if _is_setting(path, name)}


def _standard_settings(design: Design, path: KeyPath) -> dict[str, Any]:
    match path:
        case ("dataset",):
            return {"dataset": design.published_dataset}
        case ("equipment", str(key)):
            usual = design.equipment[key].based_on or design.dataset.usual_entry(
                design.class_of(key)
            )
            if usual is None:
                raise InputError("The dataset has no equipment of this class. Give another value.")
            return {"based_on": usual}
    return {}


def _with_settings(design: Design, path: KeyPath, settings: dict[str, Any]) -> Design:
    if path == ("dataset",):
        published = design.published_dataset
        standard = None if settings["dataset"] == published else published
        return design.model_copy(update=settings | {"standard_dataset": standard})
    old = _part(design, path)
    kept = {name: value for name, value in old.document().items() if not _is_setting(path, name)}
    new = type(old).read(kept | settings)
    match path:
        case ("items", int(index)):
            changed: object = (*design.items[:index], new, *design.items[index + 1 :])
        case ("equipment", str(key)):
            changed = design.equipment | {key: new}
        case _:
            changed = new
    return design.model_copy(update={str(path[0]): changed})


def _numbers(node: object, path: KeyPath = ()) -> Iterator[tuple[str, float]]:
    if isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from _numbers(child, (*path, key))
    elif isinstance(node, int | float):
        yield key_of(path), node


def _with_numbers(settings: dict[str, Any], values: Mapping[str, float]) -> dict[str, Any]:
    known = dict(_numbers(settings))
    for key, value in values.items():
        if key not in known:
            listed = ", ".join(known) or "none"
            message = f"The departure has no number {quote(key)}. It has: {listed}."
            raise InputError(Problem(message, ("values", key)))
        *parents, name = key.split(".")
        node: Any = settings
        for parent in parents:
            node = node[int(parent) if isinstance(node, list) else parent]
        node[name] = value
    return settings
