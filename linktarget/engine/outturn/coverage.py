"""Step 5: whether the logs speak for a period. They are as silent on a good year as on none."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Self

from linktarget.engine.outturn.periods import Period
from linktarget.engine.outturn.records import Record


class Standing(StrEnum):
    """Only a covered period is priced."""

    COVERED = "covered"
    NOT_COVERED = "not covered"
    UNDER_WAY = "under way"
    NOT_BEGUN = "not begun"


@dataclass(frozen=True)
class Coverage:
    """From the start of the link's first counted record to the end of its last, if it has any.

    An outage with no end has its start in `last`, and `is_open`. `is_complete` is the user's word.
    """

    first: int | None = None
    last: int | None = None
    is_open: bool = False
    is_complete: bool = False

    @classmethod
    def of(cls, counted: Sequence[Record], *, is_complete: bool = False) -> Self:
        if not counted:
            return cls(is_complete=is_complete)
        starts, ends = [record.start for record in counted], [record.end for record in counted]
        last = max(max(starts), max(filter(None, ends), default=0))
        return cls(min(starts), last, None in ends, is_complete)

    def standing(self, period: Period, now: int) -> Standing:
        """A year is covered if a record falls in it, or records lie on both sides of it."""
        if now <= period.start:
            return Standing.NOT_BEGUN
        if now < period.end:
            return Standing.UNDER_WAY
        return Standing.NOT_COVERED if self.years_not_covered(period) else Standing.COVERED

    def years_not_covered(self, period: Period) -> list[Period]:
        if self.is_complete:
            return []
        is_long = period.is_longer_than_a_year
        years = period.years(period.first_day.month) if is_long else [period]
        return [year for year in years if not self.reaches(year)]

    def reaches(self, year: Period) -> bool:
        if self.first is None or self.last is None:
            return False
        return self.first < year.end and (self.is_open or self.last > year.start)

    def span(self, period: Period) -> str:
        """A sentence with the dates of the first and last record, by the period's clocks."""
        if self.first is None or self.last is None:
            return "The logs hold no record of the link that counts."
        first, last = (period.local(instant).date() for instant in (self.first, self.last))
        going_on = ", and an outage has no end" if self.is_open else ""
        return f"The link's records run from {first} to {last}{going_on}."

    def warnings(self, period: Period, now: int, how_to_declare: str) -> list[str]:
        """Why the period is not priced, or may be wrong, and what to do."""
        match self.standing(period, now):
            case Standing.NOT_BEGUN:
                return [f"{period} has not begun, so it has no figures. Check its dates."]
            case Standing.UNDER_WAY:
                years = period.years(period.first_day.month) if period.is_longer_than_a_year else []
                under_way = next((year for year in years if now < year.end), period)
                warnings = [
                    f"{under_way} has not ended, so it is not priced, and its figures are those to "
                    f"{period.local(now):%Y-%m-%d %H:%M}. Come back when it has."
                ]
            case _:
                warnings = []
        passed = Period(period.start, min(period.end, now), period.zone)
        if lacking := self.years_not_covered(passed):
            warnings.append(
                f"The logs do not cover {', '.join(map(str, lacking))}, so it is not priced. "
                f"{self.span(period)} Add the missing logs. If there was no outage, "
                f"{how_to_declare}."
            )
        return warnings
