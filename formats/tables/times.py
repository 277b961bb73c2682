"""Columns of dates and times, as seconds since 1970 in UTC.

A column decides whether its dates are day first, and which of a clock change's two equal
times is meant.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta, tzinfo

import numpy as np
from numpy.typing import NDArray

from engine.errors import quote
from formats.tables.columns import EMPTY, Column
from formats.tables.dates import (
    SECONDS_PER_DAY,
    Clock,
    Day,
    find_zone,
    read_clock,
    read_day,
    split_date_and_clock,
)
from formats.tables.headers import header_note
from formats.tables.sheet import Cell, cell_text

Seconds = NDArray[np.int64]

_EPOCH = datetime.fromisoformat("1970-01-01")
_DOTTED_CLOCK = re.compile(r"([1-9]|[0-2][0-9])\.[0-5][0-9]|0\.[0-5]0")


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


def with_clock(dates: Column, clocks: Column) -> Column:
    """One column from a column of dates and a column of times of day."""
    cells: list[Cell] = []
    texts = clocks.texts()
    has_dotted_clocks = any(map(_DOTTED_CLOCK.fullmatch, set(texts)))
    for day, clock in zip(dates.texts(), texts, strict=True):
        if clock.startswith(("0.", "0,")) and clock[2:].isdecimal() and not has_dotted_clocks:
            seconds = round(float(clock.replace(",", ".")) * SECONDS_PER_DAY)
            clock = cell_text(timedelta(seconds=seconds))  # Excel's fraction of a day.
        only_day, own_clock = split_date_and_clock(day)
        if clock and own_clock.strip("0:"):
            only_day = day  # Two times of day: leave both, so that the cell is refused.
        cells.append(f"{only_day} {clock}" if clock else day)
    header = clocks.header if header_note(clocks.header) else dates.header
    return replace(
        dates, header=header, letters=f"{dates.letters} and {clocks.letters}", cells=cells
    )


def read_times(
    columns: Sequence[Column], zone: tzinfo = UTC, *, required: bool = True
) -> list[Times]:
    """Reads columns that share one order of day and month, such as a start and an end.

    A cell's own offset comes first, then a zone in the header, then `zone`.
    """
    parts = [[split_date_and_clock(text) for text in column.texts()] for column in columns]
    days = {text: read_day(text) for text in {day for cells in parts for day, _ in cells}}
    clocks = {text: read_clock(text) for text in {clock for cells in parts for _, clock in cells}}
    days[""], clocks[""] = Day(0, 0), Clock(0)
    for column, cells in zip(columns, parts, strict=True):
        column.refuse(
            (index, _unreadable(column.cells[index]))
            for index, (day, clock) in enumerate(cells)
            if days[day] is None or clocks[clock] is None or (required and not day)
        )
    day_numbers = _in_proven_order({t: d for t, d in days.items() if d}, columns, parts)
    seconds = {text: clock.seconds for text, clock in clocks.items() if clock}
    offsets = {t: c.offset_seconds for t, c in clocks.items() if c and c.offset_seconds is not None}

    results = []
    for column, cells in zip(columns, parts, strict=True):
        own_zone = find_zone(header_note(column.header)) or zone
        given = np.array([day != "" for day, _ in cells], dtype=bool)
        has_clock = np.array([clock != "" for _, clock in cells], dtype=bool)
        has_offset = np.array([clock in offsets for _, clock in cells], dtype=bool)
        dates = np.array([day_numbers[day] for day, _ in cells], dtype=np.int64)
        earlier = np.array([seconds[c] - offsets.get(c, 0) for _, c in cells], dtype=np.int64)
        earlier += dates * SECONDS_PER_DAY
        later = earlier.copy()
        local = given & ~has_offset
        earlier[local], later[local] = from_local(earlier[local], own_zone)
        skipped = f"never came in {own_zone}, because the clocks went forward. Check the time zone."
        column.refuse(
            (index, f"{quote(cell_text(column.cells[index]))} {skipped}")
            for index in np.flatnonzero(earlier > later).tolist()
        )
        written = dates.astype("datetime64[D]")
        results.append(
            Times(column, own_zone, written, earlier, later, given, has_clock, has_offset)
        )
    return results


def from_local(local: Seconds, zone: tzinfo) -> tuple[Seconds, Seconds]:
    """The first and second instants that a zone's clocks showed each time.

    They are equal for most times, and the wrong way round for a time that was skipped.
    """

    def offset(seconds: int, fold: int = 0) -> int:
        shown = (_EPOCH + timedelta(seconds=seconds)).replace(fold=fold)
        return int((zone.utcoffset(shown) or timedelta()).total_seconds())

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
    days: dict[str, Day], columns: Sequence[Column], parts: list[list[tuple[str, str]]]
) -> dict[str, int]:
    only_day_first = {text for text, day in days.items() if day.month_first is None}
    only_month_first = {text for text, day in days.items() if day.day_first is None}
    if only_day_first and only_month_first:
        odd, usual = sorted((only_month_first, only_day_first), key=len)
        message = f"has its day and month the other way round from {quote(min(usual))}."
        for column, cells in zip(columns, parts, strict=True):
            column.refuse(
                (index, f"{quote(day)} {message} Write every date in one order.")
                for index, (day, _) in enumerate(cells)
                if day in odd
            )
    if only_month_first:
        columns[0].note(f"dates were read month first, as {quote(min(only_month_first))} shows.")
    elif not only_day_first and any(day.day_first != day.month_first for day in days.values()):
        columns[0].note("dates were read day first, as nothing in them shows otherwise.")
    return {text: day[bool(only_month_first)] or 0 for text, day in days.items()}


def read_instant(text: str, zone: tzinfo) -> int:
    """One typed date, with or without a time. With no column to decide, it is day first."""
    day_text, clock_text = split_date_and_clock(text.strip())
    day, clock = read_day(day_text), read_clock(clock_text) if clock_text else Clock(0)
    if day is None or clock is None:
        raise ValueError(_unreadable(text))
    days = day.month_first if day.day_first is None else day.day_first
    local = (days or 0) * SECONDS_PER_DAY + clock.seconds
    if clock.offset_seconds is not None:
        return local - clock.offset_seconds
    (first,), (second,) = from_local(np.array([local]), zone)
    if first != second:
        raise ValueError(
            f"The clocks of {zone} skip or repeat {quote(text)}. Add its offset, such as +01:00."
        )
    return int(first)
