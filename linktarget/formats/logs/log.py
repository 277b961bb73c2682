"""A log as it was read, and the columns that the tabular kinds of log share."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import tzinfo
from typing import Self

import numpy as np

from linktarget.engine.errors import quote
from linktarget.engine.numbers import read_number
from linktarget.engine.outturn.records import LogKind, Record, describe
from linktarget.engine.outturn.selection import select
from linktarget.formats.logs.matching import Survey
from linktarget.formats.logs.plan import Plan, Rival
from linktarget.formats.logs.words import WITHDRAWN
from linktarget.formats.tables import Column, Table
from linktarget.formats.tables.dates import SECONDS_PER_DAY
from linktarget.formats.tables.headers import squeeze
from linktarget.formats.tables.sheet import cell_text
from linktarget.formats.tables.times import DateOrder, Times, read_times

__all__ = ["WITHDRAWN", "Log", "log_of", "read_spans", "revisions", "short_texts", "tidy_text"]

LONGEST_TEXT = 200

_REVISION_WORD = re.compile(r"^(revision|rev|version|ver|[rv](?=[. ]*[0-9]))[. ]*")
# What people write in place of the end of an outage that goes on.
_NO_END = {
    "ongoing",
    "open",
    "notended",
    "inprogress",
    "stillout",
    "na",
    "nat",
    "null",
    "none",
    "tbc",
    "tba",
    "tbd",
    "unknown",
}


@dataclass(frozen=True)
class Log:
    """`columns` says which column gave each field. `notes` say what was assumed or skipped.

    A table has a `survey` of its columns and words. `rivals` are what the likely answers to the
    `plan`'s questions make of it, for the questions in `weighed`. A log that `is_inherited` was
    stored by version 1.1 or earlier, so no guess may change its figures.
    """

    source: str
    kind: LogKind
    records: list[Record]
    time_zone: str
    columns: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    survey: Survey | None = None
    plan: Plan = field(default_factory=Plan)
    rivals: Sequence[Rival] = ()
    weighed: Collection[str] = ()
    is_inherited: bool = False

    def checked(self) -> Self:
        """The log itself, unless a record that counts in it has a fault."""
        if any(record.faults for record in self.records):
            select([self.records], rating_mw=0).refuse_faults()
        return self


def log_of(table: Table, kind: LogKind, records: list[Record], time_zone: str) -> Log:
    """The records as a log, with the column of each field and the notes on its reading."""
    columns = {
        key: table.headers[index] or table.column(index).label
        for key, (_, index) in table.fields.items()
    }
    notes = list(table.notes)
    if table.sheet.encoding == "cp1252":
        notes.append("The file is not UTF-8, so its letters were read as Windows-1252.")
    if unlinked := [record for record in records if record.revision and not record.reference]:
        notes.append(describe(unlinked, "with a revision but no id, so that none replaces another"))
    return Log(table.sheet.source, kind, records, time_zone, columns, notes)


def short_texts(column: Column) -> list[str]:
    """The column's texts, each tidied by `tidy_text`."""
    texts = column.texts()
    joined = "\0".join(texts)
    # Most columns are tidy already, and one look at them all is quicker than one at each.
    is_tidy = joined.isascii() and joined.replace("\0", "").isprintable() and "  " not in joined
    if is_tidy and joined.count("\0") < len(texts) and max(map(len, texts)) <= LONGEST_TEXT:
        return texts
    tidy = {text: tidy_text(text) for text in set(texts)}
    return [tidy[text] for text in texts]


def tidy_text(text: str) -> str:
    """One short line of printable characters."""
    line = " ".join(unicodedata.normalize("NFC", text).split())
    if len(line) > LONGEST_TEXT:
        line = f"{line[: LONGEST_TEXT - 1]}…"
    return line if line.isprintable() else "".join(filter(str.isprintable, line))


def revisions(column: Column) -> list[int]:
    """Each row's revision, written as 2, "Rev 2" or "B". An empty one is 0."""
    return column.convert(_read_revision, 0)


def _read_revision(text: str) -> int:
    if text in {"", "-"}:
        return 0
    mark = _REVISION_WORD.sub("", text.casefold())
    if len(mark) == 1 and "a" <= mark <= "z":
        return ord(mark) - ord("a") + 1
    with suppress(ValueError):
        if (number := read_number(mark)).is_integer() and 0 <= number < 1e15:
            return int(number)
    raise ValueError(f"{quote(text)} is not a revision. Write a whole number.")


def read_spans(
    starts: Column,
    ends: Column,
    zone: tzinfo,
    withdrawn: Sequence[str],
    *,
    order: DateOrder | None = None,
    may_pass_midnight: Sequence[bool] = (),
) -> tuple[list[int], list[int | None], str]:
    """Each row's start and end, and the zone that they were read in.

    A withdrawn row does not count, so its times need not make sense. An end that
    `may_pass_midnight` has only its start's date, and is on the next day if it is the earlier.
    """
    columns = [starts, _without_words(ends)]
    start, end = read_times(columns, zone, required=False, order=order)
    if (
        any(may_pass_midnight)
        and (is_next := may_pass_midnight & (end.later < start.earlier)).any()
    ):
        aside = [
            replace(
                each,
                table=Table(each.table.sheet, [], {}, [], list(each.table.row_numbers), faults={}),
            )
            for each in columns
        ]
        _, on = read_times(aside, zone, required=False, order=order, back_seconds=-SECONDS_PER_DAY)
        earlier, later = np.where(is_next, (on.earlier, on.later), (end.earlier, end.later))
        end = replace(end, earlier=earlier, later=later)
        ends.note("an end that is earlier than its start was taken to be on the next day.")
    counts = np.array([not word for word in withdrawn], dtype=bool)
    missing = np.flatnonzero(~start.given & counts).tolist()
    starts.refuse((index, "The outage has no start. Add it.") for index in missing)
    # An outage runs forwards, which can tell which of a clock change's two equal times is meant.
    is_second = end.given & (end.earlier < start.earlier)
    end = replace(end, earlier=np.where(is_second | ~counts, end.later, end.earlier))
    is_first = end.given & (start.later > end.later)
    start = replace(start, later=np.where(is_first | ~counts, start.earlier, start.later))
    first, last = start.settled(), end.settled()
    ends.refuse(
        (
            index,
            f"The end, {quote(cell_text(ends.cells[index]))}, is before the start, "
            f"{quote(cell_text(starts.cells[index]))}. Mend one of them.",
        )
        for index in np.flatnonzero(start.given & end.given & counts & (last < first)).tolist()
    )
    if order is None and end.given.any() and not end.has_clock.any():
        ends.note("the dates have no times, so each outage ends as its last date begins.")
    given_ends = zip(last.tolist(), end.given.tolist(), strict=True)
    return first.tolist(), [at if given else None for at, given in given_ends], _zones(start, end)


def _without_words(ends: Column) -> Column:
    """An end such as "ongoing", a dash or the year 9999 is no end."""
    texts = (cell for cell in ends.cells if type(cell) is str and not cell[:1].isdigit())
    far = {cell for cell in ends.cells if type(cell) is str and "9999" in cell[:10]}
    words = far | {
        text for text in set(texts) if squeeze(text) in _NO_END or text.strip() in {"-", "–"}
    }
    return replace(ends, cells=["" if c in words else c for c in ends.cells]) if words else ends


def _zones(*columns: Times) -> str:
    local = {str(times.zone) for times in columns if (times.given & ~times.has_offset).any()}
    if any(times.has_offset.any() for times in columns):
        return " or else ".join(["As each time states", *sorted(local)])
    return " and ".join(sorted(local)) or str(columns[0].zone)
