"""The answers of a redundancy study, as plain data."""

import math
from collections.abc import Iterator
from typing import TypedDict

from linktarget.engine.errors import InputError, Problem, quote
from linktarget.engine.studies.redundancy.formulae import Outages
from linktarget.engine.studies.redundancy.network import Network
from linktarget.engine.studies.redundancy.schema import (
    Question,
    RedundancyStudy,
    RepairLimit,
    Sweep,
)


class Figures(TypedDict):
    failures_per_year: float
    mttr_hours: float
    downtime_hours_per_year: float
    unavailability_pct: float
    availability_pct: float


class BlockFigures(Figures):
    exact_unavailability_pct: float


class Asked(TypedDict):
    name: str
    block: str
    vary: list[str]
    input: str


class SweepPoint(Figures):
    value: float


class SweepResult(Asked):
    points: list[SweepPoint]


class RepairLimitResult(Asked):
    unavailability_pct: float
    can_be_met: bool
    longest_hours: float | None  # None if any time meets the limit, or if none does.


class BlockResults(TypedDict):
    system: str
    blocks: dict[str, BlockFigures]


class RedundancyResult(BlockResults):
    sweeps: list[SweepResult]
    repair_limits: list[RepairLimitResult]


def check_study(study: RedundancyStudy) -> None:
    """Raises an `InputError` unless every block and every question can be answered."""
    if problems := list(_question_problems(study, Network(study))):
        raise InputError(problems)


def _question_problems(study: RedundancyStudy, network: Network) -> Iterator[Problem]:
    for key, questions in (("sweeps", study.sweeps), ("repair_limits", study.repair_limits)):
        for index, question in enumerate(questions):
            if (watched := network.watched(question)) not in network.affected(question):
                message = f"Block {quote(watched)} holds none of the components that are varied."
                yield Problem(f"{message} Watch a block that does.", (key, index, "block"))
    for index, sweep in enumerate(study.sweeps):
        largest = max(sweep.values)
        if beyond := network.beyond_the_method(network.solver(sweep)(largest)):
            path = ("sweeps", index, "values", sweep.values.index(largest))
            yield Problem(f"This value is too large. {beyond[1]}", path)


def _figures(outages: Outages) -> Figures:
    return {
        "failures_per_year": outages.failures_per_year,
        "mttr_hours": outages.mttr_hours,
        "downtime_hours_per_year": outages.downtime_hours_per_year,
        "unavailability_pct": 100 * outages.unavailability,
        "availability_pct": 100 - 100 * outages.unavailability,
    }


def _asked(network: Network, question: Question) -> Asked:
    return {
        "name": question.name,
        "block": network.watched(question),
        "vary": [network.names[name] for name in question.vary],
        "input": question.input.value,
    }


def block_results(network: Network) -> BlockResults:
    """Each block's failure rate, repair time and unavailability, by name."""
    blocks: dict[str, BlockFigures] = {
        name: {
            **_figures(network.outages[name]),
            "exact_unavailability_pct": 100 * network.exact[name],
        }
        for name in network.blocks
    }
    return {"system": network.system, "blocks": blocks}


def sweep_result(network: Network, sweep: Sweep) -> SweepResult:
    """The watched block's figures at each of the sweep's values."""
    solve, watched = network.solver(sweep), network.watched(sweep)
    return {
        **_asked(network, sweep),
        "points": [{"value": value, **_figures(solve(value)[watched])} for value in sweep.values],
    }


def repair_limit_result(network: Network, limit: RepairLimit) -> RepairLimitResult:
    """The longest repair, in hours, that keeps within the limit, and whether any does."""
    hours = network.longest_repair_hours(limit, limit.unavailability_pct)
    return {
        **_asked(network, limit),
        "unavailability_pct": limit.unavailability_pct,
        "can_be_met": hours is not None,
        "longest_hours": None if hours == math.inf else hours,
    }
