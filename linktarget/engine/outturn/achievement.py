"""From the records that count to a period's figures and its account: steps 3 to 5."""

from collections.abc import Collection, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from linktarget.engine.incentive import HoursToSpare, Incentive
from linktarget.engine.outturn.capacity import Steps, link_capacity
from linktarget.engine.outturn.causes import hours_lost
from linktarget.engine.outturn.coverage import Coverage, Standing
from linktarget.engine.outturn.indices import Outturn, assess, licence_hours, record_warnings
from linktarget.engine.outturn.parts import part_warnings
from linktarget.engine.outturn.periods import Period
from linktarget.engine.outturn.records import OUTSIDE, Record, Selection
from linktarget.engine.outturn.timeline import Timeline
from linktarget.engine.series import SECONDS_PER_HOUR, PowerSeries


class AccountLine(NamedTuple):
    """A line of the account. A record that counts has equivalent hours, and no `left_out`."""

    record: Record
    left_out: str = ""
    hours: float = 0.0


@dataclass(frozen=True)
class Figures:
    """A period that has not begun has no `outturn`. `directions_pct` is each one's availability.

    `hours_to_spare` count what has been lost so far, and are None where the logs do not cover a
    period that has ended. `booked_hours` are what the outages logged for the rest of it will take.
    """

    period: Period
    outturn: Outturn | None
    _: KW_ONLY
    standing: Standing = Standing.COVERED
    directions_pct: dict[str, float] = field(default_factory=dict)
    hours_to_spare: HoursToSpare | None = None
    booked_hours: float = 0.0


def within(selection: Selection, period: Period) -> Selection:
    """The same selection, with the records that miss the period left out for that reason."""
    inside: list[Record] = []
    outside: list[Record] = []
    for record in selection.counted:
        (inside if record.meets(period.start, period.end) else outside).append(record)
    dropped = selection.dropped | ({OUTSIDE: outside} if outside else {})
    return Selection(inside, dropped, selection.doubts)


@dataclass(frozen=True, eq=False)
class Achievement:
    """What these counted records make of `period`, as far as it has passed by `now`.

    `exceptional` has the keys of the records that are exceptional events, which count against the
    cap and are excused for the floor. An allowed outage counts for neither, so it is left out of
    `records`.
    """

    records: Sequence[Record]
    rating_mw: float
    period: Period
    coverage: Coverage
    now: int
    exceptional: Collection[str] = ()

    @cached_property
    def passed(self) -> Period | None:
        return self._passed(self.period)

    def _passed(self, period: Period) -> Period | None:
        return replace(period, end=min(period.end, self.now)) if self.now > period.start else None

    @cached_property
    def _steps(self) -> Steps:
        return Steps.of(self.records, self.rating_mw, self.passed or self.period)

    @cached_property
    def timeline(self) -> Timeline:
        return Timeline.of_steps(self._steps)

    def timeline_of(self, period: Period) -> Timeline | None:
        """As much of the timeline as has passed in this part of the period."""
        return self.timeline.during(passed) if (passed := self._passed(period)) else None

    @cached_property
    def _directions(self) -> dict[str, Timeline]:
        timelines = {}
        for way in sorted({way for record in self.records for way in record.directions}):
            live = [
                not record.limitation and (not record.directions or way in record.directions)
                for record in self.records
            ]
            left_mw = link_capacity(self._steps, np.array(live)).available_mw
            timelines[way] = Timeline(self.rating_mw, self._steps.edges, left_mw, left_mw, left_mw)
        return timelines

    def figures(self, period: Period, incentive: Incentive, *demands: PowerSeries) -> Figures:
        """The figures of the period or of a year in it, priced only if ended and covered."""
        standing = self.coverage.standing(period, self.now)
        figures = Figures(period, None, standing=standing, booked_hours=self._booked_hours(period))
        if (passed := self._passed(period)) is None:
            return figures
        excused = self._exceptional_hours(passed)
        outturn = assess(self.timeline, passed, incentive, *demands, exceptional_hours=excused)
        if standing is not Standing.COVERED:
            outturn = replace(outturn, cap_adjustment_pct=None, floor_condition_met=None)
        ways = {way: timeline.during(passed) for way, timeline in self._directions.items()}
        each_pct = {
            way: 100 - own.unavailability_pct(own.available_mw) for way, own in ways.items()
        }
        to_spare = None
        if standing is not Standing.NOT_COVERED:
            to_spare = incentive.hours_to_spare(
                period_hours=licence_hours(period, incentive),
                lost_hours=outturn.lost_hours,
                exceptional_hours=excused,
            )
        return replace(figures, outturn=outturn, directions_pct=each_pct, hours_to_spare=to_spare)

    def _exceptional_hours(self, passed: Period) -> float:
        """The equivalent hours that only exceptional events explain."""
        if not self.exceptional:
            return 0.0
        others = [record for record in self.records if record.key not in self.exceptional]
        every, without = self.timeline.during(passed), Timeline.of(others, self.rating_mw, passed)
        return every.lost_hours(every.available_mw) - without.lost_hours(without.available_mw)

    def _booked_hours(self, period: Period) -> float:
        """An outage with no end has no known length, so it books nothing."""
        if self.now >= period.end:
            return 0.0
        rest = replace(period, start=max(period.start, self.now))
        booked = [record for record in self.records if (record.end or 0) > rest.start]
        timeline = Timeline.of(booked, self.rating_mw, rest)
        return timeline.lost_hours(timeline.available_mw)

    def entries(self) -> list[AccountLine]:
        """The counted records. Their hours add up to those lost, and the limitations' to theirs."""
        hours = hours_lost(self._steps).tolist() if self.passed else [0.0] * len(self.records)
        return [
            AccountLine(record, "", own) for record, own in zip(self.records, hours, strict=True)
        ]

    def warnings(self) -> list[str]:
        """What had to be assumed about the records."""
        records, rating_mw = self.records, self.rating_mw
        found = [*record_warnings(records, rating_mw), *part_warnings(records, rating_mw)]
        return found + self._capping_warnings() + self._silence_warnings()

    def _silence_warnings(self) -> list[str]:
        """A year between two logs is covered, but its own log may be the one that is missing."""
        period, coverage = self.period, self.coverage
        years = period.years(period.first_day.month) if period.is_longer_than_a_year else [period]
        silent = [
            str(year)
            for year in years
            if coverage.reaches(year)
            and not any(r.meets(year.start, year.end) for r in (*self.records[-1:], *self.records))
        ]
        if coverage.is_complete or not silent:
            return []
        return [
            f"No record falls in {', '.join(silent)}. It is priced as having no outage, since "
            "records lie on both sides of it. Check that no log is missing."
        ]

    def _capping_warnings(self) -> list[str]:
        if not any(record.part for record in self.records):
            return []
        is_capped, edges = self.timeline.is_capped, self.timeline.edges
        if is_capped is None or not is_capped.any():
            return []
        hours = np.diff(edges)[is_capped].sum() / SECONDS_PER_HOUR
        since = self.period.local(int(edges[is_capped.argmax()]))
        return [
            f"The parts' losses add up to more than the rating for {hours:,.4g} hours, first at "
            f"{since:%Y-%m-%d %H:%M}, and were capped at it. Check that no loss is in two parts."
        ]
