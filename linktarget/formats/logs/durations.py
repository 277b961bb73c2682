"""An outage's end from its duration, however a log writes that."""

import re
from dataclasses import replace
from datetime import time, timedelta

from linktarget.engine.errors import quote
from linktarget.engine.numbers import read_number
from linktarget.engine.questions import Question, question_id
from linktarget.formats.logs.plan import Reader, cells_of
from linktarget.formats.tables import Column, Table
from linktarget.formats.tables.headers import header_note, squeeze
from linktarget.formats.tables.sheet import cell_text

_UNIT_SECONDS = {
    **dict.fromkeys(("w", "week", "weeks"), 7 * 86_400),
    **dict.fromkeys(("d", "day", "days"), 86_400),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "hmm", "hhmm", "hhmmss", "hmmss"), 3600),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1),
}
_AMOUNT_OF_TIME = re.compile(r"([0-9][0-9.,]*) ?([a-z]+)[, ]*")
_CLOCK_DURATION = re.compile(r"([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))?")
_PATTERN = re.compile(r"(d+|h+|m+)([:.](h+|m+|s+))+")
_UNITS = {"hours": "Hours", "minutes": "Minutes", "days": "Days"}
_LONGEST_SECONDS = 50 * 366 * 86_400


def with_durations(
    table: Table, starts: list[int], ends: list[int | None], last: Column, reader: Reader
) -> list[int | None]:
    """A duration is time that passed, whatever the clocks did. It serves where no end is given."""
    key = next((k for k in ("duration", "duration_minutes", "duration_days") if k in table), None)
    if key is None:
        return ends
    column = table[key]
    rows = list(zip(column.cells, last.cells, strict=True))
    if any(cell_text(cell) and cell_text(end) for cell, end in rows):
        # It is worked out from the ends, so beside no end it is the time so far.
        return _checked(table, key, starts, ends, reader)
    column = replace(column, cells=[cell if cell_text(end) == "" else "" for cell, end in rows])
    has_ends = bool(last.letters) or any(last.cells)
    unit = _stated_unit(column, key)
    if unit is None and any(_are_bare(column)):
        question = Question(
            question_id("unit", column.header),
            f"The header {quote(column.header)} has no known unit. What are its figures in?",
            _UNITS,
            "hours",
            f"The unit of {quote(column.header)}",
            cells_of(table, range(len(table))),
            ["minutes", "days"],
            only_if_it_matters=True,
        )
        unit = _UNIT_SECONDS[reader.ask(question)]
    seconds = _durations_seconds(column, unit or 3600)
    if has_ends and any(seconds):
        column.note("it gave the end of each outage that has none.")
    return [
        end if own is None or (has_ends and not own) else start + own
        for start, end, own in zip(starts, ends, seconds, strict=True)
    ]


def _checked(
    table: Table, key: str, starts: list[int], ends: list[int | None], reader: Reader
) -> list[int | None]:
    """The ends, with a question about each that the row's own duration contradicts."""
    column = replace(table[key], table=replace(table, faults={}, notes=[]))
    stated = _stated_unit(column, key)

    def at_odds(unit: int) -> dict[int, int]:
        # A clock change adds or takes an hour, and whole days are rounded.
        leeway = max(3600, unit / 2) + 60
        rows = enumerate(zip(starts, ends, _durations_seconds(column, unit), strict=True))
        return {
            index: start + own
            for index, (start, end, own) in rows
            if start and end and own is not None and abs(end - start - own) > leeway
        }

    other_ends = min(map(at_odds, [stated] if stated else [3600, 60, 86_400]), key=len)
    question = Question(
        "duration",
        f"its duration, under {quote(column.header)}, is not the time from its start to its end. "
        "Which is right?",
        {"times": "The start and the end", "duration": "The start and the duration"},
        "times",
        "its duration and its times disagree",
        rivals=["duration"],
        only_if_it_matters=True,
    )
    for index, choice in reader.ask_rows(table, list(other_ends), question).items():
        ends[index] = other_ends[index] if choice == "duration" else ends[index]
    return ends


