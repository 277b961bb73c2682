"""A simulation as a run. Its result is what `linktarget simulate --json` prints."""

from dataclasses import replace
from typing import NotRequired, Self, TypedDict

from django.urls import reverse

from linktarget.engine.design import Design
from linktarget.engine.incentive import Incentive
from linktarget.engine.schema import Schema
from linktarget.engine.simulation.results import RunSettings, SimulatedYears
from linktarget.engine.simulation.settings import Settings
from linktarget.engine.simulation.summary import Simulation
from linktarget.engine.simulation.tally import Tally, TallyDocument
from linktarget.engine.vocabulary import CapRule
from runs.kinds import JobKind, register
from targets.terms import describe_terms


class ApprovedTerms(Schema):
    """An approval's terms, less its target, as a run keeps them."""

    rule: CapRule
    band_pct: float
    minimum_pct: float

    @classmethod
    def of(cls, approved: Incentive) -> Self:
        return cls(rule=approved.rule, band_pct=approved.band_pct, minimum_pct=approved.minimum_pct)

    def with_target(self, target_pct: float) -> Incentive:
        return Incentive(target_pct, self.rule, self.band_pct, self.minimum_pct)

    def __str__(self) -> str:
        return describe_terms(self.rule, self.band_pct, self.minimum_pct)


class SimulationInput(TypedDict):
    design: object
    settings: RunSettings
    target_pct: float
    target_is_approved: bool
    money: object
    # The document of an `ApprovedTerms`. Where there is none, the design's dataset's hold.
    terms: NotRequired[object]


def _simulation(given: SimulationInput) -> Simulation:
    design, settings = Design.read(given["design"]), Settings.read(given["settings"])
    simulation = Simulation.of(design, settings, given["target_pct"])
    if not (terms := given.get("terms")):
        return simulation
    return replace(simulation, incentive=ApprovedTerms.read(terms).with_target(given["target_pct"]))


def _combine(given: SimulationInput, parts: list[TallyDocument]) -> SimulatedYears:
    return _simulation(given).summarise([Tally.read(part) for part in parts])


SIMULATION = register(
    JobKind(
        name="simulation",
        plan=lambda given: range(_simulation(given).chunks),
        work=lambda given, index: _simulation(given).run_chunk(index).document(),
        combine=_combine,
        url=lambda run_id: reverse("capfloor:simulation", args=[run_id]),
        is_evidence=True,
    )
)
