"""A link with parallel circuits or more than two ends: its terminals, legs and transfers."""

from collections.abc import Iterator
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from linktarget.engine.errors import InputError, Problem, quote, suggest
from linktarget.engine.schema import ByKey, Key, Line, Name, Schema, in_unit

MOST_TERMINALS = 10
MOST_LEGS = 15
MOST_TRANSFERS = 10

Rating = Annotated[float, Field(gt=0), in_unit("MW")]
TerminalKeys = Annotated[
    tuple[Key, ...],
    Field(min_length=1, max_length=MOST_TERMINALS),
    BeforeValidator(lambda given: [given] if isinstance(given, str | int) else given),
]


class Terminal(Schema):
    """A station or a platform, where power is put in or taken out."""

    name: Line = Field("", description="The name on show. By default, the key.")
    country: Line = Field("", description="Its country, as a name or a code such as GB.")
    capacity_mw: Rating = Field(description="The most that it puts in or takes out.")
    offshore: bool = Field(False, description="Whether it stands on a platform at sea.")


class Leg(Schema):
    """A circuit between two terminals."""

    name: Line = Field("", description="The name on show. By default, the key.")
    between: TerminalKeys = Field(description="The keys of the two terminals that it joins.")
    capacity_mw: Rating = Field(description="What it carries, in either direction.")


class Transfer(Schema):
    """A use of the network, from some terminals to others."""

    name: Name = Field(description="The transfer's name.")
    sources: TerminalKeys = Field(alias="from", description="The terminals that put power in.")
    sinks: TerminalKeys = Field(alias="to", description="The terminals that take it out.")
    capacity_mw: Rating | None = Field(
        None, description="By default, its flow with nothing out. The first has the design's."
    )


class Network(Schema):
    """Terminals and legs are the network's places, and each item is at one of them."""

    terminals: Annotated[ByKey[Terminal], Field(min_length=2, max_length=MOST_TERMINALS)] = Field(
        description="The stations and platforms, by key."
    )
    legs: Annotated[ByKey[Leg], Field(min_length=1, max_length=MOST_LEGS)] = Field(
        description="The circuits, by key."
    )
    transfers: Annotated[tuple[Transfer, ...], Field(min_length=1, max_length=MOST_TRANSFERS)] = (
        Field(description="The uses of the network. The first sets the target.")
    )

    @property
    def places(self) -> dict[str, Terminal | Leg]:
        """The terminals and then the legs, by key."""
        return {**self.terminals, **self.legs}

    def with_place(self, key: str, place: Terminal | Leg) -> Self:
        """Return a copy with one place added or replaced. It is not validated again."""
        section = "legs" if isinstance(place, Leg) else "terminals"
        return self.model_copy(update={section: getattr(self, section) | {key: place}})

    def name_of(self, key: str) -> str:
        """Return a place's name, or else its key in capitals as a name has them: "GB", "West"."""
        place = self.terminals.get(key) or self.legs[key]
        return place.name or (key.upper() if len(key) <= 2 else key.capitalize())

    def names_of(self, keys: tuple[str, ...]) -> str:
        """Return several places in words, such as "GB and NL"."""
        *first, last = map(self.name_of, keys)
        return f"{', '.join(first)} and {last}" if first else last

    @model_validator(mode="after")
    def _joins_up(self) -> Self:
        if problems := [*self._leg_problems(), *self._transfer_problems()]:
            raise InputError(problems)
        return self

    def _leg_problems(self) -> Iterator[Problem]:
        for key, leg in self.legs.items():
            path = ("legs", key, "between")
            if key in self.terminals:
                yield Problem(f"A terminal is called {quote(key)} too. Rename one.", path[:2])
            yield from (Problem(message, path) for message in self._unknown(leg.between))
            if not len(leg.between) == len(set(leg.between)) == 2:
                yield Problem("A leg joins two different terminals. Name those two.", path)

    def _transfer_problems(self) -> Iterator[Problem]:
        names = [transfer.name.casefold() for transfer in self.transfers]
        for index, transfer in enumerate(self.transfers):
            path = ("transfers", index)
            if names[index] in names[:index]:
                yield Problem("An earlier transfer has this name. Rename one.", (*path, "name"))
            for end, keys in (("from", transfer.sources), ("to", transfer.sinks)):
                yield from (Problem(message, (*path, end)) for message in self._unknown(keys))
                if len(set(keys)) < len(keys):
                    yield Problem("A terminal is named twice. Remove one.", (*path, end))
            if both := [key for key in transfer.sinks if key in transfer.sources]:
                message = f"{quote(both[0])} is at both ends of the transfer. Take it out of one."
                yield Problem(message, (*path, "to"))

    def _unknown(self, keys: tuple[str, ...]) -> Iterator[str]:
        for key in keys:
            if key not in self.terminals:
                yield f"There is no terminal {quote(key)}. {suggest(key, self.terminals)}"
