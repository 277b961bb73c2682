"""A link's settlement as it stands today, and as a filed period froze it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Self

from django.http import Http404
from django.utils.timezone import localdate
from typing_extensions import TypedDict

from accounts.models import User
from capfloor.periods.filed import Filed
from capfloor.periods.lookup import current_filings, filed_periods
from capfloor.periods.models import FiledPeriod, Outcome, PeriodKind
from capfloor.settlement.outages import covering, outages_of
from capfloor.terms.models import LinkRegime
from linktarget.engine.errors import InputError
from linktarget.engine.settlement.regime import Regime, RegimeTerms, RegimeYear
from linktarget.engine.settlement.results import SettledPeriod, Settlement
from linktarget.engine.settlement.settling import settle_regime
from linktarget.engine.vocabulary import CapRule
from linktarget.formats.settlement.prices import average
from projects.lookup import get_project
from projects.models import Project
from targets.models import Submission
from targets.standing import LinkStanding, standing_of
from web.templatetags.ui import fixed, signed
from web.writes import Digest, Facts

SERIES = ("index", "foreign_index", "exchange_rate")


class Source(TypedDict):
    """A confirmed period of outturn, and the years of the regime that take outages from it."""

    period_id: int
    label: str
    record_hash: str
    rule: str
    target_pct: float
    cap_adjustment_pct: float | None
    years: list[int]


@dataclass(frozen=True)
class Worked:
    """A regime with its settlement. `gaps` say what each year still lacks to be filed."""

    regime: Regime
    settlement: Settlement
    currency: str
    sources: list[Source]
    gaps: dict[int, str] = field(default_factory=dict)

    @classmethod
    def of_filed(cls, filed: FiledPeriod) -> Self:
        record = filed.record
        regime = Regime.read(record["regime"])
        return cls(regime, record["settlement"], record["currency"], record["sources"])

    def differences(self) -> Iterator[str]:
        """Yield a sentence for each year that was confirmed on another rule or target."""
        for source in self.sources:
            for year in (self.settlement["years"][number - 1] for number in source["years"]):
                if source["rule"] != CapRule.RATIO or source["target_pct"] != year["target_pct"]:
                    yield (
                        f"{source['label']} was confirmed at "
                        f"{signed(source['cap_adjustment_pct'])}% on the {source['rule']}, "
                        f"against {fixed(source['target_pct'])}%. Year "
                        f"{year['number']} is settled at {signed(year['cap_adjustment_pct'])}% on "
                        f"the ratio, against {fixed(year['target_pct'])}%."
                    )

    def facts(self) -> Facts:
        """Return what someone who files a period sees."""
        periods = self.settlement["periods"]
        amounts = {f"Period {p['number']}’s GB amount": signed(p["gb_amount"]) for p in periods}
        return {**amounts, "What it rests on": Digest.of([self.regime.document(), self.currency])}


class PeriodState(NamedTuple):
    """An assessment period, with its filing if it has one, and else why it cannot be filed."""

    period: SettledPeriod
    filed: FiledPeriod | None
    obstacle: str


@dataclass(frozen=True)
class Books:
    """Everything of one link that its settlement reads. The regulator sees nothing else of it."""

    project: Project

    @classmethod
    def seen_by(cls, user: User, project_id: int) -> Self:
        """A company sees its own projects, and the regulator those that have been submitted."""
        if not user.organisation.is_regulator:
            return cls(get_project(user, project_id))
        if not Submission.objects.filter(project=project_id).exists():
            raise Http404
        return cls(Project.objects.get(pk=project_id))

    @cached_property
    def standing(self) -> LinkStanding:
        return standing_of(self.project)

    @property
    def name(self) -> str:
        """The name that was last filed, since the project's own is private."""
        return self.standing.filings[-1].name if self.standing.filings else self.project.name

    @cached_property
    def row(self) -> LinkRegime | None:
        return LinkRegime.objects.filter(project=self.project).select_related(*SERIES).first()

    @cached_property
    def terms(self) -> RegimeTerms | None:
        return RegimeTerms.read(self.row.terms) if self.row else None

    @cached_property
    def filings(self) -> list[FiledPeriod]:
        return current_filings(filed_periods(PeriodKind.SETTLEMENT).filter(project=self.project))

    def is_filed(self, year: RegimeYear) -> bool:
        """Return whether a waiting or confirmed settlement holds the year."""
        periods = (each.period for each in self.filings if each.status != Outcome.RETURNED)
        return any(period.first_day <= year.first_day <= period.last_day for period in periods)

    def facts(self) -> Facts:
        """Return what the forms for the terms and for the revenue show."""
        row = self.row or LinkRegime(terms={})
        series = [getattr(row, f"{name}_id") for name in SERIES]
        return {
            "The regime": Digest.of([row.terms, series]),
            "The currency": row.currency,
            "The revenue": Digest.of(row.revenues),
        }

    @cached_property
    def worked(self) -> Worked:
        """The settlement of each year that has a revenue. Raises if something is missing."""
        row, terms, latest = self.row, self.terms, self.standing.latest
        if row is None or terms is None:
            raise InputError("The regulator has not entered this link’s regime yet.")
        if latest is None:
            raise InputError("The link has no approved target yet, and a settlement needs one.")
        if not row.revenues:
            raise InputError("No revenue is entered yet. The developer enters each year’s.")
        capacity_mw = Submission.objects.get(pk=latest.submission_id).design().capacity
        outturns = filed_periods().filter(project=self.project, closure__outcome=Outcome.CONFIRMED)
        confirmed = [Filed(each) for each in outturns.order_by("start")]
        years: list[dict[str, Any]] = []
        sources: dict[int, Source] = {}
        gaps = {}
        for given, dates in zip(row.revenues, terms.calendar(), strict=False):
            periods = covering(confirmed, dates)
            indices, gap = _indices(row, dates)
            if gap or not periods:
                gaps[dates.number] = gap or f"No confirmed outturn covers all of {_named(dates)}."
            for filed in periods:
                sources.setdefault(filed.row.pk, _source(filed))["years"].append(dates.number)
            outages = periods and outages_of(periods, dates, terms.floor_from, capacity_mw)
            # A year that begins before the first approval applies is held to that approval.
            approval = self.standing.approval_on(dates.first_day) or self.standing.approval_on(
                min(each.start for each in self.standing.approvals)
            )
            names = "target_pct", "band_pct", "minimum_pct"
            years.append(
                given | indices | (outages or {}) | {n: getattr(approval, n) for n in names}
            )
        link = {"name": self.name, "capacity_mw": capacity_mw, "target_pct": latest.target_pct}
        regime = Regime.read(row.terms | link | {"years": years})
        return Worked(regime, settle_regime(regime), row.currency, list(sources.values()), gaps)

    def periods(self) -> list[PeriodState]:
        filings = {each.period.first_day.isoformat(): each for each in self.filings}
        found = []
        for period in self.worked.settlement["periods"]:
            numbers = range(period["first_year"], period["last_year"] + 1)
            obstacle = next(filter(None, map(self.worked.gaps.get, numbers)), "")
            if not period["is_complete"]:
                obstacle = f"Year {period['last_year'] + 1} has no revenue yet."
            found.append(PeriodState(period, filings.get(period["from"]), obstacle))
        return found

    def warnings(self) -> Iterator[str]:
        """Yield what is overdue, and where today's figures are not those that were filed."""
        for dates in self.worked.regime.calendar():
            if dates.last_day >= localdate():
                break
            if dates.number > len(self.worked.regime.years):
                yield f"Year {dates.number} ended on {dates.last_day}, and has no revenue yet."
                break
            if dates.number in self.worked.gaps:
                yield self.worked.gaps[dates.number]
        for _, filed, _ in self.periods():
            if filed and filed.status != Outcome.RETURNED:
                yield from self.changes_since(filed)

    def changes_since(self, filed: FiledPeriod) -> Iterator[str]:
        """Yield a warning if today's inputs no longer give a filed period's amount."""
        with suppress(InputError):  # The settlement's own page says what is missing.
            for period, own, _ in self.periods():
                if own == filed and abs((filed.gb_amount or 0) - period["gb_amount"]) > 1e-9:
                    yield (
                        f"Period {period['number']} was filed with a GB amount of "
                        f"{signed(filed.gb_amount, 3)}, which it keeps. Today’s terms, targets "
                        f"and indices give {signed(period['gb_amount'], 3)}."
                    )


def _named(year: RegimeYear) -> str:
    return f"year {year.number} ({year.first_day} to {year.last_day})"


def _indices(row: LinkRegime, year: RegimeYear) -> tuple[dict[str, float], str]:
    """The year's average of each series, and a sentence if any of its months has no value."""
    values, gap = {}, ""
    for key in SERIES:
        if series := getattr(row, key):
            if (found := average(series.values, year.first_day, year.last_day)) is None:
                raise InputError(
                    f"{series.name} has no value for the start of {_named(year)}. "
                    "The regulator adds it under Price indices."
                )
            values[key] = found.value
            if found.missing:
                gap = (
                    f"{series.name} has no value for {found.missing[0]}, in {_named(year)}, so the "
                    "last one stands in. The regulator adds it under Price indices."
                )
    return values, gap


def _source(filed: Filed) -> Source:
    return Source(
        period_id=filed.row.pk,
        label=str(filed.row.period),
        record_hash=filed.row.record_hash,
        rule=filed.statement.incentive.rule.value,
        target_pct=filed.row.target_pct,
        cap_adjustment_pct=filed.row.closure.result["cap_adjustment_pct"],
        years=[],
    )
