"""What changed between two designs, and what each change did to the target.

One design is turned into the other a change at a time, data first. So the effects add up exactly,
and where two changes multiply each other, their product goes to the later one.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import fsum
from typing import Any, Literal

from linktarget.engine.availability import calculate, calculate_item, calculate_maintenance
from linktarget.engine.dataset import Dataset, EquipmentEntry
from linktarget.engine.design import OWN_COPY_FIELDS, Case, Design, Item, OwnEntry
from linktarget.engine.differences import dataset_differences
from linktarget.engine.matching import match_items
from linktarget.engine.network_differences import connections, network_differences
from linktarget.engine.schema import Schema
from linktarget.engine.wording import NOT_GIVEN, field_label, outline, show_amount, show_field

Kind = Literal["data", "design"]


@dataclass(frozen=True)
class Change:
    kind: Kind
    label: str
    before: str
    after: str
    effect_points: float


@dataclass(frozen=True)
class Comparison:
    old_pct: float
    new_pct: float
    changes: tuple[Change, ...]

    @property
    def effect_points(self) -> float:
        return self.new_pct - self.old_pct

    @property
    def data_points(self) -> float:
        return fsum(found.effect_points for found in self.changes if found.kind == "data")

    @property
    def design_points(self) -> float:
        return fsum(found.effect_points for found in self.changes if found.kind == "design")


def compare(old: Design, new: Design, matches: dict[int, int] | None = None) -> Comparison:
    """Return both base cases in percent, and each change with its effect in percentage points.

    `matches` has each new item's index in `old`. By default, similar items are matched.
    """
    walk = _Walk(old, new, match_items(old.items, new.items) if matches is None else matches)
    changes = (
        *walk.change_data(),
        *walk.remove_items(),
        *walk.change_own_entries(),
        *walk.change_link(),
        *walk.change_items(),
        *walk.change_maintenance(),
        *walk.change_descriptions(),
    )
    return Comparison(calculate(old).availability_pct, calculate(new).availability_pct, changes)


def _changed_fields(old: Schema, new: Schema) -> list[str]:
    return [name for name in type(old).model_fields if getattr(old, name) != getattr(new, name)]


def _shape(entry: EquipmentEntry) -> object:
    parts = [(part.units, bool(part.available_capacity_pct)) for part in entry.components]
    return entry.equipment_class, entry.quantities().keys(), parts


def _own_shape(entry: OwnEntry) -> object:
    return entry.based_on, entry.equipment_class, bool(entry.components), entry.mttr_hours is None


class _Walk:
    """A design on its way from `old` to `new`. Its items are kept apart, by their old index."""

    def __init__(self, old: Design, new: Design, matches: dict[int, int]) -> None:
        self.old, self.new, self.matches = old, new, matches
        self.items = dict(enumerate(old.items))
        self.design = old
        self.losses_pct = {index: self._loss_pct(item) for index, item in self.items.items()}
        self.maintenance_pct = calculate_maintenance(old, Case()).unavailability_pct

    def _loss_pct(self, item: Item) -> float:
        return calculate_item(self.design, item, Case()).unavailability_pct

    def _effect(self, indices: Iterable[int]) -> float:
        """The change in availability since the last call, from these items and maintenance."""
        effects = [self.maintenance_pct]
        self.maintenance_pct = calculate_maintenance(self.design, Case()).unavailability_pct
        effects.append(-self.maintenance_pct)
        for index in indices:
            try:
                loss_pct = self._loss_pct(self.items[index]) if index in self.items else 0.0
            except KeyError:
                continue  # An own entry and its base both change shape. The later step has both.
            effects += [self.losses_pct.get(index, 0.0), -loss_pct]
            self.losses_pct[index] = loss_pct
        return fsum(effects)

    def _update(self, **fields: Any) -> None:
        self.design = self.design.model_copy(update=fields)

    def _update_dataset(self, **fields: Any) -> None:
        self._update(dataset=self.design.dataset.model_copy(update=fields))

    def _field_change(
        self, subject: str, field: str, old: Schema, new: Schema, effect: float = 0
    ) -> Change:
        label = f"{subject}: {field_label(field)}" if subject else field_label(field)
        before, after = show_field(self.old, old, field), show_field(self.new, new, field)
        return Change("design", label, before, after, effect)

    def _users(self, key: str) -> list[int]:
        return [index for index, item in self.items.items() if item.equipment == key]

    def change_data(self) -> Iterator[Change]:
        old, new = self.old.dataset, self.new.dataset
        if old == new:
            return
        if old.key != new.key:
            before, after = (f"{dataset.title} ({dataset.key})" for dataset in (old, new))
            yield Change("data", "Dataset", before, after, 0.0)
        self._update_dataset(
            equipment=new.equipment | old.equipment,
            arrangements=new.arrangements | old.arrangements,
        )
        reshaped = [
            key
            for key, entry in old.equipment.items()
            if key in new.equipment and _shape(entry) != _shape(new.equipment[key])
        ]
        yield from self._change_figures(old, new, reshaped)
        for key in reshaped:
            entry = new.equipment[key]
            self._update_dataset(equipment=self.design.dataset.equipment | {key: entry})
            before, after = (_entry_outline(dataset, key) for dataset in (old, new))
            yield Change("data", entry.name, before, after, self._effect(self.items))

    def _change_figures(self, old: Dataset, new: Dataset, reshaped: list[str]) -> Iterator[Change]:
        for found in dataset_differences(old, new):
            is_reshaped = found.path[0] == "equipment" and found.path[1] in reshaped
            if found.old and found.new and found.old.value != found.new.value and not is_reshaped:
                self._update(dataset=self.design.dataset.with_figure(found.path, found.new))
                field = str(found.path[-1]) if found.unit != "factor" else ""
                before, after = (
                    show_amount(found.old.value, field),
                    show_amount(found.new.value, field),
                )
                yield Change("data", found.label, before, after, self._effect(self.items))

    def remove_items(self) -> Iterator[Change]:
        for index in sorted(self.items.keys() - self.matches.values()):
            item = self.items.pop(index)
            before = outline(self.old, item, "justification", "confidential", "public_summary")
            yield Change("design", item.name, before, "removed", self._effect([index]))

    def change_own_entries(self) -> Iterator[Change]:
        for key, entry in self.new.equipment.items():
            was, name = self.old.equipment.get(key), self.new.name_of(key)
            if was is None or _own_shape(was) != _own_shape(entry):
                self._update(equipment=self.design.equipment | {key: entry})
                before, after = outline(self.old, was) if was else "none", outline(self.new, entry)
                yield Change("design", name, before, after, self._effect(self._users(key)))
                continue
            for field in _changed_fields(was, entry):
                moved = self.design.equipment[key].model_copy(update={field: getattr(entry, field)})
                self._update(equipment=self.design.equipment | {key: moved})
                yield self._field_change(name, field, was, entry, self._effect(self._users(key)))
        for key, entry in self.old.equipment.items():
            if key not in self.new.equipment:
                if key in self.new.dataset.equipment:  # The dataset's entry takes its place.
                    self._update(equipment=_without(self.design.equipment, key))
                before, effect = outline(self.old, entry), self._effect(self._users(key))
                yield Change("design", self.old.name_of(key), before, "removed", effect)

    def change_link(self) -> Iterator[Change]:
        fields = ("name", "capacity_mw", "capacity_mva", "arrangement", *OWN_COPY_FIELDS)
        changed = [field for field in _changed_fields(self.old, self.new) if field in fields]
        # A network is first made large enough for the new rating, and only then made smaller.
        yield from self._change_network(is_growing=True)
        for field in changed:
            self._update(**{field: getattr(self.new, field)})
            is_half_done = not self.design.capacity  # Its unit is changing.
            effect = 0 if is_half_done else self._effect(self.items)
            yield self._field_change("", field, self.old, self.new, effect)
        yield from self._change_network(is_growing=False)
        for field in _changed_fields(self.old.sensitivity, self.new.sensitivity):
            yield self._field_change(
                "Case on show", field, self.old.sensitivity, self.new.sensitivity
            )

    def _change_network(self, *, is_growing: bool) -> Iterator[Change]:
        """Each rating has its own effect. New connections have one, which the first part shows."""
        old, new = self.old.network, self.new.network
        parts = list(network_differences(old, new, self.new.capacity_unit))
        if old is None or new is None or connections(old) != connections(new):
            if parts and is_growing:
                yield from self._reconnect(parts)
            return
        for key, label, before, after in parts:
            grows = bool(key) and new.places[key].capacity_mw > old.places[key].capacity_mw
            if grows == is_growing:
                if key and (network := self.design.network):
                    self._update(network=network.with_place(key, new.places[key]))
                yield Change(
                    "design", label, before, after, self._effect(self.items if key else ())
                )

    def _reconnect(self, parts: list[tuple[str, str, str, str]]) -> Iterator[Change]:
        """The items go to their new places in the same step, and the rating with them."""
        rating = {name: getattr(self.new, name) for name in ("capacity_mw", "capacity_mva")}
        self._update(network=self.new.network, **rating)
        for new_index, index in self.matches.items():
            at = self.new.items[new_index].at
            if (item := self.items[index]).at != at:
                self.items[index] = item.model_copy(update={"at": at})
                parts.append(("", f"{item.name}: At", item.at or NOT_GIVEN, at or NOT_GIVEN))
        for _, label, before, after in parts:
            yield Change("design", label, before, after, self._effect(self.items))

    def change_items(self) -> Iterator[Change]:
        for new_index, item in enumerate(self.new.items):
            index = self.matches.get(new_index, -1 - new_index)
            was = self.items.get(index)
            if was is None or was.equipment != item.equipment:
                self.items[index] = item
                before = outline(self.old, was) if was else "none"
                after = outline(self.new, item)
                yield Change("design", item.name, before, after, self._effect([index]))
                continue
            for field in _changed_fields(was, item):
                update = {field: getattr(item, field)}
                self.items[index] = self.items[index].model_copy(update=update)
                yield self._field_change(item.name, field, was, item, self._effect([index]))
        order = list(self.matches.values())
        if order != sorted(order):
            before, after = (
                ", ".join(item.name for item in design.items) for design in (self.old, self.new)
            )
            yield Change("design", "Order of items", before, after, 0.0)

    def change_maintenance(self) -> Iterator[Change]:
        old, new = self.old.maintenance, self.new.maintenance
        for field in _changed_fields(old, new):
            moved = self.design.maintenance.model_copy(update={field: getattr(new, field)})
            self._update(maintenance=moved)
            if field == "hours":
                before, after = (outline(self.new, plan.hours) for plan in (old, new))
                yield Change("design", "Maintenance: Hours", before, after, self._effect([]))
            else:
                yield self._field_change("Maintenance", field, old, new, self._effect([]))

    def change_descriptions(self) -> Iterator[Change]:
        """What a design says beyond its target."""
        old, new = self.old, self.new
        if old.voltage_kv != new.voltage_kv:
            yield self._field_change("", "voltage_kv", old, new)
        for end in _changed_fields(old.stations, new.stations):
            before, after = (str(getattr(d.stations, end)) or NOT_GIVEN for d in (old, new))
            yield Change("design", f"Station {end.upper()}", before, after, 0.0)
        for field in _changed_fields(old.operations, new.operations):
            yield self._field_change("Operations", field, old.operations, new.operations)
        for key in old.answers | new.answers:
            before, after = (design.answers.get(key, NOT_GIVEN) for design in (old, new))
            if before != after:
                yield Change("design", f"Answer to a query ({key})", before, after, 0.0)


def _without(entries: dict[str, OwnEntry], key: str) -> dict[str, OwnEntry]:
    return {other: entry for other, entry in entries.items() if other != key}


def _entry_outline(dataset: Dataset, key: str) -> str:
    entry = dataset.equipment[key]
    figures = (
        f"{field_label(name)} {show_amount(figure.value, name)}"
        for name, figure in entry.quantities().items()
    )
    return ", ".join(figures) or f"Built from {len(entry.components)} components"
