"""Checks of the logs against one another and themselves. Each asks about what it cannot settle."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, tzinfo
from heapq import heappop, heappush
from typing import Protocol

from linktarget.engine.outturn.coverage import Coverage
from linktarget.engine.outturn.periods import Period
from linktarget.engine.outturn.records import (
    CLOSED,
    OF_LOSS,
    OVERTAKEN,
    REPEAT,
    LogKind,
    Record,
    Selection,
)
from linktarget.engine.questions import Inquiry, Question, digest, question_id

# The topic of the question that a declaration of complete logs answers.
COVER = "cover"
PASTED = "Pasted rows"
_HOUR, _DAY = 3600, 86_400
_MOST_ASKED = 20
_ADDS, _REPLACES, _OPEN = "adds", "replaces", "open"


class ReadLog(Protocol):
    """What the checks need of a log."""

    @property
    def source(self) -> str: ...
    @property
    def kind(self) -> LogKind: ...
    @property
    def records(self) -> Sequence[Record]: ...
    @property
    def is_inherited(self) -> bool: ...


@dataclass
class Checker(Inquiry):
    """An inquiry into a link's records, which it shows by the clocks of `zone`."""

    rating_mw: float = 0.0
    zone: tzinfo = UTC

    def time(self, instant: int | None) -> str:
        if instant is None:
            return "Not ended"
        return f"{datetime.fromtimestamp(instant, self.zone):%Y-%m-%d %H:%M}"

    def cells(self, records: Sequence[Record]) -> list[list[str]]:
        rows = [
            [
                *(each.where, self.time(each.start), self.time(each.end), each.type),
                *(f"{each.lowest_available_mw(self.rating_mw):,g}", each.description),
            ]
            for each in records[:6]
        ]
        return [["Where", "Start", "End", "Type", "Available (MW)", "Description"], *rows]


def replaced_logs(logs: Sequence[ReadLog], checker: Checker) -> set[int]:
    """Return the positions of the operator's logs that a later one is said to replace.

    A log is asked about if it has an earlier one's name, or most of its starts. Once logs of one
    name for different times are said to add up, the next such log adds too.
    """
    own = [at for at, log in enumerate(logs) if log.kind is LogKind.SPREADSHEET and _is_a_file(log)]
    if len(own) < 2:
        return set()
    starts = {at: {r.start for r in logs[at].records if r.has_times} or {0} for at in own}
    spans = {at: (min(each), max(each)) for at, each in starts.items()}
    replaced: set[int] = set()
    routine: set[str] = set()
    for count, later in enumerate(own):
        new = logs[later]
        alike = [
            at
            for at in own[:count]
            if logs[at].source == new.source != PASTED
            or len(starts[at] & starts[later]) * 2 >= len(starts[at])
        ]
        if not alike:
            continue
        at = max(alike, key=lambda each: (len(starts[each] & starts[later]), each))
        old = logs[at]
        is_apart = spans[at][1] < spans[later][0] or spans[later][1] < spans[at][0]
        likeness = "the name of an earlier log" if old.source == new.source else (
            f"much the same rows as {old.source}"
        )  # fmt: skip
        said = set(map(_says, new.records))
        question = Question(
            question_id("replaces", digest(*map(_says, (*old.records[:999], *new.records[:999])))),
            f"{new.source} has {likeness}. Does it replace that one? These rows are only in the "
            "earlier log.",
            {_ADDS: "Both logs count", _REPLACES: "It replaces the earlier log"},
            _ADDS,
            f"{new.source}, beside the earlier {old.source}",
            checker.cells([r for r in old.records[:9999] if r.has_times and _says(r) not in said]),
            [_REPLACES],
            only_if_it_matters=True,
        )
        if checker.ask(question, is_known=is_apart and new.source in routine) == _REPLACES:
            replaced.add(at)
        elif is_apart and checker.told(question.id):
            routine.add(new.source)
    return replaced


def _is_a_file(log: ReadLog) -> bool:
    """An outage that was typed in has no place in a file."""
    return bool(log.records and log.records[0].place)


def _says(record: Record) -> tuple[object, ...]:
    return record.steps, record.forced, record.limitation


