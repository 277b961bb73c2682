"""Which row of one design is which row of another.

A stored design has `RowIds` beside it, and rows with one id are one row. A file has no ids, so
its rows are matched by what they hold.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Sequence
from typing import Annotated, TypeVar

from pydantic import Field

from linktarget.engine.design import Design, Item, OwnComponent
from linktarget.engine.schema import Schema

_Row = TypeVar("_Row")
RowId = Annotated[str, Field(pattern=r"^[A-Za-z0-9_-]{1,40}$")]


class RowIds(Schema):
    """The ids of a design's rows, in the rows' order. They are no part of its hash.

    An own entry needs none, since its key never changes.
    """

    items: tuple[RowId, ...] = ()
    components: dict[str, tuple[RowId, ...]] = Field({}, description="By their own entry's key.")

    def fits(self, design: Design) -> bool:
        """Return whether each of the design's rows has one id, which no other row has."""
        counts = {key: len(own.components) for key, own in design.equipment.items()}
        lists = [(self.items, len(design.items))]
        lists += [(self.components.get(key, ()), counts.get(key, 0)) for key in counts]
        is_whole = all(len(ids) == len(set(ids)) == count for ids, count in lists)
        return is_whole and self.components.keys() <= counts.keys()

    def matches(self, earlier: "RowIds") -> dict[int, int]:
        """Return each item's index in the earlier design, keyed by its index in this one."""
        was = {row_id: index for index, row_id in enumerate(earlier.items)}
        return {index: was[row_id] for index, row_id in enumerate(self.items) if row_id in was}


_SAME_ITEM: tuple[Callable[[Item], Hashable], ...] = (
    lambda item: item,
    lambda item: (item.name, item.equipment),
    lambda item: item.name,
    lambda item: (item.equipment, item.length_km, item.units),
)
# Enough to show two rows side by side, but not to call them one row.
_SIMILAR_ITEM: tuple[Callable[[Item], Hashable], ...] = (
    lambda item: (item.equipment, item.length_km),
    lambda item: item.equipment,
)
_SAME_COMPONENT: tuple[Callable[[OwnComponent], Hashable], ...] = (
    lambda part: part,
    lambda part: part.name,
    lambda part: (part.units, part.failures_per_year, part.mttr_hours),
)


def _match(
    old: Sequence[_Row], new: Sequence[_Row], likenesses: Sequence[Callable[[_Row], Hashable]]
) -> dict[int, int]:
    matches: dict[int, int] = {}
    for likeness in likenesses:
        taken = set(matches.values())
        free: dict[Hashable, deque[int]] = defaultdict(deque)
        for index, row in enumerate(old):
            if index not in taken:
                free[likeness(row)].append(index)
        for index, row in enumerate(new):
            if index not in matches and (candidates := free[likeness(row)]):
                matches[index] = candidates.popleft()
    return dict(sorted(matches.items()))


def match_items(old: Sequence[Item], new: Sequence[Item]) -> dict[int, int]:
    """Return the index of each new item's most similar old one. An added item has none."""
    return _match(old, new, _SAME_ITEM + _SIMILAR_ITEM)


def carry_ids(
    old: Design | None, old_ids: RowIds, new: Design, new_id: Callable[[], str]
) -> RowIds:
    """Return ids for a design that came with none.

    A row keeps the id of the old row with its name, or of the one that differs from it in little
    but its name. Any other row gets `new_id()`.
    """

    def carried(ids: Sequence[str], matches: dict[int, int], count: int) -> tuple[str, ...]:
        return tuple(ids[matches[at]] if at in matches else new_id() for at in range(count))

    old_items, old_entries = (old.items, old.equipment) if old else ((), {})
    components = {}
    for key, entry in new.equipment.items():
        if entry.components:
            was = old_entries[key].components if key in old_entries else ()
            matches = _match(was, entry.components, _SAME_COMPONENT)
            ids = old_ids.components.get(key, ())
            components[key] = carried(ids, matches, len(entry.components))
    items = carried(old_ids.items, _match(old_items, new.items, _SAME_ITEM), len(new.items))
    return RowIds(items=items, components=components)
