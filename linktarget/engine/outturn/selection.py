"""From logs to the records that count: steps 1 and 2, and the first half of step 3."""

from collections.abc import Collection, Sequence
from itertools import groupby

from linktarget.engine.outturn.link import choose_link_records
from linktarget.engine.outturn.parts import merge_repeats, place_records
from linktarget.engine.outturn.records import FAULTY, Record, Selection
from linktarget.engine.outturn.versions import Ids, last_words


def select(
    logs: Sequence[Sequence[Record]],
    *,
    rating_mw: float,
    assets: Collection[str] = (),
    ids: Ids = Ids.AUTO,
) -> Selection:
    """Every record of every log, as counted or as left out for a reason.

    A record that would count but has a fault is left out as `FAULTY`: see `refuse_faults`.
    """
    chosen = [choose_link_records(log, assets) for log in logs]
    latest = last_words([each.counted for each in chosen], ids)
    faulty = [record for record in latest.counted if record.faults]
    sound = [record for record in latest.counted if not record.faults] if faulty else latest.counted
    placed = place_records(sound, rating_mw)
    merged = merge_repeats(placed)

    dropped: dict[str, list[Record]] = {FAULTY: faulty} if faulty else {}
    for step in (*chosen, latest, merged):
        for why, records in step.dropped.items():
            dropped.setdefault(why, []).extend(records)
    return Selection(merged.counted, dropped, latest.doubts)


def select_records(records: Sequence[Record], assets: Collection[str] = ()) -> Selection:
    """The records that count, and why each other one does not.

    As `select`, for logs joined end to end. With no rating, parts are known by name alone.
    """
    logs = [list(log) for _, log in groupby(records, key=lambda record: record.source)]
    return select(logs, rating_mw=0, assets=assets)
