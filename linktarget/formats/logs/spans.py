"""When each row's outage starts and ends, from whichever columns its log has for that."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, tzinfo
from functools import partial

from linktarget.engine.errors import quote
from linktarget.engine.questions import Grounds, Question, question_id
from linktarget.formats.logs.durations import with_durations
from linktarget.formats.logs.log import read_spans
from linktarget.formats.logs.plan import DATE_ORDER, Reader, cells_of, sentence_start
from linktarget.formats.logs.words import ENDED
from linktarget.formats.tables import Column, Table
from linktarget.formats.tables.dates import (
    find_zone,
    read_clock,
    read_day,
    read_zone,
    split_date_and_clock,
)
from linktarget.formats.tables.headers import squeeze
from linktarget.formats.tables.sheet import cell_text
from linktarget.formats.tables.times import date_texts, with_clock

_RANGE = re.compile(r"(.+?) (?:-|–|to) (.+?)(?: ?\(([^()]+)\))?")
_OFFSET = re.compile(r"(utc|gmt)? ?[-+][0-9:]+")
_INCLUSIVE = re.compile(r"\bincl(usive|uded)?\b", re.IGNORECASE)


def read_table_spans(
    table: Table, zone: tzinfo, withdrawn: Sequence[str], reader: Reader
) -> tuple[list[int], list[int | None], str]:
    """Each row's start and end, and the zone that they were read in."""
    zones, is_overnight = table["time_zone"], []
    if "period" in table:
        first, last, stated = _split_range(table["period"])
        zones = zones if "time_zone" in table else stated
    else:
        first, last = (_as_it_happened(table, key) for key in ("start", "end"))
        last = _to_the_days_end(last) if _takes_the_last_day(table, first, last, reader) else last
        is_overnight = _are_clocks(table, "end")
    names = {text.casefold() for text in set(zones.texts()) if text}
    if len(names) > 1 and all(_OFFSET.fullmatch(name) or name in {"utc", "z"} for name in names):
        first, last = _with_offsets(first, zones), _with_offsets(last, zones)
    elif names:
        zone = find_zone("/".join(names)) or _one_zone(zones) or zone
    order = partial(_is_month_first, table, reader) if reader.may_guess else None
    starts, ends, time_zone = read_spans(
        first, last, zone, withdrawn, order=order, may_pass_midnight=is_overnight
    )
    ends = with_durations(table, starts, ends, last, reader)
    if "status" in table and None in ends:
        table["status"].refuse(
            (index, f"The outage is {quote(status)}, but has no end. Add it, or mend the status.")
            for index, status in enumerate(table["status"].texts())
            if ends[index] is None and squeeze(status) in ENDED
        )
    return starts, ends, time_zone


def _is_month_first(table: Table, reader: Reader, example: str, shown: bool | None) -> bool:
    choices = {"day-first": "The day comes first", "month-first": "The month comes first"}
    question = Question(
        DATE_ORDER,
        f"Nothing shows whether the day or the month comes first in {quote(example)}.",
        choices,
        "day-first",
        "The order of dates",
        cells_of(table, range(len(table))),
        ["month-first"],
        only_if_it_matters=True,
    )
    if shown is not None:
        reader.record(question.decided("month-first" if shown else "day-first", Grounds.KNOWN))
        return shown
    # Another table of the same file may have shown it.
    if (decided := reader.decisions.get(DATE_ORDER)) and decided.grounds is Grounds.KNOWN:
        return decided.choice == "month-first"
    return reader.ask(question) == "month-first"


def _takes_the_last_day(table: Table, starts: Column, ends: Column, reader: Reader) -> bool:
    """Ends with no time of day may be the last day out, or the first day back."""
    if _INCLUSIVE.search(ends.header):
        return True
    dated = [cell for cell in ends.cells[:1000] if cell_text(cell)[:1].isalnum()]
    has_clock = (type(c) is datetime or split_date_and_clock(cell_text(c))[1] for c in dated)
    if not (dated and reader.may_guess) or any(has_clock):
        return False
    takes_no_time = any(a and a == b for a, b in zip(starts.cells, ends.cells, strict=True))
    choices = {"begins": "As that day begins", "ends": "As that day ends"}
    question = Question(
        question_id("day", ends.header),
        f"The dates under {quote(ends.header)} have no times. When does an outage end?",
        choices,
        "ends" if takes_no_time else "begins",
        "An end with no time",
        cells_of(table, range(len(table))),
        ["begins" if takes_no_time else "ends"],
        only_if_it_matters=True,
    )
    return reader.ask(question) == "ends"


def _are_clocks(table: Table, key: str) -> list[bool]:
    """Whether each row gives only a time of day, where the table has no date of its own for it."""
    names = [name for name in (key, f"{key}_date", f"{key}_time") if name in table]
    has_date = "date" in table or (names == [f"{key}_time"] and "start_date" in table)
    return table[names[0]].convert(_is_clock) if len(names) == 1 and has_date else []


