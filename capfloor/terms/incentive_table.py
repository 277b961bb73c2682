"""What a design's target is worth in each sensitivity case, for the page and the API."""

from datetime import date
from typing import TypedDict

import numpy as np

from capfloor.terms.money import Money
from linktarget.engine.availability import calculate_cases
from linktarget.engine.design import Case, Design
from linktarget.engine.formulae import round_target_pct
from linktarget.engine.incentive import Incentive
from linktarget.engine.sensitivities import SENSITIVITIES
from linktarget.engine.simulation.link import Link
from linktarget.engine.simulation.long_run import long_run_losses
from linktarget.formats.charts import incentive_chart
from linktarget.formats.report import Plotly
from projects.models import Project
from targets.models import Submission
from targets.standing import standing_of

_MOST_CAPACITY_LEVELS = 12
_HOURS_PER_PERCENT = 87.6


class PricedCase(TypedDict):
    label: str
    availability_pct: float
    adjustment_pct: float
    adjustment: float | None
    adjusted_cap: float | None
    floor_condition_met: bool


class Level(TypedDict):
    capacity_pct: str
    capacity: str
    time_pct: float
    hours: float


class LongRun(TypedDict):
    mean_pct: float
    first_order_pct: float
    difference_points: float
    unit: str
    levels: list[Level]


class IncentiveTable(TypedDict):
    incentive: Incentive
    is_approved: bool
    money: Money
    # The least and the most that the cap can move by, in percent and in money.
    reach_pct: list[float]
    reach: list[float | None]
    chart: Plotly
    named_cases: list[PricedCase]
    all_cases: list[PricedCase]
    long_run: LongRun


def approved_incentive(project: Project) -> Incentive | None:
    """The target and terms that will price the years to come."""
    approval = standing_of(project).latest
    return approval.incentive if approval else None


def decided_incentive(submission: Submission) -> Incentive | None:
    """The submission's approved target, with its newest terms, or None if it is not approved."""
    approval = standing_of(submission.project_id).approval_for(submission.pk)
    return approval.as_amended_on(date.max).incentive if approval else None


def incentive_context(
    design: Design, approved_pct: float | None, money: Money, approved: Incentive | None = None
) -> IncentiveTable:
    """An approval's own terms, if they are given, stand in place of the dataset's."""
    incentive = approved or Incentive.of(design, approved_pct)
    availability = {
        case: result.availability_pct for case, result in calculate_cases(design).items()
    }

    def row(label: str, case: Case) -> PricedCase:
        adjustment_pct = incentive.cap_adjustment_pct(availability[case])
        # Otherwise the target's own rounding would put a price on the base case, beside 0.00%.
        shown_pct = round_target_pct(adjustment_pct)
        return {
            "label": label,
            "availability_pct": availability[case],
            "adjustment_pct": adjustment_pct,
            "adjustment": money.of_cap(shown_pct),
            "adjusted_cap": money.of_cap(100 + shown_pct),
            "floor_condition_met": incentive.floor_condition_met(availability[case]),
        }

    named = [row("Base case", Case()), *(row(*each) for each in SENSITIVITIES.values())]
    every = [
        row(f"Weather {c.weather}, converters {c.converter}, maintenance {c.maintenance}", c)
        for c in availability
    ]
    reach_pct = incentive.cap_adjustments_pct([0, 100]).tolist()
    return {
        "incentive": incentive,
        "is_approved": approved is not None or approved_pct is not None,
        "money": money,
        "reach_pct": reach_pct,
        "reach": [money.of_cap(pct) for pct in reach_pct],
        "chart": incentive_chart(incentive, {r["label"]: r["availability_pct"] for r in named}),
        "named_cases": named,
        "all_cases": every,
        "long_run": _long_run(design, availability[Case()]),
    }


def _long_run(design: Design, first_order_pct: float) -> LongRun:
    """A design with many levels of capacity has them in bands of ten points."""
    losses = long_run_losses(Link.of(design))
    capacities = (100 - 100 * losses.share_lost).round(9)
    is_banded = len(capacities) > _MOST_CAPACITY_LEVELS
    shares: dict[float, float] = {}
    for capacity, probability in zip(capacities.tolist(), losses.probability.tolist(), strict=True):
        level = (
            capacity
            if not is_banded
            else float(np.ceil(capacity / 10) * 10 - 5 * (0 < capacity < 100))
        )
        shares[level] = shares.get(level, 0) + 100 * probability

    def span(level: float, scale: float) -> str:
        ends = (level - 5, level + 5) if is_banded and 0 < level < 100 else (level,)
        return " to ".join(f"{round(end * scale, 2):,g}" for end in ends)

    return {
        "mean_pct": losses.availability_pct,
        "first_order_pct": first_order_pct,
        "difference_points": losses.availability_pct - first_order_pct,
        "unit": design.capacity_unit,
        "levels": [
            {
                "capacity_pct": span(level, 1),
                "capacity": span(level, design.capacity / 100),
                "time_pct": share,
                "hours": share * _HOURS_PER_PERCENT,
            }
            for level, share in shares.items()
        ],
    }
