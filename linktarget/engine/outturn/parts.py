"""Step 3, first half: whether a record is of the whole link, a part or a direction."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

from linktarget.engine.outturn.records import (
    IN_PERCENT,
    OF_LOSS,
    REPEAT,
    LogKind,
    Record,
    Selection,
    describe,
)

LARGEST_PART_SHARE = 0.6
_LEFT_BY_A_PART = (
    "named as a part, whose available capacity was taken as the whole link's. If it is the part's "
    "own, give the MW lost, or the part's normal capacity"
)

_NUMBERED_PART = re.compile(
    r"(?<![a-z])((?:bi)?pole|circuit|cable)(?:\W*(?:no\W*)?([0-9]{1,2})|\W+([a-d]|i{1,3}))"
    r"(?![a-z0-9])"
)
_PART = re.compile(r"(?<![a-z])(pole|circuit|cable)(?![a-z])")
_SEVERAL = re.compile(r"\b(both|all)\b|\b\w ?(\+|&|and) ?\w\b|[0-9] ?[/,] ?[0-9]")
_DIRECTION = re.compile(r"(?<![a-z])(import|export)|(?<![a-z])(north|south|east|west)bound")
_AREAS = re.compile(r"\w+ ?(?:->|→|>) ?\w+")


@lru_cache(maxsize=1024)
def numbered_part(text: str) -> str:
    """The one pole, circuit or cable that a text numbers, such as "Pole 2", or else ""."""
    found = _NUMBERED_PART.findall(text.casefold().replace("_", " "))
    names = {f"{word.capitalize()} {(number or letter).upper()}" for word, number, letter in found}
    return names.pop() if len(names) == 1 and not _SEVERAL.search(text.casefold()) else ""


@lru_cache(maxsize=1024)
def named_part(asset: str) -> str:
    """The part that an asset's name says it is, or "". A pole's converter and cable are one."""
    plain = asset.casefold().replace("_", " ")
    is_named = _PART.search(plain) and not _SEVERAL.search(plain)
    return numbered_part(asset) or (asset if is_named else "")


def place_records(records: Sequence[Record], rating_mw: float) -> list[Record]:
    """The records with their `part` and `directions`, as far as their assets show them.

    A part has a normal capacity of at most 60% of the rating, or is named as one and states a
    loss. A direction is named as one, or is one of several assets with about the whole rating.
    """
    normal_mw: dict[tuple[LogKind, str], float] = {}
    for kind, assets, stated in {(r.kind, r.assets, r.normal_mw) for r in records}:
        if len(assets) == 1 and stated:
            normal_mw[kind, assets[0]] = max(stated, normal_mw.get((kind, assets[0]), 0))
    largest_part_mw = LARGEST_PART_SHARE * rating_mw
    whole: dict[LogKind, set[str]] = defaultdict(set)
    for (kind, asset), stated in normal_mw.items():
        if stated > largest_part_mw:
            whole[kind].add(asset)

    def placed(record: Record) -> Record:
        asset = record.assets[0] if len(record.assets) == 1 else ""
        normal = record.normal_mw if record.part else normal_mw.get((record.kind, asset))
        is_small = normal is not None and normal <= largest_part_mw
        name, directions = record.part or named_part(asset), record.directions
        directions = directions or _named_directions(asset)
        if (name and record.basis in OF_LOSS) or (is_small and (record.part or not directions)):
            own_mw = (record.normal_mw or normal) if is_small else None
            return record._replace(part=name or asset, directions=directions, normal_mw=own_mw)
        if normal and not directions and len(whole[record.kind]) > 1:
            directions = (asset,)
        if name and record.kind is LogKind.SPREADSHEET and not normal:
            return record._replace(part="", directions=directions, caveat=_LEFT_BY_A_PART)
        if record.part or directions != record.directions:
            return record._replace(part="", directions=directions)
        return record

    return [placed(record) if record.assets or record.part else record for record in records]


@lru_cache(maxsize=1024)
def _named_directions(asset: str) -> tuple[str, ...]:
    if found := _DIRECTION.search(asset.casefold()):
        return (found[0].upper(),)
    return (found[0],) if (found := _AREAS.search(asset)) else ()


def merge_repeats(records: Sequence[Record]) -> Selection:
    """One record for each outage. It holds in each direction in which any of its repeats does."""
    counted: dict[object, Record] = {}
    repeats = []
    for record in records:
        says = record.steps, record.basis, record.forced, record.part.casefold()
        first = counted.setdefault(says, record)
        if first is record:
            continue
        repeats.append(record)
        if (record.active, record.limitation, record.directions) != (
            first.active, first.limitation, first.directions
        ):  # fmt: skip
            ways = (
                first.directions and record.directions and {*first.directions, *record.directions}
            )
            counted[says] = first._replace(
                active=first.active or record.active,
                limitation=first.limitation and record.limitation,
                directions=tuple(sorted(ways)),
            )
    return Selection(list(counted.values()), {REPEAT: repeats} if repeats else {})


def part_warnings(records: Sequence[Record], rating_mw: float) -> list[str]:
    """How the placed records were read, where another reading would give another figure."""
    parts = [record for record in records if record.part]
    others = [r for r in records if r.normal_mw and not r.part]
    warnings = []
    if names := sorted({record.part for record in parts}):
        warnings.append(
            f"Taken as parts of the link, whose losses add up: {', '.join(names[:30])}."
        )
    if len({record.kind for record in parts}) > 1:
        warnings.append(
            "Each kind of log has its own names for the parts, so losses add up only within one "
            "kind. The kind that shows the greater loss counts."
        )
    found = {
        "of a part with no normal capacity, whose percentage was taken as of the whole link": [
            record for record in parts if record.basis in IN_PERCENT and not record.normal_mw
        ],
        f"with a normal capacity other than the rating of {rating_mw:,g}, taken as the whole link "
        "and measured against the rating": [
            record for record in others if record.normal_mw != rating_mw
        ],
    }  # fmt: skip
    return warnings + [describe(some, what) for what, some in found.items() if some]
