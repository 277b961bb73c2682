"""Columns of dates and times, as seconds since 1970 in UTC.

A column decides whether its dates are day first, and which of a clock change's two equal
times is meant.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from linktarget.engine.errors import quote
from linktarget.formats.tables.columns import EMPTY, Column
from linktarget.formats.tables.dates import (
    SECONDS_PER_DAY,
    Clock,
    Day,
    find_zone,
    read_clock,
    read_day,
    split_date_and_clock,
)
from linktarget.formats.tables.headers import header_note
from linktarget.formats.tables.sheet import Cell, cell_text

Seconds = NDArray[np.int64]

_EPOCH = datetime.fromisoformat("1970-01-01")
_LIKE_A_ZONE = re.compile(r"^[A-Z]{2,4}T$|(?i:\blocal\b|(?<!date)(?<! and) time$|utc|gmt)")
_HOURS_AS_A_FLOAT = re.compile(r"[0-9]{3,4}\.0")
_DOTTED_CLOCK = re.compile(r"([1-9]|[0-2][0-9])\.[0-5][0-9]|0\.[0-5]0")

# Given a date that could be read both ways, and the order that the file shows if it shows one,
# it says whether the month comes first.
DateOrder = Callable[[str, bool | None], bool]
_DAYS_FROM_1900_TO_1904 = 1462
_STATED_ORDER = re.compile(r"\b((?P<month_first>mm?[-/.]dd?)|dd?[-/.]mm?)[-/.]yy", re.IGNORECASE)


@dataclass(frozen=True)
class Times:
    """`days` are the dates as written. `earlier` and `later` differ where a time came twice."""

    column: Column
    zone: tzinfo
    days: NDArray[np.datetime64]
    earlier: Seconds
    later: Seconds
    given: NDArray[np.bool_]
    has_clock: NDArray[np.bool_]
    has_offset: NDArray[np.bool_]

    def settled(self, *, each_once: bool = False) -> Seconds:
        """One instant for each cell, taking doubtful ones from the order of a sorted column.

        In a series each instant comes once, so an equal time also marks the step back.
        """
        instants = self.earlier.copy()
        doubtful = np.flatnonzero(self.earlier != self.later)
        if not doubtful.size:
            return instants
        steps = np.diff(self.earlier[self.given & (self.earlier == self.later)])
        rising, falling = bool((steps >= 0).all()), bool((steps <= 0).all())
        unsettled: list[int] = []
        nights = np.abs(np.diff(self.earlier[doubtful])) > SECONDS_PER_DAY
        for night in np.split(doubtful, np.flatnonzero(nights) + 1):
            in_time = night if rising else night[::-1]
            back = np.flatnonzero(np.diff(self.earlier[in_time]) < int(each_once))
            if (rising or falling) and back.size == 1:
                instants[in_time[back[0] + 1 :]] = self.later[in_time[back[0] + 1 :]]
            else:
                unsettled += night.tolist()
        self.column.refuse((index, self._twice(index)) for index in unsettled)
        return instants

    def _twice(self, index: int) -> str:
        first, second = (
            datetime.fromtimestamp(int(instants[index]), self.zone).isoformat(" ", "minutes")
            for instants in (self.earlier, self.later)
        )
        return (
            f"{quote(cell_text(self.column.cells[index]))} came twice in {self.zone}, because "
            f"the clocks went back. Write {first} or {second}."
        )


def date_texts(column: Column) -> list[str]:
    """Return a column's texts, with each bare serial of a 1904 workbook as others would have it."""
    if not column.table.sheet.is_from_1904:
        return column.texts()
    cells = [
        c + _DAYS_FROM_1900_TO_1904 if type(c) is float and 1e4 < c < 9e4 else c
        for c in column.cells
    ]
    return replace(column, cells=cells).texts()


def with_clock(dates: Column, clocks: Column) -> Column:
    """One column from a column of dates and a column of times of day."""
    cells: list[Cell] = []
    texts = clocks.texts()
    if any(_HOURS_AS_A_FLOAT.fullmatch(text) for text in set(texts)):
        texts = [text.removesuffix(".0") for text in texts]
    has_dotted_clocks = any(map(_DOTTED_CLOCK.fullmatch, set(texts)))
    # A spreadsheet keeps 0800 as 800, and 0030 as 30.
    has_four_figures = any(len(text) in (3, 4) and text.isdecimal() for text in set(texts))
    for day, clock in zip(date_texts(dates), texts, strict=True):
        if clock.startswith(("0.", "0,")) and clock[2:].isdecimal() and not has_dotted_clocks:
            seconds = round(float(clock.replace(",", ".")) * SECONDS_PER_DAY)
            clock = cell_text(timedelta(seconds=seconds))  # Excel's fraction of a day.
        elif has_four_figures and len(clock) <= 4 and clock.isdecimal():
            clock = f"{clock.zfill(4)[:2]}:{clock.zfill(4)[2:]}"
        only_day, own_clock = split_date_and_clock(day)
        if clock and own_clock.strip("0:"):
            only_day = day  # Two times of day: leave both, so that the cell is refused.
        cells.append(f"{only_day} {clock}" if clock else day)
    header = clocks.header if header_note(clocks.header) else dates.header
    return replace(
        dates, header=header, letters=f"{dates.letters} and {clocks.letters}", cells=cells
    )


