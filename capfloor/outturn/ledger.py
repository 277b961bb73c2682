"""A project's outturn as it stands today: its logs, marks and claims, made into statements."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property, lru_cache

import numpy as np
from django.utils import timezone

from capfloor.logs.models import Demand, OutageLog
from capfloor.outturn.models import Annotation
from capfloor.outturn.statement import FiledClaim, FiledLog, Statement
from capfloor.terms.lookup import MOST_YEARS_SHOWN, money_of, terms_of
from capfloor.terms.models import Terms
from linktarget.engine.design import Design
from linktarget.engine.errors import InputError
from linktarget.engine.incentive import Incentive
from linktarget.engine.outturn.achievement import within
from linktarget.engine.outturn.coverage import Coverage
from linktarget.engine.outturn.indices import demand_warnings, rating_warnings
from linktarget.engine.outturn.periods import Period
from linktarget.engine.outturn.records import ANOTHER_ASSET, Record, Selection, assets_in
from linktarget.engine.outturn.selection import select
from linktarget.engine.outturn.versions import Ids
from linktarget.engine.series import PowerSeries
from linktarget.engine.simulation.link import Link
from linktarget.engine.simulation.settings import Settings
from linktarget.engine.simulation.summary import Simulation
from linktarget.formats.outturn_report import doubt_warnings, tally_of
from linktarget.formats.tables.dates import read_zone
from linktarget.formats.tables.times import date_order_warnings
from projects.models import Project
from projects.storage import current_design
from targets.lookup import ApprovalHistory, approval_history

# The simulation that a year is compared with is small enough to run while the page is made.
COMPARISON = Settings(seed=1, lifetimes=4000)
_MOST_COMPARISON_FAILURES = 3_000_000
OVERRULE_IDS = "The developer can overrule it under “How ids are read”."


def select_from(
    logs: Iterable[OutageLog],
    more: Iterable[Record] = (),
    assets: Iterable[str] = (),
    *,
    rating_mw: float = 0,
    ids: Ids = Ids.AUTO,
) -> Selection:
    """The records that count among stored logs and any `more`, with theirs among the `assets`."""
    logs = list(logs)
    chosen = {*assets, *(asset for log in logs for asset in log.assets)}
    records = [log.decoded_records for log in logs]
    if more := list(more):
        records.append(more)
    return select(records, rating_mw=rating_mw, assets=chosen, ids=ids)


@dataclass(frozen=True)
class Ledger:
    """With a `pending` log, it is the outturn as it would stand once that is stored."""

    project: Project
    pending: OutageLog | None = None

    @cached_property
    def terms(self) -> Terms:
        return terms_of(self.project)

    @cached_property
    def approvals(self) -> ApprovalHistory:
        return approval_history(self.project)

    @cached_property
    def basis(self) -> tuple[Design, float | None]:
        """The latest design that was approved, with its target, or else today's design."""
        if approval := self.approvals.latest:
            return approval.submission.design(), approval.target_pct
        return current_design(self.project), None

    @cached_property
    def logs(self) -> list[OutageLog]:
        stored = OutageLog.objects.filter(project=self.project)
        if self.pending is None:
            return list(stored)
        return [*stored.exclude(sha256=self.pending.sha256), self.pending]

    @cached_property
    def selection(self) -> Selection:
        return select_from(self.logs, rating_mw=self.basis[0].capacity, ids=Ids(self.terms.ids))

    @cached_property
    def coverage(self) -> Coverage:
        return Coverage.of(self.selection.counted)

    @cached_property
    def annotations(self) -> dict[str, Annotation]:
        rows = Annotation.objects.filter(project=self.project).defer("evidence")
        return {row.outage_key: row for row in rows}

    @cached_property
    def annotated(self) -> dict[str, Record]:
        starts = {annotation.outage_start for annotation in self.annotations.values()}
        candidates = (record for record in self.selection.counted if record.start in starts)
        return {key: record for record in candidates if (key := record.key) in self.annotations}

    @property
    def stranded(self) -> list[Annotation]:
        """Marks and claims whose outage has since been revised or removed."""
        return [each for key, each in self.annotations.items() if key not in self.annotated]

    def outage(self, key: str) -> Record | None:
        """The counted record with this key, as its log has it."""
        return next((record for record in self.selection.counted if record.key == key), None)

    @property
    def yesterday(self) -> date:
        return timezone.now().astimezone(read_zone(self.terms.time_zone)).date() - timedelta(days=1)

    def days(self, first_day: date, last_day: date) -> Period:
        return Period.of_days(first_day, last_day, read_zone(self.terms.time_zone))

    def reporting_year(self, day: date) -> Period:
        month = self.terms.first_month
        return Period.of_year(
            day.year - (day.month < month), read_zone(self.terms.time_zone), month
        )

    def last_whole_year(self) -> Period:
        current = self.reporting_year(self.yesterday + timedelta(days=1))
        return self.reporting_year(current.first_day - timedelta(days=1))

    def logged_years(self) -> Period:
        """The reporting years that the logs reach into, as far as the one that is under way."""
        today, coverage = self.yesterday + timedelta(days=1), self.coverage
        current = self.reporting_year(today)
        if coverage.first is None or coverage.last is None:
            return current
        first = self.reporting_year(current.local(coverage.first).date())
        last_day = current.local(max(coverage.last - 1, coverage.first)).date()
        last = self.reporting_year(today if coverage.is_open else min(last_day, today))
        if first.start >= last.start:
            return first
        earliest = self.reporting_year(date(last.last_day.year - MOST_YEARS_SHOWN + 2, 1, 1))
        return self.days(max(first.first_day, earliest.first_day), last.last_day)

    def years_of(self, period: Period) -> list[Period]:
        """A year or less is never split."""
        return period.years(self.terms.first_month) if period.is_longer_than_a_year else [period]

    def statement(self, period: Period, *, is_complete: bool = False) -> Statement:
        """It is priced by the approval in force on its first day. A faulty record refuses it."""
        self.selection.refuse_faults()
        design, incentive, is_approved = self._terms_on(period.first_day)
        selection = within(self.selection, period)
        annotations = {
            key: self.annotations[key]
            for key, record in self.annotated.items()
            if record.meets(period.start, period.end)
        }
        marked = {
            id(self.annotated[key]): each.applied_to(self.annotated[key])
            for key, each in annotations.items()
        }
        records = [marked.get(id(record), record) for record in selection.counted]
        records.sort(key=lambda record: record.start)
        demands, demand_notes = self._demands(period, design.capacity)
        statement = Statement(
            name=design.name,
            period=period,
            rating_mw=design.capacity,
            incentive=incentive,
            target_is_approved=is_approved,
            money=money_of(self.terms),
            records=records,
            claims={
                key: FiledClaim(
                    grounds=each.claim,
                    evidence_name=each.evidence_name,
                    evidence_sha256=each.evidence_sha256,
                )
                for key, each in annotations.items()
                if each.claim
            },
            citations={key: each.citation for key, each in annotations.items() if each.citation},
            demands=demands,
            simulated_pct=_simulated_years(json.dumps(design.document())),
            logs=[
                FiledLog(name=log.name, sha256=log.sha256) for log in self.logs if not log.is_typed
            ],
            notes=[
                *self.selection.notes(),
                *(f"{log.name}: {note}" for log in self.logs for note in log.notes),
                *demand_notes,
            ],
            coverage=replace(self.coverage, is_complete=is_complete),
            left_out=selection.dropped,
            tallies=tally_of(selection),
        )
        statement.warnings.extend(rating_warnings(design) + statement.achievement.warnings())
        statement.warnings.extend(date_order_warnings((log.name, log.notes) for log in self.logs))
        statement.warnings.extend(self._choices(selection, period))
        return statement

    def by_year(self, statement: Statement) -> list[tuple[Period, Statement]]:
        """Each reporting year, with the statement as the approval in force for it would have it."""
        approval_on = self.approvals.on
        priced = {approval_on(statement.period.first_day): statement}
        years = self.years_of(statement.period)
        for year in years:
            if (approval := approval_on(year.first_day)) not in priced:
                design, incentive, is_approved = self._terms_on(year.first_day)
                priced[approval] = replace(
                    statement,
                    rating_mw=design.capacity,
                    incentive=incentive,
                    target_is_approved=is_approved,
                    simulated_pct=_simulated_years(json.dumps(design.document())),
                )
        return [(year, priced[approval_on(year.first_day)]) for year in years]

    def _terms_on(self, day: date) -> tuple[Design, Incentive, bool]:
        if approval := self.approvals.on(day):
            return approval.submission.design(), approval.incentive, True
        return self.basis[0], Incentive.of(self.basis[0]), False

    def _choices(self, selection: Selection, period: Period) -> list[str]:
        """The readings and the developer's choices that decide which of its records count."""

        def meets(record: Record) -> bool:
            return record.meets(period.start, period.end)

        doubts = [doubt for doubt in selection.doubts if meets(doubt.first) or meets(doubt.second)]
        choices = doubt_warnings(replace(selection, doubts=doubts), OVERRULE_IDS)
        if self.terms.ids != Ids.AUTO:
            files = "all files" if self.terms.ids == Ids.SHARED else "each file"
            choices.append(f"The developer has said that one id is one outage in {files}.")
        if others := assets_in(filter(meets, selection.dropped.get(ANOTHER_ASSET, []))):
            more = f", and {len(others) - 10:,} more" if len(others) > 10 else ""
            choices.append(f"Left out as not this link: {', '.join(others[:10])}{more}.")
        return choices

    def _demands(self, period: Period, rating_mw: float) -> tuple[list[PowerSeries], list[str]]:
        parts, notes = [], []
        rows = Demand.objects.filter(
            project=self.project, start__lt=period.end, end__gt=period.start
        )
        for row in rows:
            whole = PowerSeries(np.array(row.values_mw, dtype=float), row.step_seconds, row.start)
            if part := whole.during(period.start, period.end):
                parts += part.pieces()
                notes += [
                    f"{row.name}: {n}" for n in (*row.notes, *demand_warnings(part, rating_mw))
                ]
        return parts, notes


@lru_cache(maxsize=32)
def _simulated_years(design_json: str) -> list[float]:
    """The distribution of the design's years, or nothing if it fails too often to simulate here."""
    design = Design.read(json.loads(design_json))
    failures = (
        Link.of(design, operations=design.operations).failures_a_lifetime(COMPARISON.years).sum()
    )
    lifetimes = min(COMPARISON.lifetimes, int(_MOST_COMPARISON_FAILURES / max(failures, 1)))
    try:
        settings = Settings.read(COMPARISON.document() | {"lifetimes": lifetimes})
        return list(Simulation.of(design, settings).run()["distribution_pct"])
    except InputError:
        return []
