"""A developer's correction to one row of a log. The original stays in the account."""

from collections.abc import Sequence
from typing import NamedTuple

from linktarget.engine.outturn.records import (
    CORRECTED,
    FAULTY,
    UNREADABLE,
    Basis,
    Record,
    Selection,
)

# Besides the records that count, those that are left out for these reasons can be corrected.
CORRECTABLE = (FAULTY, UNREADABLE)


class Correction(NamedTuple):
    """What the record with this `Record.key` should have said. A value of None stays as it is.

    `type` is "forced", "planned" or "limitation".
    """

    key: str
    reason: str
    counts: bool = True
    start: int | None = None
    end: int | None = None
    type: str | None = None
    available_mw: float | None = None

    def applied_to(self, record: Record, rating_mw: float) -> Record | None:
        """Return the corrected record, or None if it does not count."""
        if not self.counts:
            return None
        start = record.start if self.start is None else self.start
        end = record.end if self.end is None else self.end
        steps = [
            step
            for step in record.steps
            if (step[1] is None or step[1] > start) and (end is None or step[0] < end)
        ] or [record.steps[0]]
        basis = record.basis
        if self.available_mw is not None:
            basis = Basis.UNAVAILABLE_MW if record.part else Basis.AVAILABLE_MW
            amount = max(rating_mw - self.available_mw, 0) if record.part else self.available_mw
            steps = [(start, end, amount)]
        steps[0] = (start, *steps[0][1:])
        steps[-1] = (steps[-1][0], end, steps[-1][2])
        record = record._replace(steps=tuple(steps), basis=basis, withdrawn="", faults=())
        if self.type:
            is_forced, is_limitation = self.type == "forced", self.type == "limitation"
            is_active = record.active and self.type == "planned"
            record = record._replace(forced=is_forced, limitation=is_limitation, active=is_active)
        return record._replace(caveat="corrected by the developer")


class Corrected(NamedTuple):
    """A correction that found its row."""

    correction: Correction
    original: Record
    record: Record | None


def with_corrections(
    selection: Selection,
    rows: Sequence[Record],
    corrections: Sequence[Correction],
    rating_mw: float,
) -> tuple[Selection, list[Corrected]]:
    """Return the selection with each corrected row in its original's place, and those rows.

    `rows` are those that can be corrected. A correction whose row has since been
    revised or removed does nothing.
    """
    by_key = {correction.key: correction for correction in corrections}
    done = [
        Corrected(correction, record, correction.applied_to(record, rating_mw))
        for record in (rows if by_key else ())
        if (correction := by_key.pop(record.key, None))
    ]
    for _, original, record in done:
        selection = selection.amended(original, CORRECTED, record)
    return selection, done
