"""A link's regime: its terms, its calendar, and what happened in each of its years."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from time import strptime
from typing import Annotated, NamedTuple, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from linktarget.engine.errors import InputError, Problem, quote
from linktarget.engine.schema import (
    FORMAT_VERSION,
    FormatVersion,
    Name,
    Percent,
    Schema,
    in_unit,
)
from linktarget.engine.settlement.formulae import share_of_year
from linktarget.engine.units import HOURS_PER_DAY

REGIME_YEARS = 25
_DAY = timedelta(days=1)
# Wide enough for any licence, and narrow enough to catch a slip in the year.
_FIRST_YEAR, _LAST_YEAR = 1990, 2150
_DATE_SPELLINGS = "%Y-%m-%d", "%d-%m-%Y", "%m-%d-%Y", "%d %b %Y", "%d %B %Y", "%d-%b-%Y"
# Energies that were worked out from a log may differ in their last digits.
_TOLERANCE_MWH = 1e-6
# A divisor this small is a slip, and a smaller one could overflow a result.
_SMALLEST_DIVISOR = 0.001


def _to_day(value: object) -> date:
    text, days = re.sub(r"[/.]", "-", str(value).strip()), set()
    for spelling in _DATE_SPELLINGS:
        with suppress(ValueError):
            days.add(date(*strptime(re.split(r"[T ](?=\d\d:)", text)[0], spelling)[:3]))
    # 01/04/2024 has two readings, so it is refused.
    if len(days) == 1 and _FIRST_YEAR <= min(days).year <= _LAST_YEAR:
        return min(days)
    raise ValueError(
        f"{quote(value)} is not one clear date from {_FIRST_YEAR} to {_LAST_YEAR}. "
        "Write it with the year first, as in 2021-03-31."
    )


def _one_or_five(years: int) -> int:
    if years not in (1, 5):
        raise ValueError("An assessment period is 5 years, or 1 for a project-financed link.")
    return years


Day = Annotated[date, BeforeValidator(_to_day)]
AssessmentYears = Annotated[int, in_unit("years"), AfterValidator(_one_or_five)]
Index = Annotated[float, Field(ge=_SMALLEST_DIVISOR), in_unit()]
Level = Annotated[float, Field(ge=0), in_unit()]
Signed = Annotated[float, in_unit()]
Energy = Annotated[float, Field(ge=0), in_unit("MWh")]
Target = Annotated[float, Field(ge=_SMALLEST_DIVISOR, le=100), in_unit("%")]


class RegimeYear(NamedTuple):
    """One of the 25 years. Its `factor` is 1, but in the first and the last."""

    number: int
    first_day: date
    last_day: date
    factor: float

    def holds(self, day: date) -> bool:
        return self.first_day <= day <= self.last_day

    def factor_from(self, day: date) -> float:
        """The factor of something that starts on this day: by its days in the year that it does."""
        if self.holds(day):
            return share_of_year(day, self.last_day)
        return self.factor if day < self.first_day else 0.0


class LevelChange(Schema):
    """What is added to the yearly cap and floor from a day on, in base prices."""

    start: Day = Field(alias="from")
    cap: Signed = 0
    floor: Signed = 0


class RegimeTerms(Schema):
    """What the regulator sets. The cap and the floor are a year's, in base prices."""

    regime_start: Day
    first_year_end: Day
    floor_start: Day | None = None
    assessment_years: AssessmentYears = 5
    discount_pct: Percent
    cap: Level
    floor: Level
    base_index: Index
    gb_share_pct: Percent = 100
    base_foreign_index: Index | None = None
    base_exchange_rate: Index | None = None
    level_changes: Annotated[tuple[LevelChange, ...], Field(max_length=100)] = ()

    @property
    def floor_from(self) -> date:
        return self.floor_start or self.regime_start

    @property
    def has_two_indices(self) -> bool:
        return self.base_foreign_index is not None and self.gb_share_pct < 100

    def calendar(self) -> list[RegimeYear]:
        """All 25 years. The last ends 25 years from the start, so it makes up for the first."""
        second = self.first_year_end + _DAY
        starts = [self.regime_start, *(_years_on(second, n) for n in range(REGIME_YEARS - 1))]
        starts.append(_years_on(self.regime_start, REGIME_YEARS))
        first = share_of_year(self.regime_start, self.first_year_end)
        factors = [first, *[1.0] * (REGIME_YEARS - 2), 2 - first]
        return [
            RegimeYear(at + 1, starts[at], starts[at + 1] - _DAY, factor)
            for at, factor in enumerate(factors)
        ]

    def base_levels(self, year: RegimeYear) -> tuple[float, float]:
        """The year's cap and floor in base prices, with its factor and the changes of level."""
        cap, floor = self.cap * year.factor, self.floor * year.factor_from(self.floor_from)
        for change in self.level_changes:
            cap += change.cap * year.factor_from(change.start)
            floor += change.floor * year.factor_from(max(change.start, self.floor_from))
        return cap, floor

    @model_validator(mode="after")
    def _check_terms(self) -> Self:
        if not 0 <= (self.first_year_end - self.regime_start).days < 729:
            message = f"The first year must end after {self.regime_start}, and within two years."
            raise InputError(Problem(f"{message} Check both dates.", ("first_year_end",)))
        if problems := list(self._term_problems()):
            raise InputError(problems)
        return self

    def _term_problems(self) -> Iterator[Problem]:
        start, end = self.regime_start, self.calendar()[-1].last_day
        outside = f"This is outside the regime. Give a day from {start} to {end}."
        if not start <= self.floor_from <= end:
            yield Problem(outside, ("floor_start",))
        if (self.base_foreign_index is None) != (self.base_exchange_rate is None):
            missing = "base_exchange_rate" if self.base_foreign_index else "base_foreign_index"
            yield Problem("A link that is indexed in two countries needs this. Add it.", (missing,))
        if self.floor > self.cap:
            message = f"The floor of {self.floor:,g} is above the cap of {self.cap:,g}. Check both."
            yield Problem(message, ("floor",))
            return
        for at, change in enumerate(self.level_changes):
            so_far = [each for each in self.level_changes if each.start <= change.start]
            cap = self.cap + sum(each.cap for each in so_far)
            floor = self.floor + sum(each.floor for each in so_far)
            if not start <= change.start <= end:
                yield Problem(outside, ("level_changes", at, "from"))
            elif not -1e-9 <= floor <= cap + 1e-9:
                yield Problem(
                    f"From {change.start} the floor would be {floor:,g} and the cap {cap:,g}. The "
                    "floor must be from 0 to the cap. Give what is added, and not the new level.",
                    ("level_changes", at, "floor"),
                )