def read_times(
    columns: Sequence[Column],
    zone: tzinfo = UTC,
    *,
    required: bool = True,
    back_seconds: int = 0,
    order: DateOrder | None = None,
) -> list[Times]:
    """The times in each column.

    Reads columns that share one order of day and month, such as a start and an end.

    A cell's own offset comes first, then a zone in its header or in another's, then `zone`. Each
    time is first set back by `back_seconds` on its own clock.
    """
    zone = next(filter(None, (find_zone(header_note(c.header)) for c in columns)), zone)
    parts = [_Parts.of(column) for column in columns]
    days = {text: read_day(text) for each in parts for text in each.days} | {"": Day(0, 0)}
    for each in parts:
        unreadable = each.by_day([days[t] is None or (required and not t) for t in each.days])
        unreadable |= each.by_clock([clock is None for clock in each.clocks])
        faulty = np.flatnonzero(unreadable).tolist()
        each.column.refuse((index, _unreadable(each.column.cells[index])) for index in faulty)
    day_numbers = _in_proven_order({text: day for text, day in days.items() if day}, parts, order)
    return [_times(each, day_numbers, zone, back_seconds) for each in parts]


@dataclass(frozen=True)
class _Parts:
    """A column's different dates and times of day, so that each is read once."""

    column: Column
    days: list[str]
    clocks: list[Clock | None]
    has_clock: list[bool]
    day_of_cell: NDArray[np.intp]
    clock_of_cell: NDArray[np.intp]

    @classmethod
    def of(cls, column: Column) -> Self:
        texts = date_texts(column)
        if _all_split_at_ten(texts):
            days, day_of_cell = _factorise([text[:10] for text in texts])
            clocks, clock_of_cell = _factorise([text[11:] for text in texts])
        else:
            different, text_of_cell = _factorise(texts)
            pairs = list(map(split_date_and_clock, different))
            days, day_of_text = _factorise([day for day, _ in pairs])
            clocks, clock_of_text = _factorise([clock for _, clock in pairs])
            day_of_cell, clock_of_cell = day_of_text[text_of_cell], clock_of_text[text_of_cell]
        read = [read_clock(text) if text else Clock(0) for text in clocks]
        return cls(column, days, read, list(map(bool, clocks)), day_of_cell, clock_of_cell)

    def by_day(self, values: Sequence[int], kind: type = np.bool_) -> NDArray[Any]:
        return np.array(values, dtype=kind)[self.day_of_cell]

    def by_clock(self, values: Sequence[int], kind: type = np.bool_) -> NDArray[Any]:
        return np.array(values, dtype=kind)[self.clock_of_cell]


def _all_split_at_ten(texts: list[str]) -> bool:
    """Whether every text has ten characters of date and then a clock, as most long files do."""
    return {text[10:14:3] for text in texts} <= {" :", "T:"}


def _factorise(texts: list[str]) -> tuple[list[str], NDArray[np.intp]]:
    """The different texts, and which of them each text is."""
    codes = {text: code for code, text in enumerate(dict.fromkeys(texts))}
    return list(codes), np.fromiter(map(codes.__getitem__, texts), np.intp, len(texts))


def _times(
    parts: _Parts, day_numbers: dict[str, int], default_zone: tzinfo, back_seconds: int
) -> Times:
    column, clocks = parts.column, [clock or Clock(0) for clock in parts.clocks]
    zone = find_zone(header_note(column.header)) or default_zone
    given = parts.by_day([text != "" and text in day_numbers for text in parts.days])
    given &= parts.by_clock([clock is not None for clock in parts.clocks])
    has_offset = parts.by_clock([clock.offset_seconds is not None for clock in clocks])
    days = parts.by_day([day_numbers.get(text, 0) for text in parts.days], np.int64)
    seconds = parts.by_clock([clock.seconds - back_seconds for clock in clocks], np.int64)
    offsets = parts.by_clock([clock.offset_seconds or 0 for clock in clocks], np.int64)
    earlier = (days * SECONDS_PER_DAY + seconds - offsets) * given
    days -= seconds < 0
    later = earlier.copy()
    local = given & ~has_offset
    if local.any() and _is_unknown_zone(stated := header_note(column.header)):
        column.note(f"{quote(stated)} names no known time zone, so times were read in {zone}.")
    earlier[local], later[local] = from_local(earlier[local], zone)
    skipped = f"never came in {zone}, because the clocks went forward. Check the time zone."
    column.refuse(
        (index, f"{quote(cell_text(column.cells[index]))} {skipped}")
        for index in np.flatnonzero(earlier > later).tolist()
    )
    dates, has_clock = days.astype("datetime64[D]"), parts.by_clock(parts.has_clock)
    return Times(column, zone, dates, earlier, later, given, has_clock, has_offset)