def with_open_ends(selection: Selection, logs: Sequence[ReadLog], checker: Checker) -> Selection:
    """Return the selection with each open outage closed by the later row that ends it."""
    opened = [record for record in selection.counted if record.steps[-1][1] is None]
    # The rules for ids drop an open row for one that starts within a day, even on the 1st.
    dropped = [r for r in selection.dropped.get(OVERTAKEN, ()) if r.steps[-1][1] is None]
    if not (opened or dropped):
        return selection
    log_of = {id(record.steps): log for log in logs for record in log.records}
    ordered = sorted(selection.counted, key=lambda record: record.start)
    starts = [record.start for record in ordered]
    for record in [*opened, *dropped][:_MOST_ASKED]:
        first, own_log = bisect_left(starts, record.start - _DAY), log_of.get(id(record.steps))
        # Within one log, a later outage only contradicts an open one that leaves nothing.
        is_total = own_log and _is_a_file(own_log) and record.kind is LogKind.SPREADSHEET
        is_total = is_total and not record.lowest_available_mw(checker.rating_mw)
        later = [
            each
            for each in ordered[first : first + 200]
            if each is not record
            and each.stop > record.start
            and (
                log_of.get(id(each.steps)) is not own_log
                or (is_total and each.start > record.start + _DAY)
            )
            and (each.part == record.part or not (each.part and record.part))
        ]
        sequels = [
            each
            for each in later
            if (log := log_of.get(id(each.steps))) and log is not own_log and not log.is_inherited
            and _is_sequel(record, each, checker)
        ]  # fmt: skip
        if record in opened and later:
            selection = _closed(selection, record, sequels[:1], later, checker)
        elif record not in opened and sequels and _is_clipped(record, sequels[0], checker.zone):
            selection = selection.amended(None, "", _until(record, sequels[0]))
    return selection


def _is_sequel(record: Record, later: Record, checker: Checker) -> bool:
    if later.kind is not LogKind.SPREADSHEET or later.directions != record.directions:
        return False
    is_near = abs(later.start - record.start) <= _DAY or _is_clipped(record, later, checker.zone)
    left_mw = {each.lowest_available_mw(checker.rating_mw) for each in (record, later)}
    return is_near and (len(left_mw) == 1 or "" != record.reference == later.reference)


def _is_clipped(record: Record, later: Record, zone: tzinfo) -> bool:
    """Whether `later` starts as a month does, give or take the hours between two time zones."""
    begins = datetime.fromtimestamp(later.start + 2 * _HOUR, zone)
    is_first = begins.day == 1 and begins.hour <= 4 and not begins.minute
    return is_first and 2 * _HOUR < later.start - record.start <= 32 * _DAY


def _until(record: Record, sequel: Record) -> Record:
    end = sequel.start
    steps = tuple(
        (a, end if b is None else min(b, end), mw) for a, b, mw in record.steps if a < end
    )
    return record._replace(steps=steps, caveat="with no end, carried on by a later row")


def _closed(
    selection: Selection,
    record: Record,
    sequel: list[Record],
    later: list[Record],
    checker: Checker,
) -> Selection:
    rows = list(dict.fromkeys([*sequel, *later]))[:3]
    choices, endings = {_OPEN: "It is still out"}, {}
    for each in rows:
        if each.start > record.start + 2 * _HOUR:
            endings[choice := f"until-{each.key[:6]}"] = _until(record, each)
            choices[choice] = f"It went on until the row that starts at {checker.time(each.start)}"
        if each.start <= record.start + _DAY:
            choice = f"same-{each.key[:6]}"
            choices[choice] = f"It is the same outage as {each.where}"
    taken = _OPEN
    if sequel:
        is_same = sequel[0].start <= record.start + _DAY
        is_same &= not _is_clipped(record, sequel[0], checker.zone)
        taken = f"{'same' if is_same else 'until'}-{sequel[0].key[:6]}"
    question = Question(
        question_id("open", record.key[:8], digest(*(each.key for each in rows[:1]))),
        f"The outage that began at {checker.time(record.start)} ({record.where}) has no end, but "
        "later records follow it. Is one of them its end? If none is, correct its row.",
        choices,
        taken,
        f"The outage with no end that began at {checker.time(record.start)}",
        checker.cells([record, *rows]),
        [choice for choice in choices if choice != taken][:2],
        only_if_it_matters=True,
    )
    choice = checker.ask(question)
    return selection if choice == _OPEN else selection.amended(record, CLOSED, endings.get(choice))


