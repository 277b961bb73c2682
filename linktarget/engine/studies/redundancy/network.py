"""A study's blocks, joined up, checked and solved."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Any

from linktarget.engine.errors import InputError, KeyPath, Problem, quote
from linktarget.engine.schema import LARGEST_AMOUNT
from linktarget.engine.studies.redundancy.formulae import (
    Outages,
    exact_unavailability,
    mttr_with_spare_hours,
    needing,
)
from linktarget.engine.studies.redundancy.schema import Block, Quantity, Question, RedundancyStudy
from linktarget.engine.studies.study import NameIndex
from linktarget.engine.units import HOURS_PER_YEAR

# A repair that may take a century may take any time at all.
_LONGEST_REPAIR_HOURS = 100.0 * HOURS_PER_YEAR
_BISECTIONS = 50
# A block that needs k of n parts takes k (n - k + 1) steps.
MOST_STEPS = 1_000_000


def _inputs_of(block: Block) -> dict[str, Any]:
    """A component's own inputs and its spare's, by their keys in the file."""
    return vars(block) | (vars(block.spare) if block.spare else {})


def _component_outages(inputs: Mapping[str, Any]) -> Outages:
    rate = inputs["failures_per_year"]
    if rate is None:
        rate = inputs["failures_per_100km_year"] * inputs["length_km"] / 100
    if inputs["spare"] is None:
        return Outages(rate, inputs["mttr_hours"])
    mttr_hours = mttr_with_spare_hours(
        failures_per_year=rate,
        repair_hours=inputs["mttr_hours"],
        shared_by=inputs["shared_by"],
        swap_hours=inputs["swap_hours"],
    )
    return Outages(rate, mttr_hours)


def _at_most_always_out(outages: Outages) -> Outages:
    """A search may try repairs so long that a part is never in service. It gets no worse."""
    rate = min(outages.failures_per_year, LARGEST_AMOUNT)
    return Outages(rate, min(outages.mttr_hours, HOURS_PER_YEAR / rate)) if rate else outages


class Network:
    """Building one raises an `InputError` unless the study can be solved."""

    def __init__(self, study: RedundancyStudy) -> None:
        self.blocks = study.blocks
        self.names = NameIndex(study.blocks, "block")
        if problems := list(self._name_problems(study)):
            raise InputError(problems)
        self.parts = {
            name: [self.names[part] for part in block.parts] for name, block in self.blocks.items()
        }
        self.order = self._parts_first()
        used = {part for parts in self.parts.values() for part in parts}
        unused = [name for name in self.blocks if name not in used]
        self.tops = [name for name in unused if self.parts[name]]
        self.system = self.names[study.system] if study.system else (self.tops or unused)[-1]
        self.outages = self._solve(self.order, {}, {})
        if beyond := self.beyond_the_method(self.outages):
            name, reason = beyond
            raise InputError(Problem(f"{reason} Check its rates and times.", ("blocks", name)))

    def _name_problems(self, study: RedundancyStudy) -> Iterator[Problem]:
        steps = 0
        for name, block in self.blocks.items():
            yield from self.names.unknown(block.parts, ("blocks", name, block.parts_key))
            steps += block.parts_needed * (len(block.parts) - block.parts_needed + 1)
        if steps > MOST_STEPS:
            message = f"The blocks take {steps:,} steps to solve, past the limit of {MOST_STEPS:,}."
            yield Problem(f"{message} Split the largest 'needs' blocks.", ("blocks",))
        yield from self.names.unknown(study.system, ("system",))
        for index, sweep in enumerate(study.sweeps):
            yield from self._question_problems(sweep, ("sweeps", index))
        for index, limit in enumerate(study.repair_limits):
            yield from self._question_problems(limit, ("repair_limits", index))
            if limit.input not in (Quantity.MTTR_HOURS, Quantity.SWAP_HOURS):
                message = "A repair limit is a time. Use mttr_hours or swap_hours."
                yield Problem(message, ("repair_limits", index, "input"))

    def _question_problems(self, question: Question, path: KeyPath) -> Iterator[Problem]:
        yield from self.names.unknown(question.block, (*path, "block"))
        yield from self.names.unknown(question.vary, (*path, "vary"))
        for index, name in enumerate(question.vary):
            block = self.blocks[self.names[name]] if name in self.names else None
            if block and _inputs_of(block).get(question.input) is None:
                message = f"Block {quote(name)} has no {question.input} of its own to change."
                yield Problem(f"{message} Name a component that has.", (*path, "vary", index))

    def _parts_first(self) -> list[str]:
        try:
            return list(TopologicalSorter(self.parts).static_order())
        except CycleError as error:
            loop = error.args[1][::-1]
            shown = " > ".join(loop if len(loop) <= 8 else [*loop[:4], "...", *loop[-3:]])
            message = f"Block {quote(loop[0])} refers to itself: {shown}. Remove one mention."
            path = ("blocks", loop[0], self.blocks[loop[0]].parts_key)
            raise InputError(Problem(message, path)) from None

    def _solve(
        self, names: Iterable[str], known: Mapping[str, Outages], change: Mapping[str, float]
    ) -> dict[str, Outages]:
        """Works out these blocks, parts first, with `change` made to each that is a component."""
        solved = dict(known)
        for name in names:
            block = self.blocks[name]
            if self.parts[name]:
                parts = [_at_most_always_out(solved[part]) for part in self.parts[name]]
                solved[name] = needing(block.parts_needed, parts)
            else:
                solved[name] = _component_outages({**_inputs_of(block), **change})
        return solved

    @cached_property
    def exact(self) -> dict[str, float]:
        """Each block's share of the time out, from the same components, with no approximation."""
        shares: dict[str, float] = {}
        for name in self.order:
            parts = [shares[part] for part in self.parts[name]]
            needs, own = self.blocks[name].parts_needed, self.outages[name].unavailability
            shares[name] = exact_unavailability(needs, parts) if parts else own
        return shares

    @staticmethod
    def beyond_the_method(solved: Mapping[str, Outages]) -> tuple[str, str] | None:
        """The first block with figures that cannot be, and what is wrong with them."""
        for name, outages in solved.items():
            if not outages.failures_per_year < LARGEST_AMOUNT:
                return name, f"Block {quote(name)} fails more than 1e15 times a year."
            if (hours := outages.downtime_hours_per_year) > HOURS_PER_YEAR:
                return name, f"Block {quote(name)} is out {hours:,.0f} hours a year, of 8,760."
        return None

    def watched(self, question: Question) -> str:
        return self.names[question.block] if question.block else self.system

    def affected(self, question: Question) -> list[str]:
        """The varied components and the blocks that hold them, parts first."""
        affected = {self.names[name] for name in question.vary}
        for name in self.order:
            if not affected.isdisjoint(self.parts[name]):
                affected.add(name)
        return [name for name in self.order if name in affected]

    def solver(self, question: Question) -> Callable[[float], dict[str, Outages]]:
        """From a value of the question's input to every block's outages."""
        affected = self.affected(question)
        return lambda value: self._solve(affected, self.outages, {question.input.value: value})

    def longest_repair_hours(self, question: Question, unavailability_pct: float) -> float | None:
        """The longest time that meets the limit: infinite if any does, None if none does.

        Unavailability never falls as a repair lengthens, so bisection finds it.
        """
        solve, watched = self.solver(question), self.watched(question)

        def meets(hours: float) -> bool:
            return 100 * solve(hours)[watched].unavailability <= unavailability_pct

        short, long = 0.0, _LONGEST_REPAIR_HOURS
        if not meets(short):
            return None
        if meets(long):
            return float("inf")
        for _ in range(_BISECTIONS):
            middle = (short + long) / 2
            short, long = (middle, long) if meets(middle) else (short, middle)
        return short
