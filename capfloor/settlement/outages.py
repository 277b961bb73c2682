"""A link's confirmed outages, cut to the years of its regime."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from capfloor.periods.filed import Filed
from linktarget.engine.outturn.periods import Period
from linktarget.engine.outturn.timeline import Timeline
from linktarget.engine.settlement.regime import RegimeYear


class _Lost(NamedTuple):
    """Equivalent hours. The allowed and the exceptional ones are parts of the outage."""

    outage: float
    allowed: float
    exceptional: float


def covering(confirmed: Sequence[Filed], year: RegimeYear) -> list[Filed]:
    """Return those of the periods, which are by date, that cover the whole year, or else none."""
    found, day = [], year.first_day
    for filed in confirmed:
        period = filed.row.period
        if period.first_day <= day <= min(period.last_day, year.last_day):
            found.append(filed)
            day = period.last_day + timedelta(days=1)
    return found if day > year.last_day else []


def outages_of(
    periods: Sequence[Filed], year: RegimeYear, floor_from: date, capacity_mw: float
) -> dict[str, float]:
    """Return the year's energies, under the regime file's keys, from the periods that cover it."""
    whole = for_floor = _lost(periods, year.first_day, year.last_day)
    hours = {"outage_mwh": whole.outage, "allowed_mwh": whole.allowed}
    if year.first_day < floor_from <= year.last_day:
        for_floor = _lost(periods, floor_from, year.last_day)
        hours |= {"floor_outage_mwh": for_floor.outage, "floor_allowed_mwh": for_floor.allowed}
    hours["exceptional_mwh"] = for_floor.exceptional
    return {key: max(0.0, each) * capacity_mw for key, each in hours.items()}


def _lost(periods: Sequence[Filed], first_day: date, last_day: date) -> _Lost:
    every = unexcused = for_floor = 0.0
    for filed in periods:
        period = filed.row.period
        days = max(first_day, period.first_day), min(last_day, period.last_day)
        if days[0] <= days[1]:
            part = Period.of_days(*days, period.zone)
            every += _hours(filed, part, set())
            unexcused += _hours(filed, part, filed.accepted - filed.exceptional)
            for_floor += _hours(filed, part, filed.accepted)
    return _Lost(every, every - unexcused, unexcused - for_floor)


def _hours(filed: Filed, part: Period, left_out: set[str]) -> float:
    statement = filed.statement.decided(left_out, filed.refusals)
    timeline = Timeline.of(statement.records, statement.rating_mw, part)
    return timeline.lost_hours(timeline.available_mw)
