"""Step 1: which records are the link's."""

from collections.abc import Collection, Iterable

from linktarget.engine.outturn.records import (
    ANOTHER_ASSET,
    LEFT_OUT,
    NOT_AN_OUTAGE,
    UNREADABLE,
    Record,
    Selection,
)


def choose_link_records(records: Iterable[Record], assets: Collection[str] = ()) -> Selection:
    """The records that name one of the link's `assets`, or name none. With no `assets`, all.

    The others take no further part: they replace nothing, and their faults refuse nothing.
    """
    wanted = {asset.casefold() for asset in assets}
    is_ours: dict[tuple[str, ...], bool] = {(): True}
    ours: list[Record] = []
    dropped: dict[str, list[Record]] = {}
    for record in records:
        if record.assets not in is_ours:
            is_ours[record.assets] = not wanted or any(
                a.casefold() in wanted for a in record.assets
            )
        if record.withdrawn in (NOT_AN_OUTAGE, ANOTHER_ASSET, LEFT_OUT):
            dropped.setdefault(record.withdrawn, []).append(record)
        elif not is_ours[record.assets]:
            dropped.setdefault(ANOTHER_ASSET, []).append(record)
        elif record.withdrawn == UNREADABLE:
            dropped.setdefault(UNREADABLE, []).append(record)
        else:
            ours.append(record)
    return Selection(ours, dropped)
