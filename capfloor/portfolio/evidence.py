"""Confirmed outturn across links, against what the approved designs' datasets predicted."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from math import fsum
from typing import NamedTuple, Self

from accounts.access import require
from accounts.models import Role, User
from capfloor.periods.filed import Filed
from capfloor.periods.lookup import filed_periods
from capfloor.periods.models import Claim, FiledPeriod, Outcome
from linktarget.engine.availability import Result, calculate
from linktarget.engine.field_losses import LossRatio, Prediction, loss_ratio
from linktarget.engine.field_rates import FieldRate, poisson_rate
from linktarget.engine.outturn.indices import Outturn
from linktarget.engine.units import DAYS_PER_YEAR, HOURS_PER_DAY
from targets.models import Submission
from targets.standing import standings_of

CONFIDENCE_PCT = 95


class _Observation(NamedTuple):
    link_id: int
    years: float
    outturn: Outturn
    predicted: Result


@dataclass(frozen=True)
class Experience:
    """Percentages are of all the time in service. `key` is empty for every dataset together."""

    key: str
    title: str
    links: int
    link_years: float
    forced_pct: float
    predicted_forced_pct: float
    # None where the designs predict no fault at all.
    forced_ratio: LossRatio | None
    forced_outages: int
    predicted_forced_outages: float
    outage_ratio: FieldRate | None
    planned_pct: float
    predicted_planned_pct: float
    limitation_pct: float

    @classmethod
    def of(cls, key: str, title: str, seen: Sequence[_Observation]) -> Self:
        years = fsum(each.years for each in seen)

        def mean_pct(source: str, name: str) -> float:
            return fsum(each.years * getattr(getattr(each, source), name) for each in seen) / years

        predicted = Prediction.total(Prediction.of(each.predicted, each.years) for each in seen)
        forced_pct = mean_pct("outturn", "forced_unavailability_pct")
        spells = sum(each.outturn.forced_outages for each in seen)
        lost = counted = None
        if predicted.squared_loss:
            level = {"confidence_pct": CONFIDENCE_PCT}
            lost = loss_ratio(loss_years=years * forced_pct / 100, predicted=predicted, **level)
            counted = poisson_rate(failures=spells, exposure=predicted.faults, **level)
        return cls(
            key,
            title,
            links=len({each.link_id for each in seen}),
            link_years=years,
            forced_pct=forced_pct,
            predicted_forced_pct=100 * predicted.loss_years / years,
            forced_ratio=lost,
            forced_outages=spells,
            predicted_forced_outages=predicted.faults,
            outage_ratio=counted,
            planned_pct=mean_pct("outturn", "planned_unavailability_pct"),
            predicted_planned_pct=mean_pct("predicted", "planned_unavailability_pct"),
            limitation_pct=mean_pct("outturn", "limitation_pct"),
        )


@dataclass(frozen=True)
class Evidence:
    """`left_out` counts the confirmed periods for which no approved design was in force."""

    rows: list[Experience]
    left_out: int


def outturn_evidence(steward: User) -> Evidence:
    """A row for each dataset that a design was approved on and, if they differ, one for all."""
    require(steward, Role.STEWARD)
    periods = list(filed_periods().filter(closure__outcome=Outcome.CONFIRMED))
    standings = standings_of({filed.project_id for filed in periods})
    claimed = set(Claim.objects.filter(decision__is_accepted=True).values_list("period", flat=True))
    approved = {each.submission_id for found in standings.values() for each in found.approvals}
    filings = Submission.objects.select_related("revision__dataset").defer("record")
    submissions = filings.in_bulk(approved)
    by_dataset = defaultdict(list)
    for filed in periods:
        period, closure = filed.period, filed.closure
        if approval := standings[filed.project_id].approval_on(period.first_day):
            is_claimed = filed.pk in claimed
            outturn = (
                _with_claimed_outages(filed.pk, closure.closed_at)
                if is_claimed
                else Outturn.read(closure.result)
            )
            years = period.hours / HOURS_PER_DAY / DAYS_PER_YEAR
            submission = submissions[approval.submission_id]
            predicted = _prediction(submission.pk, submission.record_hash)
            seen = _Observation(filed.project_id, years, outturn, predicted)
            dataset = submission.revision.dataset
            by_dataset[dataset.key, dataset.title].append(seen)
    rows = [Experience.of(*dataset, seen) for dataset, seen in sorted(by_dataset.items())]
    everything = [each for seen in by_dataset.values() for each in seen]
    if len(rows) > 1:
        rows.append(Experience.of("", "All datasets", everything))
    return Evidence(rows, len(periods) - len(everything))


# Both read frozen records, which are large. The second argument of each tells one database's
# record from another's with the same id.


@lru_cache(maxsize=1024)
def _prediction(submission_id: int, record_hash: str) -> Result:
    return calculate(Submission.objects.get(pk=submission_id).design())


@lru_cache(maxsize=8192)
def _with_claimed_outages(period_id: int, confirmed_at: datetime) -> Outturn:
    """A claim excuses an outage, but the equipment failed all the same: the rates count anchors."""
    frozen = Filed(FiledPeriod.objects.get(pk=period_id))
    outturn = frozen.statement.decided((), frozen.refusals).result().outturn
    assert outturn is not None  # A filed period has ended.
    return outturn