def with_overlaps(selection: Selection, checker: Checker) -> Selection:
    """Return the selection with an operator's overlapping losses added up, if they are said to."""
    stated = [
        record
        for record in selection.counted
        if record.basis in OF_LOSS and not (record.part or record.limitation)
        and record.kind is LogKind.SPREADSHEET
    ]  # fmt: skip
    # Equal rows of one log that are described differently may be two poles' losses.
    firsts = {(r.steps, r.source): r for r in stated} if REPEAT in selection.dropped else {}
    twins = [
        record
        for record in selection.dropped.get(REPEAT, ())
        if (first := firsts.get((record.steps, record.source)))
        and first.description != record.description
        and first.directions == record.directions
    ]
    lanes, pairs = _lanes([*stated, *twins], checker.rating_mw)
    if not pairs:
        return selection
    question = Question(
        "overlaps",
        f"Stated losses overlap, as in {pairs[0].where} and {pairs[1].place}. Do they add up?",
        {"greatest": "No, the greatest counts", "add": "Yes, they are of different parts"},
        "greatest",
        "Losses that overlap",
        checker.cells(pairs),
        ["add"],
        only_if_it_matters=True,
    )
    if checker.ask(question) != "add":
        return selection
    as_parts = {id(r): r._replace(part=f"Loss {lanes[id(r)]}", normal_mw=None) for r in pairs}
    counted = [as_parts.get(id(record), record) for record in (*selection.counted, *twins)]
    repeats = [r for r in selection.dropped.get(REPEAT, ()) if id(r) not in as_parts]
    dropped = {why: some for why, some in (selection.dropped | {REPEAT: repeats}).items() if some}
    return replace(selection, counted=counted, dropped=dropped)


def _lanes(records: Sequence[Record], rating_mw: float) -> tuple[dict[int, int], list[Record]]:
    """A number for each record that none shares which overlaps it in its log, and those that do."""
    by_log: dict[str, list[Record]] = defaultdict(list)
    for record in sorted(records, key=lambda record: record.start):
        if record.lowest_available_mw(rating_mw) > 0:
            by_log[record.source].append(record)
    lanes: dict[int, int] = {}
    overlapping: dict[int, Record] = {}
    for ordered in by_log.values():
        busy: list[tuple[float, int, Record]] = []
        free: list[int] = []
        for record in ordered:
            while busy and busy[0][0] <= record.start:
                heappush(free, heappop(busy)[1])
            if busy and _share_a_direction(other := busy[0][2], record):
                overlapping |= {id(other): other, id(record): record}
            lanes[id(record)] = heappop(free) if free else len(busy) + 1
            heappush(busy, (record.stop, lanes[id(record)], record))
    return lanes, list(overlapping.values())


def _share_a_direction(first: Record, second: Record) -> bool:
    ways = set(first.directions)
    return not (ways and second.directions and ways.isdisjoint(second.directions))


def ask_about_cover(coverage: Coverage, year: Period, checker: Checker) -> None:
    """Ask whether logs are missing, if all the link's records lie in one half of the year."""
    if coverage.first is None or coverage.last is None or year.hours < 28 * 24:
        return
    middle = (year.start + year.end) / 2
    is_late, is_early = coverage.first >= middle, coverage.last <= middle and not coverage.is_open
    if coverage.reaches(year) and (is_late or is_early) and not coverage.is_complete:
        checker.ask(
            Question(
                question_id(COVER, year.first_day, year.last_day),
                f"The records all lie in the {'second' if is_late else 'first'} half of {year}. "
                f"{coverage.span(year)} Add the logs that cover the rest, or say that these are "
                "complete.",
                {"complete": "The logs are complete"},
                "complete",
                f"The logs of {year}",
            )
        )
