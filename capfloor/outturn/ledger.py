"""A project's outturn as it stands today: its logs, marks and claims, made into statements."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta, tzinfo
from functools import cached_property, lru_cache

import numpy as np
from django.utils import timezone

from capfloor.logs.lookup import logbook_of
from capfloor.logs.models import Demand, OutageLog
from capfloor.outturn.models import Annotation
from capfloor.outturn.statement import FiledClaim, FiledLog, Statement
from capfloor.terms.lookup import MOST_YEARS_SHOWN, money_of, terms_of
from capfloor.terms.models import Terms
from linktarget.engine.design import Design
from linktarget.engine.errors import InputError
from linktarget.engine.incentive import Incentive
from linktarget.engine.outturn.coverage import Coverage
from linktarget.engine.outturn.indices import demand_warnings
from linktarget.engine.outturn.periods import Period
from linktarget.engine.outturn.records import ANOTHER_ASSET, Record, Selection, assets_in, describe
from linktarget.engine.outturn.selection import select
from linktarget.engine.outturn.versions import Ids
from linktarget.engine.series import PowerSeries
from linktarget.engine.simulation.link import Link
from linktarget.engine.simulation.settings import Settings
from linktarget.engine.simulation.summary import Simulation
from linktarget.formats.outturn_report import reading_tables, tally_of
from linktarget.formats.tables.dates import read_zone
from linktarget.logbooks import Logbook
from linktarget.outturns import period_outturn, years_of
from projects.models import Project
from projects.storage import current_design
from targets.models import Submission
from targets.standing import Approval, LinkStanding, standing_of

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
    def standing(self) -> LinkStanding:
        return standing_of(self.project)

    @cached_property
    def _approved_designs(self) -> dict[int, Design]:
        return {}

    def _design_of(self, approval: Approval) -> Design:
        if (pk := approval.submission_id) not in self._approved_designs:
            self._approved_designs[pk] = Submission.objects.get(pk=pk).design()
        return self._approved_designs[pk]

    @cached_property
    def basis(self) -> tuple[Design, float | None]:
        """The latest design that was approved, with its target, or else today's design."""
        if approval := self.standing.latest:
            return self._design_of(approval), approval.target_pct
        return current_design(self.project), None

    @cached_property
    def logs(self) -> list[OutageLog]:
        stored = OutageLog.objects.filter(project=self.project)
        if self.pending is None:
            return list(stored)
        return [*stored.exclude(sha256=self.pending.sha256), self.pending]

    @cached_property
    def logbook(self) -> Logbook:
        return logbook_of(self.terms, self.logs, self.basis[0].capacity)

    @property
    def selection(self) -> Selection:
        return self.logbook.selection

    @property
    def coverage(self) -> Coverage:
        return self.logbook.coverage

    @cached_property
    def annotations(self) -> dict[str, Annotation]:
        """By the key that its outage has today, or the one that it had if it is stranded."""
        rows = Annotation.objects.filter(project=self.project).defer("evidence")
        found = {row.outage_key: row for row in rows}
        candidates = self._starting_with(found.values())
        counted = {record.key for record in candidates}
        for record in (each for each in candidates if each.key not in found):
            earlier = (key for key in self.earlier_keys(record) if key not in counted)
            if key := next((key for key in earlier if key in found), None):
                found[record.key] = found.pop(key)
        return found

    def earlier_keys(self, record: Record) -> list[str]:
        """Return the keys that an outage had while it had no end, or was cut at a year's end."""
        *steps, (start, end, amount) = record.steps
        year = self.reporting_year(datetime.fromtimestamp(start, self.zone).date())
        # A log that stops with its year may end an outage at midnight, 23:59 or 23:59:59.
        cuts = (cut for cut in (year.end, year.end - 60, year.end - 1) if cut < record.stop)
        ends = [None, *cuts] if end is not None else list(cuts)
        return [record._replace(steps=(*steps, (start, each, amount))).key for each in ends]

    def _starting_with(self, annotations: Iterable[Annotation]) -> list[Record]:
        starts = {annotation.outage_start for annotation in annotations}
        return [r for r in self.selection.counted if r.start in starts] if starts else []

    @cached_property
    def annotated(self) -> dict[str, Record]:
        candidates = self._starting_with(self.annotations.values())
        return {key: record for record in candidates if (key := record.key) in self.annotations}

    def has_stranded(self, period: Period) -> bool:
        """Return whether a mark or claim has lost an outage that reaches into `period`."""
        return any(period.start <= each.outage_start < period.end for each in self.stranded) or any(
            record.meets(period.start, period.end) for record in self._starting_with(self.stranded)
        )

    @property
    def stranded(self) -> list[Annotation]:
        """Marks and claims whose outage has since been revised or removed."""
        return [each for key, each in self.annotations.items() if key not in self.annotated]

    def outage(self, key: str) -> Record | None:
        """The counted record with this key, as its log has it."""
        return next((record for record in self.selection.counted if record.key == key), None)

    @property
    def zone(self) -> tzinfo:
        return read_zone(self.terms.time_zone)

    @property
    def yesterday(self) -> date:
        return timezone.now().astimezone(self.zone).date() - timedelta(days=1)

    def days(self, first_day: date, last_day: date) -> Period:
        return Period.of_days(first_day, last_day, self.zone)

    def reporting_year(self, day: date) -> Period:
        month = self.terms.first_month
        return Period.of_year(day.year - (day.month < month), self.zone, month)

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
        return years_of(period, self.terms.first_month)

    def statement(self, period: Period, *, is_complete: bool = False) -> Statement:
        """Return the period as the approval in force on its first day prices it.

        A faulty record refuses it.
        """
        design = self._terms_on(period.first_day)[0]
        demands, notes = self._demands(period, design.capacity)
        statement = self.outages_in(period, is_complete=is_complete)
        return replace(
            statement,
            demands=demands,
            simulated_pct=_simulated_years(json.dumps(design.document())),
            notes=[*statement.notes, *notes],
        )

    def outages_in(self, period: Period, *, is_complete: bool = False) -> Statement:
        """Return the period's statement without its demand or simulated years, which are slow."""
        design, incentive, is_approved = self._terms_on(period.first_day)
        marked = {
            key: self.annotations[key].applied_to(record)
            for key, record in self.annotated.items()
            if record.meets(period.start, period.end)
        }
        found = period_outturn(
            design,
            self.logbook,
            period,
            marked=[(self.annotated[key], record) for key, record in marked.items()],
            is_complete=is_complete,
            first_month=self.terms.first_month,
            how_to_overrule=OVERRULE_IDS,
        )
        annotations = {key: self.annotations[key] for key in marked}
        claims = {key: _filed_claim(each) for key, each in annotations.items() if each.claim}
        warnings = [*found.warnings, *self._choices(found.selection, period)]
        if idle := [key for key in claims if marked[key].limitation]:
            what = (
                "claimed and also a limitation, which counts for nothing, so the claim is left out"
            )
            warnings.append(describe([marked[key] for key in idle], what))
        return Statement(
            name=design.name,
            period=period,
            rating_mw=design.capacity,
            incentive=incentive,
            target_is_approved=is_approved,
            money=money_of(self.terms),
            records=found.selection.counted,
            claims={key: claim for key, claim in claims.items() if key not in idle},
            citations={key: each.citation for key, each in annotations.items() if each.citation},
            demands=[],
            simulated_pct=[],
            logs=[
                FiledLog(name=log.name, sha256=log.sha256) for log in self.logs if not log.is_typed
            ],
            notes=[*self.selection.notes(), *found.notes],
            coverage=found.achievement.coverage,
            left_out=found.selection.dropped,
            tallies=tally_of(found.selection),
            warnings=warnings,
            questions=found.questions,
            reading=reading_tables(found.answered, found.corrected, design.capacity, period.zone),
            provisional=found.provisional,
            flows=self.logbook.flows,
        )

    def by_year(self, statement: Statement) -> list[tuple[Period, Statement]]:
        """Each reporting year, with the statement as the approval in force for it would have it."""
        approval_on = self.standing.approval_on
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
        if approval := self.standing.approval_on(day):
            return self._design_of(approval), approval.incentive, True
        return self.basis[0], Incentive.of(self.basis[0]), False

    def _choices(self, selection: Selection, period: Period) -> list[str]:
        """The developer's choices that decide which of its records count."""

        def meets(record: Record) -> bool:
            return record.meets(period.start, period.end)

        choices = []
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


def _filed_claim(annotation: Annotation) -> FiledClaim:
    claim = FiledClaim(
        grounds=annotation.claim,
        evidence_name=annotation.evidence_name,
        evidence_sha256=annotation.evidence_sha256,
    )
    return claim | {"is_exceptional": True} if annotation.is_exceptional else claim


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
