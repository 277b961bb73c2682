"""A log that is a series: the link's capacity for each day, hour or half hour, with no ends."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from itertools import pairwise

from linktarget.engine.outturn.records import Record, Step
from linktarget.engine.questions import Question
from linktarget.engine.series import SECONDS_PER_HOUR
from linktarget.formats.logs.plan import Reader, cells_of
from linktarget.formats.tables import Table
from linktarget.formats.tables.dates import SECONDS_PER_DAY

_STEPS_SECONDS = {300, 600, 900, 1800, SECONDS_PER_HOUR, SECONDS_PER_DAY}
_NO_LOSS, _AS_BEFORE = "no-loss", "as-before"


def step_ends(
    table: Table,
    starts: Sequence[int],
    lines: Sequence[Hashable],
    returns_to_full: bool,
    reader: Reader,
) -> list[int | None] | None:
    """Return the end of each row's step, or None if the table is no series.

    Its rows lie at even steps, or else it is a list of changes that `returns_to_full` capacity.
    Rows with the same one of `lines`, such as a direction, are one series. A row whose line is
    None has no figure, so its step is missing.
    """
    rows: dict[Hashable, list[int]] = defaultdict(list)
    for index in sorted(range(len(starts)), key=starts.__getitem__):
        rows[lines[index]].append(index)
    rows.pop(None, None)
    pairs = [pair for indexes in rows.values() for pair in pairwise(indexes)]
    gaps = Counter(starts[later] - starts[index] for index, later in pairs)
    step, count = gaps.most_common(1)[0] if gaps else (0, 0)
    if step not in _STEPS_SECONDS or count < max(2, 0.6 * len(pairs)):
        return _until_the_next(table, starts, pairs, reader) if returns_to_full else None
    ends: list[int | None] = [start + step for start in starts]
    # A day on which the clocks change is an hour longer or shorter.
    longest = step + SECONDS_PER_HOUR * (step == SECONDS_PER_DAY)
    missing = [(index, later) for index, later in pairs if starts[later] - starts[index] > longest]
    is_filled = bool(missing) and _ask_about(missing, table, starts, step, reader) == _AS_BEFORE
    for index, later in pairs:
        if 0 < (gap := starts[later] - starts[index]) <= longest or (gap and is_filled):
            ends[index] = starts[later]
    return ends


def _until_the_next(
    table: Table, starts: Sequence[int], pairs: list[tuple[int, int]], reader: Reader
) -> list[int | None]:
    message = "The rows have no ends, and were taken as changes of capacity. Is that what they are?"
    choices = {"changes": "Each row holds until the next"}
    cells = cells_of(table, range(len(table)))
    reader.ask(Question("changes", message, choices, "changes", "Rows with no ends", cells))
    following = dict(pairs)
    return [
        starts[following[index]] if index in following else None for index in range(len(starts))
    ]


def _ask_about(
    missing: list[tuple[int, int]], table: Table, starts: Sequence[int], step: int, reader: Reader
) -> str:
    hours = sum(starts[later] - starts[index] - step for index, later in missing) / SECONDS_PER_HOUR
    return reader.ask(
        Question(
            f"missing-{starts[missing[0][0]]}",
            f"The series has no figure for {hours:,g} hours, first after "
            f"{table.place(missing[0][0])}. What could the link carry then?",
            {_NO_LOSS: "Its whole rating", _AS_BEFORE: "As much as in the step before"},
            _NO_LOSS,
            f"The {hours:,g} hours that the series lacks",
            cells_of(table, [index for pair in missing[:2] for index in pair]),
            [_AS_BEFORE],
            only_if_it_matters=True,
        )
    )


def runs(steps: Sequence[Record], is_reduced: Sequence[bool]) -> list[Record]:
    """Return a record for each run of reduced steps that say the same but for their figures.

    The first and last steps are kept even with nothing lost, as they show what the series covers.
    """
    order = sorted(range(len(steps)), key=lambda index: steps[index].start)
    found: list[tuple[Record, list[Step]]] = []
    latest: dict[Hashable, list[Step]] = {}
    for index in order:
        if not (is_reduced[index] or index in (order[0], order[-1])):
            continue
        record = steps[index]
        start, end, amount = record.steps[0]
        says = (is_reduced[index], record._replace(steps=(), place=""))
        run = latest.get(says)
        if run is None or run[-1][1] != start:
            found.append((record, run := []))
            latest[says] = run
        if run and run[-1][2] == amount:
            start = run.pop()[0]
        run.append((start, end if end or is_reduced[index] else start + 1, amount))
    return [record._replace(steps=tuple(run)) for record, run in found]
