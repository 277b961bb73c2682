"""A link's reporting years: those that are filed, and those that it still owes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

_DAY = timedelta(days=1)


class YearStatus(StrEnum):
    CONFIRMED = "confirmed"
    WAITING = "waiting"
    RETURNED = "returned"
    MISSING = "missing"


class Calendar(NamedTuple):
    """The day on which each reporting year starts."""

    month: int = 1
    day: int = 1

    @classmethod
    def starting(cls, day: date) -> "Calendar":
        return cls(day.month, day.day)

    def start_of(self, year: int) -> date:
        """In a common year, 29 February is 1 March."""
        return date(year, self.month, 1) + timedelta(days=self.day - 1)

    def year_of(self, day: date) -> int:
        return day.year - ((day.month, day.day) < self)


@lru_cache(maxsize=4096)
def _anniversary(day: date) -> date:
    return Calendar.starting(day).start_of(day.year + 1)


@dataclass(slots=True)
class Span:
    """From `start` up to, but not including, `end`. Its reporting year starts in `year`."""

    start: date
    end: date
    year: int

    @property
    def last_day(self) -> date:
        return self.end - _DAY

    @property
    def is_a_whole_year(self) -> bool:
        return self.end == _anniversary(self.start)

    @property
    def is_a_calendar_year(self) -> bool:
        return self.start == date(self.year, 1, 1) and self.is_a_whole_year

    def meets(self, start: date, end: date) -> bool:
        return self.start < end and self.end > start

    def __str__(self) -> str:
        if self.is_a_calendar_year:
            return str(self.year)
        first, last = self.start, self.last_day
        return f"{first.day} {first:%b %Y} to {last.day} {last:%b %Y}"


@dataclass(slots=True)
class Year(Span):
    """A filed period or a missing year. A confirmed one has the figures that were confirmed."""

    status: YearStatus
    target_pct: float | None = None
    availability_pct: float | None = None
    cap_adjustment_pct: float | None = None
    floor_condition_met: bool | None = None
    # In `currency`, for a whole year that stands and was filed with a cap.
    cap_adjustment: float | None = None
    cap: float | None = None
    currency: str = ""
    # Whether `target_pct` is the one that is approved for its first day, as things stand today.
    target_is_approved: bool = False
    period_id: int | None = None
    claims_waiting: int = 0
    # What the pages show, since it set the cap adjustment. `availability_pct` has the real hours.
    licence_availability_pct: float | None = None


def standing(oldest_first: Sequence[Year]) -> list[Year]:
    """By date, without the returned periods that have been filed again."""
    kept = [
        year
        for at, year in enumerate(oldest_first)
        if year.status is not YearStatus.RETURNED
        or not any(later.meets(year.start, year.end) for later in oldest_first[at + 1 :])
    ]
    return sorted(kept, key=lambda year: year.start)


def calendar_on(day: date, filed: Sequence[Year], stated: Calendar) -> Calendar:
    """That of the last whole year filed before the day, or else of the first after it.

    So the `stated` calendar, which the company can change at will, cannot hide a missing year.
    It counts where no whole year is filed, and after a short period that leads over to it.
    """
    if Calendar.starting(day) == stated and any(year.end == day for year in filed):
        return stated
    before = (year for year in reversed(filed) if year.start <= day)
    after = (year for year in filed if year.start > day)
    whole = next((year for year in (*before, *after) if year.is_a_whole_year), None)
    return Calendar.starting(whole.start) if whole else stated


def owed(
    filed: Sequence[Year], in_service: date, today: date, stated: Calendar
) -> tuple[list[Year], list[Span]]:
    """The ended years in service with nothing filed, and what is left of those partly filed."""
    missing: list[Year] = []
    unfiled: list[Span] = []
    for start, end in _gaps(filed, in_service):
        calendar = calendar_on(start, filed, stated)
        for year in range(calendar.year_of(start), calendar.year_of(today)):
            first, after = max(calendar.start_of(year), in_service), calendar.start_of(year + 1)
            if first >= end:
                break
            if start <= first and after <= end:
                missing.append(Year(first, after, year, YearStatus.MISSING))
            else:
                unfiled.append(Span(max(first, start), min(after, end), year))
    return missing, unfiled


def _gaps(filed: Sequence[Year], start: date) -> Iterator[tuple[date, date]]:
    for year in filed:
        if start < year.start:
            yield start, year.start
        start = max(start, year.end)
    yield start, date.max
