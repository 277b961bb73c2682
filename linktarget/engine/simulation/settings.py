"""What a simulation is asked to do, and the limits on that."""

from typing import Annotated, cast

from pydantic import Field

from linktarget.engine.design import Case, Design
from linktarget.engine.errors import InputError, Problem
from linktarget.engine.joint_outages import network_cautions
from linktarget.engine.operations import operations_cautions
from linktarget.engine.schema import Choice, Schema, in_unit
from linktarget.engine.simulation.link import Link
from linktarget.engine.simulation.results import RunSettings
from linktarget.engine.vocabulary import Weather

MOST_FAILURES = 10**9
MOST_FAILURES_A_LIFETIME = 10**6
MOST_LINK_YEARS = 10**10
MOST_YEARS = 1000
USUAL_LIFETIMES, USUAL_YEARS, USUAL_SIGMA = 100_000, 25, 0.5
# The largest whole number that every JSON reader holds exactly.
LARGEST_SEED = 2**53 - 1


class RepairLaw(Choice):
    EXPONENTIAL = "exponential"
    FIXED = "fixed"
    LOGNORMAL = "lognormal"


class Settings(Schema):
    seed: Annotated[int, Field(ge=0, le=LARGEST_SEED)]
    lifetimes: Annotated[int, Field(ge=1), in_unit()] = USUAL_LIFETIMES
    years: Annotated[int, Field(ge=1, le=MOST_YEARS), in_unit("years")] = USUAL_YEARS
    repair: RepairLaw = RepairLaw.EXPONENTIAL
    sigma: Annotated[float, Field(ge=0, le=3), in_unit()] = USUAL_SIGMA
    uncertain_rates: bool = False
    case: Case = Field(default_factory=Case)

    def in_full(self) -> RunSettings:
        """Plain data with the defaults too, as a result reports them."""
        return cast(RunSettings, self.model_dump(mode="json"))

    def as_run_on(self, *designs: Design) -> RunSettings:
        """The settings in full, less a weather case that every design's seasons replace."""
        settings = self.in_full()
        if all(design.operations.workable_pct_by_month for design in designs):
            settings["case"] |= {"weather": Weather.AVERAGE.value}
        return settings


def simulation_cautions(design: Design, case: Case) -> list[str]:
    """Return what would mislead a reader of this design's simulated years in this case."""
    cautions = operations_cautions(design.operations)
    if design.operations.workable_pct_by_month and case.weather is not Weather.AVERAGE:
        cautions.append(
            "The worst weather case was not used, since the design's seasons set the weather. To "
            "try worse weather, lower the workable share of each month."
        )
    return cautions + network_cautions(design, case)


def check_limits(link: Link, settings: Settings, *others: Link) -> None:
    """Uncertain rates count at the top of their range, since that is the work they take.

    The failures of `others`, which are simulated in the same run, count too.
    """
    failures_each = sum(
        float(each.failures_a_lifetime(settings.years).sum()) for each in (link, *others)
    )
    if failures_each > MOST_FAILURES_A_LIFETIME:
        message = (
            f"One lifetime would have about {failures_each:,.0f} failures, past the limit of "
            f"{MOST_FAILURES_A_LIFETIME:,}. Simulate fewer years, or check the failure rates."
        )
        raise InputError(Problem(message, ("years",)))
    if (failures := failures_each * settings.lifetimes) > MOST_FAILURES:
        message = (
            f"The run would have about {failures:,.0f} failures, past the limit of 10^9 "
            f"({MOST_FAILURES:,}). Use at most {int(MOST_FAILURES / failures_each):,} lifetimes."
        )
        raise InputError(Problem(message, ("lifetimes",)))
    if settings.lifetimes * settings.years > MOST_LINK_YEARS:
        message = (
            f"The run is past the limit of {MOST_LINK_YEARS:,} years in all. "
            f"Use at most {MOST_LINK_YEARS // settings.years:,} lifetimes."
        )
        raise InputError(Problem(message, ("lifetimes",)))
