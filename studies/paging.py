"""A long form shows some of each table's rows, and carries the others in one hidden field."""

from collections.abc import Iterator, Mapping
from itertools import accumulate

from django.core import signing

from linktarget.engine.errors import InputError
from studies.draft import Box, Draft, field_name
from studies.layout import Cards

_SALT = "studies.paging"
# With the rows that are carried, this keeps the largest form under 300 kB.
_ROOM_BYTES = 170_000
_CONTROL_MARKUP_BYTES = 330
_ROWS_BEFORE_MARKED = 3


def _size_bytes(entry: Box) -> int:
    inner = (each for row in entry.rows for each in row)
    return _CONTROL_MARKUP_BYTES + len(entry.text) + sum(map(_size_bytes, inner))


def choose_rows(draft: Draft, room_bytes: int = _ROOM_BYTES) -> None:
    """Sets which rows are shown. Short tables are whole, and long ones share the room left."""
    for done, entry in enumerate(sorted(draft, key=_size_bytes)):
        is_card = isinstance(entry.node, Cards)
        share_bytes = room_bytes // (len(draft) - done)
        # A card's boxes each have a label and a hint.
        sizes = [sum(map(_size_bytes, row)) * (2 if is_card else 1) for row in entry.rows]
        if sum(sizes) > share_bytes:
            entry.shown = _window(entry, sizes, share_bytes)
            choose_rows(entry.rows[entry.shown.start], share_bytes)
        room_bytes -= min(sum(sizes), share_bytes) if sizes else _size_bytes(entry)


def _window(table: Box, sizes: list[int], room_bytes: int) -> range:
    """From the row that was asked for, unless that hides the cursor or the first error."""

    def starting_at(start: int) -> range:
        fitting = sum(total <= room_bytes for total in accumulate(sizes[start:]))
        return range(start, start + max(fitting, 1))

    marked = (
        index
        for index, row in enumerate(table.rows)
        if any(entry.errors or entry.has_focus for _, entry in row.named())
    )
    asked = starting_at(min(table.first_row, len(sizes) - 1))
    if (index := next(marked, None)) is None:
        return asked
    near = starting_at(max(index - _ROWS_BEFORE_MARKED, 0))
    return next(window for window in (asked, near, starting_at(index)) if index in window)


def hidden_entries(draft: Draft, prefix: str = "") -> Iterator[tuple[str, Box]]:
    """Each entry in a row that is not shown, with its name in the page."""
    for entry in draft:
        for index, row in enumerate(entry.rows):
            name = f"{field_name(prefix, entry.node)}-{index}"
            is_shown = entry.shown is None or index in entry.shown
            yield from hidden_entries(row, name) if is_shown else row.named(name)


def pack(texts: Mapping[str, str]) -> str:
    return signing.dumps(texts, salt=_SALT, compress=True) if texts else ""


def unpack(packed: str) -> dict[str, str]:
    try:
        return signing.loads(packed, salt=_SALT) if packed else {}
    except signing.BadSignature:
        raise InputError("Some of the form's rows came back damaged. Open it again.") from None