def _is_clock(text: str) -> bool:
    return text[:1].isdigit() and read_day(split_date_and_clock(text)[0]) is None


def _split_range(column: Column) -> list[Column]:
    """ENTSO-E writes "04.03.2024 07:00 - 15.03.2024 17:00 (CET)"."""

    def split(text: str) -> tuple[str, str, str]:
        if found := _RANGE.fullmatch(text):
            return found[1], found[2], found[3] or ""
        raise ValueError(
            f"{quote(text)} is not a period. Write 2024-03-31 14:30 - 2024-04-02 08:00."
        )

    parts = column.convert(split, ("", "", ""))
    return [replace(column, cells=[part[at] for part in parts]) for at in range(3)]


def _as_it_happened(table: Table, key: str) -> Column:
    """An actual time, where there is one beside the plain one, comes first."""
    plain, actual = _moment(table, key), table[f"actual_{key}"]
    if not actual.letters:
        return plain
    cells = [
        own if cell_text(own) else other
        for own, other in zip(actual.cells, plain.cells, strict=True)
    ]
    return replace(plain, letters=f"{plain.letters} or {actual.letters}", cells=cells)


def _to_the_days_end(ends: Column) -> Column:
    """Where the header says so, an outage takes the whole of its last date."""

    def at_its_end(text: str) -> str:
        day, clock = split_date_and_clock(text)
        return f"{day} 24:00" if text and not clock and read_day(day) else text

    return replace(ends, cells=list(map(at_its_end, date_texts(ends))))


def _moment(table: Table, key: str) -> Column:
    names = [name for name in (key, f"{key}_date", f"{key}_time") if name in table] or [key]
    first, *others = (table[name] for name in names)
    if f"{key}_period" in table:
        dates = next(
            (table[k] for k in (names[0], "date", "start", "start_date") if k in table), first
        )
        clocks = table[f"{key}_period"].convert(partial(_half_hour, is_end=key == "end"), "")
        return with_clock(dates, replace(table[f"{key}_period"], cells=list(clocks)))
    if not others:
        if "date" in table:
            return _on_dates(table["date"], first)
        return _on_dates(table["start_date"], first) if names == ["end_time"] else first
    second = others[-1]
    if _holds_clocks(second):
        return with_clock(first, second)
    return with_clock(second, first) if _holds_clocks(first) or key not in table else first


def _half_hour(text: str, *, is_end: bool) -> str:
    if text and not (text.isdecimal() and 1 <= int(text) <= 48):
        raise ValueError(f"{quote(text)} is not a half hour from 1 to 48. Write its time instead.")
    hours, half = divmod(int(text or 1) - (not is_end), 2)
    return f"{hours}:{half * 30:02}" if text else ""


def with_dittos(table: Table, reader: Reader) -> Table:
    """Return the table with each empty date taken from the row above, which is a guess."""
    key = next((key for key in ("date", "start_date") if key in table), "")
    if not key or "" not in (cells := table[key].cells) or not cells[0]:
        return table
    clocks = (
        _are_clocks(table, "start") if key == "date" else list(map(bool, table["start_time"].cells))
    )
    if not (empty := [index for index, has in enumerate(clocks) if has and cells[index] == ""]):
        return table
    message = (
        f"{sentence_start(table.place(empty[0]))} has a time but no date. Is it the one above?"
    )
    shown = cells_of(table, [empty[0] - 1, *empty])
    choices = {"above": "An empty date is the one above"}
    reader.ask(Question("ditto", message, choices, "above", "An empty date", shown))
    rows, at = list(table.rows), table.fields[key][1]
    for index in empty:
        cells[index] = cells[index - 1]
        rows[index] = (*rows[index][:at], cells[index], *rows[index][at + 1 :])
    return replace(table, rows=rows)


def _on_dates(dates: Column, column: Column) -> Column:
    """A time of day alone falls on the row's date. Any other cell is left as it is."""
    is_clock = column.convert(_is_clock)
    if not (any(is_clock) and any(dates.cells)):
        return column
    dated = with_clock(dates, column)
    cells = zip(dated.cells, column.cells, is_clock, strict=True)
    return replace(dated, cells=[joined if fits else own for joined, own, fits in cells])


def _holds_clocks(column: Column) -> bool:
    text = next(filter(None, map(cell_text, column.cells)), "")
    return column.header.casefold().count("time") > 0 or (len(text) < 12 and bool(read_clock(text)))


def _with_offsets(times: Column, offsets: Column) -> Column:
    pairs = zip(times.texts(), offsets.texts(), strict=True)
    cells = [
        f"{time if ':' in time else f'{time} 00:00'} {offset}" if time[:1].isdigit() else time
        for time, offset in pairs
    ]
    return replace(times, cells=list(cells))


def _one_zone(column: Column) -> tzinfo | None:
    zones = column.convert(lambda text: read_zone(text) if text else None)
    first = next(filter(None, zones), None)
    message = f"This is not {first}, as above. Use one zone, or give each time its offset."
    column.refuse((index, message) for index, zone in enumerate(zones) if zone and zone != first)
    return first
