"""The reporting year under way: the hours that it has to spare, and what one more outage costs."""

import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from typing import NamedTuple, cast

from django.core.cache import cache
from django.db.models import Max

from accounts.models import AuditEvent
from capfloor.logs.models import OutageLog
from capfloor.outturn.ledger import Ledger
from capfloor.outturn.statement import Statement
from capfloor.terms.lookup import regime_cap
from capfloor.terms.money import Money
from linktarget.engine import __version__
from linktarget.engine.errors import InputError
from linktarget.engine.outturn.indices import licence_hours
from linktarget.engine.outturn.periods import Period
from linktarget.engine.outturn.records import Basis, Record
from linktarget.engine.outturn.timeline import Timeline
from linktarget.engine.series import SECONDS_PER_HOUR
from linktarget.formats.charts import hours_chart
from linktarget.formats.outturn_report import LEVELS
from linktarget.formats.report import Plotly
from projects.models import Project
from targets.standing import LinkStanding
from web.writes import Digest

# While the link is out, the portfolio's figures may be this old.
_STALE_SECONDS = 600


@dataclass(frozen=True)
class Outlook:
    """How a year ends if it loses only what is lost and booked. Hours are equivalent ones."""

    year: str
    lost_hours: float
    booked_hours: float
    # Before the band's upper edge, the target, the band's lower edge and the minimum.
    hours_to_spare: dict[str, float]
    target_pct: float
    target_is_approved: bool
    availability_pct: float
    cap_adjustment_pct: float
    floor_condition_met: bool
    # Whether any record falls in the year. With none, its figures rest on nothing.
    has_records: bool

    @classmethod
    def of(cls, statement: Statement) -> "Outlook":
        period, incentive, result = statement.period, statement.incentive, statement.result()
        lost_hours = result.outturn.lost_hours if result.outturn else 0.0
        hours = licence_hours(period, incentive)
        availability_pct = 100 - 100 * (lost_hours + result.booked_hours) / hours
        to_spare = incentive.hours_to_spare(period_hours=hours, lost_hours=lost_hours)
        return cls(
            str(period),
            lost_hours,
            result.booked_hours,
            cast(dict[str, float], to_spare),
            incentive.target_pct,
            statement.target_is_approved,
            availability_pct,
            incentive.cap_adjustment_pct(availability_pct),
            incentive.floor_condition_met(availability_pct),
            bool(statement.records),
        )

    @property
    def levels(self) -> list["Level"]:
        return [
            Level(LEVELS[key], left + self.lost_hours, left, left - self.booked_hours)
            for key, left in self.hours_to_spare.items()
        ]


class Level(NamedTuple):
    """A level above 100% has a negative allowance: no year can reach it."""

    label: str
    allowance_hours: float
    spare_hours: float
    after_booked_hours: float


class Trial(NamedTuple):
    """What one more outage does to a year. `cost` is what it takes off any stated cap."""

    before: Outlook
    after: Outlook
    cost: float | None


def current_statement(ledger: Ledger) -> Statement:
    """Return the year under way. Its claims are not decided, so every outage counts."""
    return _statement_of(ledger, ledger.reporting_year(ledger.yesterday + timedelta(days=1)))


def _statement_of(ledger: Ledger, year: Period) -> Statement:
    """Where the project states no cap, its regime's prices the year."""
    statement = ledger.outages_in(year)
    if statement.money.cap is None and (known := regime_cap(ledger.project.pk)):
        return replace(statement, money=Money(known[0], currency=known[1]))
    return statement


def chart_of(statement: Statement, outlook: Outlook) -> Plotly:
    now, period = statement.achievement.now, statement.period
    booked = (record for record in statement.records if record.end is not None)
    so_far = (
        record._replace(steps=tuple((start, end or now, mw) for start, end, mw in record.steps))
        for record in statement.records
        if record.end is None and record.steps[-1][0] < now
    )
    timeline = Timeline.of([*booked, *so_far], statement.rating_mw, period)
    allowances = {level.label: level.allowance_hours for level in outlook.levels}
    return hours_chart(timeline, period, now, allowances)


def try_outage(ledger: Ledger, *, first_day: date, days: float, lost_pct: float) -> Iterator[Trial]:
    """Yield what an outage from the start of `first_day` does to each year that it touches."""
    start = ledger.days(first_day, first_day).start
    end = start + round(days * 24 * SECONDS_PER_HOUR)
    outage = Record(((start, end, lost_pct),), Basis.UNAVAILABLE_PCT, forced=False)
    year = ledger.reporting_year(first_day)
    while year.start < end:
        statement = _statement_of(ledger, year)
        before = Outlook.of(statement)
        after = Outlook.of(replace(statement, records=[*statement.records, outage]))
        fall_pct = before.cap_adjustment_pct - after.cap_adjustment_pct
        yield Trial(before, after, statement.money.of_cap(fall_pct))
        year = ledger.reporting_year(year.last_day + timedelta(days=1))


def last_logged_at(ledger: Ledger) -> datetime | None:
    return max((log.created_at for log in ledger.logs), default=None)


def outlooks_of(standings: Mapping[int, LinkStanding]) -> dict[int, Outlook]:
    """Return the current year of each of these projects that has usable logs, by project id.

    The caller decides who may see them. Reading logs is slow, so each is kept until its project
    or its approvals change, or until its next outage begins.
    """
    logged = OutageLog.objects.filter(project__in=list(standings)).values("project")
    scopes = dict(Project.objects.filter(pk__in=logged).values_list("pk", "scope"))
    if not scopes:
        return {}
    events = AuditEvent.objects.filter(scope__in=scopes.values()).order_by().values_list("scope")
    changed = {scope: at for scope, *at in events.annotate(Max("sequence"), Max("at"))}
    kept = cache.get_many([f"this-year:{pk}" for pk in scopes])
    found = {}
    for pk, scope in scopes.items():
        version = Digest.of([__version__, changed.get(scope), standings[pk].approvals])
        kept_version, outlook = kept.get(f"this-year:{pk}", ("", None))
        if kept_version != version:
            outlook, seconds = None, _STALE_SECONDS
            with suppress(InputError):  # A faulty record. The link's own page says which.
                statement = current_statement(Ledger(Project.objects.get(pk=pk)))
                outlook, seconds = Outlook.of(statement), _seconds_unchanged(statement)
            cache.set(f"this-year:{pk}", (str(version), outlook), seconds)
        if outlook:
            found[pk] = outlook
    return found


def _seconds_unchanged(statement: Statement) -> int:
    now = int(time.time())
    starts = [record.start for record in statement.records if record.stop > now]
    until = max(min(starts, default=statement.period.end), now + _STALE_SECONDS)
    return min(until, statement.period.end) - now