class Year(Schema):
    """A year with no `outage_mwh` is a forecast. Allowed and exceptional energy are parts of it."""

    index: Index
    revenue: Signed
    outage_mwh: Energy | None = None
    allowed_mwh: Energy = 0
    exceptional_mwh: Energy = 0
    floor_outage_mwh: Energy | None = None
    floor_allowed_mwh: Energy = 0
    foreign_index: Index | None = None
    exchange_rate: Index | None = None
    within_period_adjustment: Signed = 0
    pass_through: Signed = 0
    target_pct: Target | None = None
    band_pct: Percent | None = None
    minimum_pct: Percent | None = None

    @property
    def floor_lost_mwh(self) -> float:
        """The outage that counts against the floor: from its start, and with no excuse."""
        outage_mwh, allowed_mwh = self.outage_mwh or 0.0, self.allowed_mwh
        if self.floor_outage_mwh is not None:
            outage_mwh, allowed_mwh = self.floor_outage_mwh, self.floor_allowed_mwh
        return max(outage_mwh - allowed_mwh - self.exceptional_mwh, 0.0)


class Regime(RegimeTerms):
    """Everything that a settlement rests on. Money has no unit."""

    format: FormatVersion = FORMAT_VERSION
    name: Name = "The link"
    capacity_mw: Annotated[float, Field(ge=_SMALLEST_DIVISOR), in_unit("MW")]
    target_pct: Target
    band_pct: Percent = 2
    minimum_pct: Percent = 80
    years: Annotated[tuple[Year, ...], Field(min_length=1)]

    @model_validator(mode="after")
    def _check_years(self) -> Self:
        if len(self.years) > REGIME_YEARS:
            message = f"A regime has {REGIME_YEARS} years. Remove year {REGIME_YEARS + 1}"
            raise InputError(Problem(f"{message} and any after it.", ("years", REGIME_YEARS)))
        problems = [
            Problem(message, ("years", at, key))
            for at, (year, dates) in enumerate(zip(self.years, self.calendar(), strict=False))
            for key, message in self._year_problems(year, dates)
        ]
        if problems:
            raise InputError(problems)
        return self

    def _year_problems(self, year: Year, dates: RegimeYear) -> Iterator[tuple[str, str]]:
        """Each key at fault, with what is wrong."""
        for key in ("foreign_index", "exchange_rate"):
            if self.has_two_indices and getattr(year, key) is None:
                yield key, "The link is indexed in two countries, so each year needs this. Add it."
            elif self.base_foreign_index is None and getattr(year, key) is not None:
                yield key, "Add base_foreign_index and base_exchange_rate at the top, or remove it."
        if year.outage_mwh is None:
            parts = ("allowed_mwh", "exceptional_mwh", "floor_outage_mwh", "floor_allowed_mwh")
            for key in filter(lambda key: getattr(year, key), parts):
                yield key, "This is a part of outage_mwh, which is missing. Add it, or remove this."
            return
        # One hour more, for a year that gains one as the clocks change.
        hours = max((dates.last_day - dates.first_day).days + 1, 366 * dates.factor) * HOURS_PER_DAY
        if year.outage_mwh > self.capacity_mw * (hours + 1):
            yield "outage_mwh", "This is more than the link can carry in the year. Give it in MWh."
        if (excused := year.allowed_mwh + year.exceptional_mwh) > year.outage_mwh + _TOLERANCE_MWH:
            yield (
                "allowed_mwh" if year.allowed_mwh > year.outage_mwh else "exceptional_mwh",
                f"allowed_mwh and exceptional_mwh add up to {excused:,.0f}, above the outage_mwh "
                f"of {year.outage_mwh:,.0f}. They are parts of it: lower them, or include them.",
            )
        if year.floor_outage_mwh is not None and not dates.holds(self.floor_from):
            yield "floor_outage_mwh", "This is only for the year that the floor starts. Remove it."
        elif (year.floor_outage_mwh or 0) > year.outage_mwh + _TOLERANCE_MWH:
            yield "floor_outage_mwh", "This is above outage_mwh, of which it is a part. Lower it."
        elif year.floor_allowed_mwh > (year.floor_outage_mwh or 0) + _TOLERANCE_MWH:
            yield "floor_allowed_mwh", "This is above floor_outage_mwh, of which it is a part."


def _years_on(day: date, years: int) -> date:
    """The same day so many years later. 29 February becomes 1 March where there is none."""
    return date(day.year + years, day.month, 1) + (day.day - 1) * _DAY
