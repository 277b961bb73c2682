"""An option's few changes to a design. They hold nothing else, so they follow its later edits."""

from collections.abc import Iterator, Mapping
from itertools import count
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from linktarget.engine.design import Design, Item
from linktarget.engine.errors import InputError, KeyPath, Problem, quote, suggest
from linktarget.engine.network import Network, Rating
from linktarget.engine.operations import MOST_ROWS, Spare, Vessels, operations_problems
from linktarget.engine.schema import Days, Key, Kilometres, Name, Percent, Schema, Units
from linktarget.engine.validation import validate_design
from linktarget.engine.vocabulary import Burial, EquipmentClass, Laying
from linktarget.engine.wording import outline

_BURIALS = {
    Burial.STANDARD: "at the standard depth",
    Burial.UNBURIED: "unburied",
    Burial.DEEP: "buried deep",
}


def follow_spares(old: Design, new: Design, matches: Mapping[int, int]) -> tuple[Design, list[str]]:
    """Return `new` with each spare following its item to other equipment, and a note on each.

    `matches` has each of the new items' index in `old`. A spare follows only within its class,
    and only if none of its items is left behind. `new` need not have been validated.
    """
    used = {item.equipment for item in new.items}
    stores = {spare.equipment for spare in new.operations.spares}
    spares, notes = [], []
    for spare in new.operations.spares:
        key = spare.equipment
        moved = (new.items[at] for at, was in matches.items() if old.items[was].equipment == key)
        keys = {item.equipment for item in moved} - stores
        heirs = sorted(heir for heir in keys if _class_of(new, heir) == old.class_of(key))
        is_moved = len(heirs) == 1 and key not in used
        if is_moved:
            stores.add(heirs[0])
            notes.append(f"The spare {old.name_of(key)} becomes a spare {new.name_of(heirs[0])}")
        elif heirs:
            names = " or ".join(map(new.name_of, heirs))
            notes.append(f"The spare {old.name_of(key)} does not serve {names}")
        spares.append(spare.model_copy(update={"equipment": heirs[0]}) if is_moved else spare)
    operations = new.operations.model_copy(update={"spares": tuple(spares)})
    return new.model_copy(update={"operations": operations}), notes


def _class_of(design: Design, key: str) -> EquipmentClass | None:
    """An entry that is still being typed may have no class, or may not exist."""
    own = design.equipment.get(key)
    standard = design.dataset.equipment.get(own.based_on or "" if own else key)
    return standard.equipment_class if standard else own.equipment_class if own else None


def _second(name: str) -> dict[str, str]:
    return {"name": f"{name[:180]} (second circuit)"}


class ItemChange(Schema):
    """What is left out stays as it is in the main design."""

    name: Name = Field(description="The name of one of the main design's items.")
    equipment: Key | None = None
    units: Units | None = None
    length_km: Kilometres | None = None
    available_capacity_pct: Percent | None = None

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if self.document().keys() == {"name"}:
            message = "Give a new value for this item, or leave the item out."
            raise InputError(Problem(message, ("name",)))
        return self


class RatingChange(Schema):
    place: Key = Field(description="The key of one of the network's terminals or legs.")
    capacity_mw: Rating = Field(description="Its new rating.")