def _is_unknown_zone(header_words: str) -> bool:
    return bool(_LIKE_A_ZONE.search(header_words)) and find_zone(header_words) is None


def from_local(local: Seconds, zone: tzinfo) -> tuple[Seconds, Seconds]:
    """The first and second instants that a zone's clocks showed each time.

    They are equal for most times, and the wrong way round for a time that was skipped.
    """

    def offset(seconds: int, fold: int = 0) -> int:
        shown = (_EPOCH + timedelta(seconds=seconds)).replace(fold=fold)
        return int((zone.utcoffset(shown) or timedelta()).total_seconds())

    if (fixed := zone.utcoffset(None)) is not None:
        return local - int(fixed.total_seconds()), local - int(fixed.total_seconds())
    days, day_of = np.unique(local // SECONDS_PER_DAY, return_inverse=True)
    midnights = (days * SECONDS_PER_DAY).tolist()
    at_start = np.array([offset(midnight) for midnight in midnights], dtype=np.int64)
    at_end = np.array([offset(m + SECONDS_PER_DAY - 1, 1) for m in midnights], dtype=np.int64)
    first = local - at_start[day_of]
    second = first.copy()
    for index in np.flatnonzero((at_start != at_end)[day_of]).tolist():
        seconds = int(local[index])
        first[index], second[index] = seconds - offset(seconds), seconds - offset(seconds, 1)
    return first, second


def _unreadable(cell: Cell) -> str:
    text = cell_text(cell)
    return f"{quote(text)} is not a date and time. Write it as 2024-03-31 14:30." if text else EMPTY


def _in_proven_order(
    days: dict[str, Day], parts: Sequence[_Parts], order: DateOrder | None
) -> dict[str, int]:
    only_day_first = {text for text, day in days.items() if day.month_first is None}
    only_month_first = {text for text, day in days.items() if day.day_first is None}
    if only_day_first and only_month_first:
        odd, usual = sorted((only_month_first, only_day_first), key=len)
        only_month_first = only_month_first & usual
        message = f"has its day and month the other way round from {quote(min(usual))}."
        for each in parts:
            each.column.refuse(
                (index, f"{quote(each.days[day])} {message} Write every date in one order.")
                for index, day in enumerate(each.day_of_cell.tolist())
                if each.days[day] in odd
            )
    note = parts[0].column.note
    stated = _STATED_ORDER.search(" ".join(each.column.header for each in parts))
    doubtful = [text for text, day in days.items() if day.day_first != day.month_first]
    shown = None
    if only_month_first or only_day_first:
        shown = bool(only_month_first)
    elif stated:
        shown = bool(stated["month_first"])
    is_month_first = order(min(doubtful), shown) if order and doubtful else bool(shown)
    if shown and doubtful:
        evidence = (
            f"{quote(min(only_month_first))} shows" if only_month_first else "the header says"
        )
        note(f"dates were read month first, as {evidence}.")
    elif shown is None and doubtful and not order:
        note("dates were read day first, as nothing in them shows otherwise.")
    return {text: day[is_month_first] or 0 for text, day in days.items()}


def read_instant(text: str, zone: tzinfo) -> int:
    """One typed date, with or without a time. With no column to decide, it is day first."""
    day_text, clock_text = split_date_and_clock(text.strip())
    day, clock = read_day(day_text), read_clock(clock_text) if clock_text else Clock(0)
    if day is None or clock is None:
        raise ValueError(_unreadable(text))
    if day.day_first is None:  # Read month first, it would be at odds with the date beside it.
        raise ValueError(f"{quote(text)} has its month first. Write it as 2024-03-31 14:30.")
    local = day.day_first * SECONDS_PER_DAY + clock.seconds
    if clock.offset_seconds is not None:
        return local - clock.offset_seconds
    (first,), (second,) = from_local(np.array([local]), zone)
    if first != second:
        raise ValueError(
            f"The clocks of {zone} skip or repeat {quote(text)}. Add its offset, such as +01:00."
        )
    return int(first)
