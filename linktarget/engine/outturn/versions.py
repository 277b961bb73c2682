"""Step 2: each outage's last word, among the records that share a kind of log, asset and id."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import attrgetter

from linktarget.engine.outturn.records import REPLACED, Doubt, LogKind, Record, Selection
from linktarget.engine.outturn.version_rules import MOVED, Ids, Version, settle, settle_without_id

__all__ = ["Ids", "last_words"]

# A record, and the number of its log in the order given.
_Row = tuple[Record, int]
_REVISION, _PLACED = attrgetter("revision"), attrgetter("assets", "part", "directions")
_SAYS = attrgetter(
    "steps", "basis", "forced", "limitation", "revision", "withdrawn", "sent_at", "faults"
)


def last_words(logs: Sequence[Sequence[Record]], ids: Ids = Ids.AUTO) -> Selection:
    """The records that nothing replaces or cancels. `logs` are in the order given or stored."""
    replaced: dict[int, str] = {}
    doubts: dict[tuple[int, int], Doubt] = {}
    for rows in _possible_versions(logs, ids):
        if (moves := _plain_revisions(rows, replaced)) is not None:
            doubts |= {(id(old), id(new)): Doubt(MOVED, old, new) for old, new in moves}
            continue
        for of_one_asset in _by_asset(rows):
            versions = _distinct(of_one_asset)
            if len(versions) == 1:
                continue
            found = settle(versions, ids) if rows[0][0].reference else settle_without_id(versions)
            doubts |= {(id(doubt.first), id(doubt.second)): doubt for doubt in found}
            for version in versions:
                for copy in version.copies if version.replaced else ():
                    replaced[id(copy)] = version.replaced

    counted: list[Record] = []
    dropped: dict[str, list[Record]] = {}
    for log in logs:
        for record in log:
            if why := replaced.get(id(record)) or record.withdrawn:
                dropped.setdefault(why, []).append(record)
            else:
                counted.append(record)
    return Selection(counted, dropped, list(doubts.values()))


def _plain_revisions(
    rows: list[_Row], replaced: dict[int, str]
) -> list[tuple[Record, Record]] | None:
    """Settle the commonest case quickly: one outage, revised in order, and each row a new revision.

    Return each version that was moved with the one that moved it, or None for any other case.
    """
    records = [record for record, _ in rows]
    records.sort(key=_REVISION)
    last, moves = records[-1], []
    for old, new in pairwise(records):
        is_in_order = old.revision < new.revision and (old.sent_at or 0) <= (new.sent_at or 0)
        (start, end, _), (later_start, later_end, _) = old.steps[0], new.steps[0]
        if not (is_in_order and old.reference and _PLACED(old) == _PLACED(last)):
            return None
        if not (
            end and later_end and start < end and later_start < later_end and start and later_start
        ):
            return None
        if len(old.steps) + len(new.steps) > 2:
            return None
        if not (start < later_end and later_start < end):
            if last.kind is not LogKind.REMIT:
                return None
            moves += [] if old.withdrawn else [(old, new)]
    for old in records[:-1]:
        replaced[id(old)] = REPLACED
    return moves


def _possible_versions(logs: Sequence[Sequence[Record]], ids: Ids) -> Iterator[list[_Row]]:
    """Records with one id. Those with none can only be known, in another log, by their start."""
    groups: dict[object, list[_Row]] = defaultdict(list)
    for number, log in enumerate(logs):
        scope = number if ids is Ids.PER_FILE else None
        for record in log:
            if record.reference:
                groups[record.kind, record.reference.casefold(), scope].append((record, number))
            elif len(logs) > 1:
                groups[record.kind, record.start, record.forced].append((record, number))
    return (rows for rows in groups.values() if len(rows) > 1)


def _by_asset(rows: list[_Row]) -> Iterator[list[_Row]]:
    """The rows of each asset, with those that name none. An operator may name a part or way too."""
    kind = rows[0][0].kind
    groups = _split(rows, [record.assets for record, _ in rows])
    if kind is not LogKind.SPREADSHEET and rows[0][0].reference:
        yield from groups
        return
    for group in groups:
        for of_part in _split(
            group, [(record.part,) if record.part else () for record, _ in group]
        ):
            yield from _split(of_part, [record.directions for record, _ in of_part])


def _split(rows: list[_Row], names: list[tuple[str, ...]]) -> list[list[_Row]]:
    if len(set(names)) == 1:
        return [rows]
    named: dict[str, list[_Row]] = defaultdict(list)
    unnamed: list[_Row] = []
    for row, own in zip(rows, names, strict=True):
        for name in own:
            named[name.casefold()].append(row)
        if not own:
            unnamed.append(row)
    return [[*some, *unnamed] for some in named.values()]


def _distinct(rows: list[_Row]) -> list[Version]:
    """Equal rows are one version, so that a file given twice says no more than it does once."""
    versions: dict[object, Version] = {}
    for record, number in rows:
        if version := versions.get(says := _SAYS(record)):
            version.copies.append(record)
            version.logs |= 1 << number
        else:
            versions[says] = Version(record, [record], 1 << number)
    return sorted(versions.values(), key=attrgetter("start", "stop"))