class Changes(Schema):
    """What is left out stays as it is in the main design."""

    arrangement: Key | None = Field(None, description="One of the dataset's arrangements.")
    laying: Laying | None = Field(None, description="Of every HVDC cable.")
    burial: Burial | None = Field(None, description="Of every subsea cable.")
    spares: Annotated[tuple[Spare, ...], Field(max_length=MOST_ROWS)] = Field(
        (), description="Each replaces the main design's store of its equipment."
    )
    mobilisation_days: Days | None = Field(None, description="As under a repair agreement.")
    repair_vessels: Vessels | None = Field(None, description="How many subsea repairs at once.")
    items: Annotated[tuple[ItemChange, ...], Field(max_length=MOST_ROWS)] = ()
    ratings: Annotated[tuple[RatingChange, ...], Field(max_length=MOST_ROWS)] = Field(
        (), description="In a network: a larger or a smaller terminal or leg."
    )
    second_circuit: Key | None = Field(
        None, description="In a network: the key of a leg to build twice, with all its items."
    )

    def applied_to(self, design: Design) -> Design:
        """The design with these changes. A problem's path is that of the change at fault."""
        if problems := list(self._problems(design)):
            raise InputError(problems)
        items = [self._changed(design, item) for item in design.items]
        used = [item.equipment for item in items]
        own = design.operations.model_copy(update={"spares": self.spares})
        if problems := [Problem(p.message, p.path[1:]) for p in operations_problems(own, used)]:
            raise InputError(problems)
        followed = self._spares_followed(design)[0].operations.spares
        stores = {spare.equipment: spare for spare in (*followed, *self.spares)}
        operations = dict(design.operations) | {
            "spares": [spare for key, spare in stores.items() if key in used],
            **self.model_dump(include={"mobilisation_days", "repair_vessels"}, exclude_none=True),
        }
        update = {"arrangement": self.arrangement or design.arrangement, "items": items}
        if design.network:
            update |= self._of_network(design.network, items)
        try:
            return validate_design(dict(design) | update | {"operations": operations})
        except InputError as error:
            raise InputError(self._located(design, each) for each in error.problems) from None

    def _of_network(self, network: Network, items: list[Item]) -> dict[str, Any]:
        for change in self.ratings:
            place = network.places[change.place].model_copy(
                update={"capacity_mw": change.capacity_mw}
            )
            network = network.with_place(change.place, place)
        if first := self.second_circuit:
            keys = (f"{first[:90]}-{number}" for number in count(2))
            key, name = next(k for k in keys if k not in network.places), network.name_of(first)
            network = network.with_place(key, network.legs[first].model_copy(update=_second(name)))
            copies = (item for item in items if item.at == first)
            items = [*items, *(i.model_copy(update=_second(i.name) | {"at": key}) for i in copies)]
        return {"network": network.document(), "items": items}

    def _network_problems(self, network: Network | None) -> Iterator[Problem]:
        places = [change.place for change in self.ratings]
        named: list[tuple[KeyPath, str]] = [
            (("ratings", n, "place"), k) for n, k in enumerate(places)
        ]
        named += [(("second_circuit",), self.second_circuit)] if self.second_circuit else []
        for path, key in named:
            if network is None:
                yield Problem("Only a network has terminals and legs. Remove this.", path)
            elif key not in (known := network.places if path[1:] else network.legs):
                yield Problem(f"The main design has no {quote(key)}. {suggest(key, known)}", path)
            elif path[1:] and places.index(key) != path[1]:
                yield Problem(f"{quote(key)} is changed twice. Remove one.", path)

    def _spares_followed(self, design: Design) -> tuple[Design, list[str]]:
        items = tuple(self._changed(design, item) for item in design.items)
        matches = {index: index for index in range(len(items))}
        followed, notes = follow_spares(design, design.model_copy(update={"items": items}), matches)
        return followed, notes + [
            f"The spare {design.name_of(spare.equipment)} goes, since no item then uses it"
            for spare in followed.operations.spares
            if all(item.equipment != spare.equipment for item in items)
        ]

    def _problems(self, design: Design) -> Iterator[Problem]:
        yield from self._network_problems(design.network)
        names = [item.name for item in design.items]
        known = [*design.equipment, *design.dataset.equipment]
        for index, change in enumerate(self.items):
            name, path = quote(change.name), ("items", index, "name")
            if change.name not in names:
                hint = suggest(change.name, names)
                yield Problem(f"The main design has no item {name}. {hint}", path)
            elif names.count(change.name) > 1:
                yield Problem(f"Several items are called {name}. Rename one in the design.", path)
            elif change.name in (other.name for other in self.items[:index]):
                yield Problem(f"{name} is changed twice. Give its changes in one row.", path)
            if change.equipment and change.equipment not in known:
                message = f"Unknown equipment {quote(change.equipment)}."
                hint = suggest(change.equipment, known)
                yield Problem(f"{message} {hint}", ("items", index, "equipment"))
        stored = [spare.equipment for spare in self.spares]
        for index, key in enumerate(stored):
            if key in stored[:index]:
                message = f"{quote(key)} has spares in two rows. Give its whole stock in one."
                yield Problem(message, ("spares", index, "equipment"))

    def _changed(self, design: Design, item: Item) -> Item:
        for change in self.items:
            if change.name == item.name:
                item = item.model_copy(update=change.model_dump(exclude_none=True))
        kind = design.class_of(item.equipment)
        laying = self.laying if self.laying and kind.is_hvdc_cable else item.laying
        burial = self.burial if self.burial and kind.is_subsea else item.burial
        return item.model_copy(update={"laying": laying, "burial": burial})

    def _located(self, design: Design, problem: Problem) -> Problem:
        match problem.path:
            case ("network", "legs") | ("items",) if self.second_circuit:
                return Problem(problem.message, ("second_circuit",))
            case ("network", *_) | ("capacity_mw" | "capacity_mva",):
                return Problem(problem.message, ("ratings",))
            case ("items", int(index), *rest) if index < len(design.items):
                name, changed = design.items[index].name, [change.name for change in self.items]
                if name not in changed:
                    return Problem(problem.message, place=f"Item {quote(name)}")
                return Problem(problem.message, ("items", changed.index(name), *rest))
        return problem

    def describe(self, design: Design) -> list[str]:
        """Each change in words. It must apply to the design."""
        words = []
        if self.arrangement:
            words.append(design.dataset.all_arrangements[self.arrangement].name)
        if self.laying:
            words.append(f"HVDC cables {self.laying}")
        if self.burial:
            words.append(f"Subsea cables {_BURIALS[self.burial]}")
        words += [
            f"{design.name_of(spare.equipment)}: {spare.stock} in stock, "
            f"restocked in {spare.restock_days:,.10g} days"
            for spare in self.spares
        ]
        if self.mobilisation_days is not None:
            words.append(f"Subsea repairs mobilise in {self.mobilisation_days:,.10g} days")
        if self.repair_vessels:
            words.append(f"Repair vessels: {self.repair_vessels}")
        if network := design.network:
            unit = design.capacity_unit
            words += [
                f"{network.name_of(change.place)}: {change.capacity_mw:,.10g} {unit}"
                for change in self.ratings
            ]
            if self.second_circuit:
                words.append(f"A second circuit beside {network.name_of(self.second_circuit)}")
        words += [f"{change.name}: {outline(design, change)}" for change in self.items]
        return words + self._spares_followed(design)[1]
