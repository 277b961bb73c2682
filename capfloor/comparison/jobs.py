"""A comparison as a run. Its result is what `linktarget compare --json` prints."""

from dataclasses import replace
from typing import Any

from django.urls import reverse

from capfloor.terms.money import Money
from capfloor.years.jobs import ApprovedTerms
from linktarget.engine.design import Design
from linktarget.engine.schema import Schema
from linktarget.engine.simulation.options import Candidate, Comparison, Costs
from linktarget.engine.simulation.results import ComparedOptions
from linktarget.engine.simulation.settings import Settings
from linktarget.engine.simulation.tally import Moments, MomentsDocument
from linktarget.engine.simulation.worth import Market
from runs.kinds import JobKind, register


class ComparedDesign(Schema):
    """A design as it stood when the run began. `option` is its option's id."""

    name: str
    design: Design
    costs: Costs = Costs()
    description: str = ""
    option: int | None = None
    # Set where its calculated target is the approved design's.
    approved_target_pct: float | None = None


class ComparisonInput(Schema):
    revision: int
    entries: tuple[ComparedDesign, ...]
    market: Market
    currency: str = ""
    settings: Settings
    # With none, the ratio and the dataset's band and minimum hold.
    terms: ApprovedTerms | None = None
    # The project's own cap and floor when the run began. Runs of version 1.1.0 lack them.
    stated_money: Money | None = None


def _comparison(document: Any) -> Comparison:
    given = ComparisonInput.read(document)
    candidates = [
        Candidate(each.name, each.design, each.costs, each.approved_target_pct)
        for each in given.entries
    ]
    comparison = Comparison.of(candidates, given.market, given.settings)
    if given.terms is None:
        return comparison
    incentives = [given.terms.with_target(own.target_pct) for own in comparison.incentives]
    return replace(comparison, incentives=incentives)


def _combine(document: Any, parts: list[MomentsDocument]) -> ComparedOptions:
    return _comparison(document).summarise([Moments.read(part) for part in parts])


COMPARISON = register(
    JobKind(
        name="comparison",
        plan=lambda document: range(_comparison(document).chunks),
        work=lambda document, index: _comparison(document).run_chunk(index).document(),
        combine=_combine,
        url=lambda run_id: reverse("comparison:result", args=[run_id]),
    )
)