def _stated(column: Column) -> str:
    return header_note(column.header) or re.split(r"[\s_]+", column.header)[-1]


def _stated_unit(column: Column, key: str) -> int | None:
    pattern = _stated(column).casefold().replace(" ", "")
    unit = _UNIT_SECONDS.get(key.partition("_")[2] or squeeze(_stated(column)))
    return unit or (3600 if _PATTERN.fullmatch(pattern) else None)


def _are_bare(column: Column) -> list[bool]:
    return [
        not isinstance(cell, timedelta)
        and text[-1:].isdigit()
        and not re.search("[:a-df-z]", text.casefold())
        for cell, text in zip(column.cells, column.texts(), strict=True)
    ]


def _durations_seconds(column: Column, unit: int) -> list[int | None]:
    column = _in_headers_pattern(column, _stated(column).casefold().replace(" ", ""))
    texts, is_bare = column.texts(), _are_bare(column)
    bare = [cell if fits else "" for cell, fits in zip(column.cells, is_bare, strict=True)]
    numbers = replace(column, cells=bare).numbers(most=_LONGEST_SECONDS / unit)
    worded = ["" if fits else text for text, fits in zip(texts, is_bare, strict=True)]
    seconds = replace(column, cells=list(worded)).convert(read_duration)
    return [
        round(number * unit) if 0 <= number <= _LONGEST_SECONDS else own
        for number, own in zip(numbers.tolist(), seconds, strict=True)
    ]


def _in_headers_pattern(column: Column, pattern: str) -> Column:
    """Under "dd:hh:mm", "mm:ss" or "h.mm", each figure is put into words, such as "2d 3h"."""
    if not _PATTERN.fullmatch(pattern) or re.fullmatch("h+:m+(:s+)?", pattern):
        return column
    units = [group[0] for group in re.split("[:.]", pattern)]

    def in_words(text: str) -> str:
        if not re.fullmatch("[0-9:.,]+", text):
            return text
        figures = re.split("[:.,]", text)
        if ":" not in pattern + text and len(units) == 2 and len(figures) <= 2:
            # A spreadsheet keeps 1.30 as 1.3, and 2.00 as 2.
            figures = [figures[0], "".join(figures[1:]).ljust(2, "0")]
        if len(figures) != len(units) or not all(figures) or int(figures[-1]) >= 60:
            raise ValueError(f"{quote(text)} does not fit the header's {pattern}. Mend either.")
        return " ".join(figure + unit for figure, unit in zip(figures, units, strict=True))

    # A spreadsheet's own times are true, however they are shown.
    typed = ["" if isinstance(cell, time | timedelta) else cell for cell in column.cells]
    worded = zip(
        replace(column, cells=list(typed)).convert(in_words, ""), column.cells, strict=True
    )
    return replace(column, cells=[words or cell for words, cell in worded])


def read_duration(text: str) -> int | None:
    """From "36:30", "2 days 4 h", "PT36H" or, as pandas writes it, "2 days 04:00:00"."""
    rest = re.sub(r"^pt?(?=[0-9])|(?<=d)t(?=[0-9])", "", text.casefold())
    if squeeze(rest) in {"", "ongoing", "open", "tbc", "tbd", "na", "nat"}:
        return None
    seconds = 0.0
    while (found := _AMOUNT_OF_TIME.match(rest)) and found[2] in _UNIT_SECONDS:
        seconds += read_number(found[1]) * _UNIT_SECONDS[found[2]]
        rest = rest[found.end() :]
    if clock := _CLOCK_DURATION.fullmatch(rest):
        seconds += (
            int(clock[1]) * 3600 + int(clock[2]) * 60 + float((clock[3] or "0").replace(",", "."))
        )
    if (rest and not clock) or seconds > _LONGEST_SECONDS:
        raise ValueError(f"{quote(text)} is not a duration. Write it as 36.5 h, or as 36:30.")
    return round(seconds)
