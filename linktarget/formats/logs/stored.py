"""Records as plain data: a list for each field, so that a long log does not repeat its keys."""

from collections.abc import Callable, Collection, Sequence
from itertools import repeat
from operator import itemgetter
from typing import Any

from linktarget.engine.outturn.records import Basis, LogKind, Record
from linktarget.formats.logs.plan import Rival

_TO_PLAIN: dict[str, Callable[[Any], Any]] = {
    "steps": lambda steps: list(map(list, steps)),
    "basis": str,
    "kind": str,
    "assets": list,
    "directions": list,
    "faults": lambda faults: list(map(list, faults)),
}
_FROM_PLAIN: dict[str, Callable[[Any], Any]] = {
    "steps": lambda steps: tuple(map(tuple, steps)),
    "basis": {basis.value: basis for basis in Basis}.__getitem__,
    "kind": {kind.value: kind for kind in LogKind}.__getitem__,
    "assets": tuple,
    "directions": tuple,
    "faults": lambda faults: tuple(map(tuple, faults)),
}
# From here on, a field that no record uses is left out, as it is from every document of format 1.
_FIRST_OPTIONAL = Record._fields.index("limitation")


def records_document(records: Sequence[Record]) -> dict[str, list[Any]]:
    """The records as plain data, a list for each field, less optional fields that none uses."""
    columns = {name: list(map(itemgetter(at), records)) for at, name in enumerate(Record._fields)}
    for name in Record._fields[_FIRST_OPTIONAL:]:
        if columns[name].count(Record._field_defaults[name]) == len(records):
            del columns[name]
    return _converted(columns, _TO_PLAIN)


def read_records(document: dict[str, list[Any]]) -> list[Record]:
    """The records from which `records_document` made this document."""
    columns = _converted(document, _FROM_PLAIN)
    unused = {name: repeat(default) for name, default in Record._field_defaults.items()}
    return list(map(Record, *((unused | columns)[name] for name in Record._fields)))


def read_one_of_each_asset(document: dict[str, list[Any]]) -> list[Record]:
    """A record for each kind of log and set of assets: enough to say which assets it covers."""
    names = zip(document["kind"], map(tuple, document["assets"]), strict=True)
    chosen = sorted({name: at for at, name in enumerate(names)}.values())
    return read_records({name: [column[at] for at in chosen] for name, column in document.items()})


def rivals_document(rivals: Sequence[Rival], weighed: Collection[str]) -> dict[str, Any]:
    """A log's rivals as plain data, with the ids of the questions that they are for."""
    listed = [[*rival[:3], records_document(rival.added)] for rival in rivals]
    return {"rivals": listed, "weighed": list(weighed)}


def read_rivals(document: dict[str, Any]) -> tuple[list[Rival], list[str]]:
    """The values from which `rivals_document` made this document."""
    listed = document.get("rivals", [])
    rivals = [Rival(id, choice, gone, read_records(added)) for id, choice, gone, added in listed]
    return rivals, document.get("weighed", [])


def _converted(
    columns: dict[str, list[Any]], converters: dict[str, Callable[[Any], Any]]
) -> dict[str, list[Any]]:
    return columns | {
        name: list(map(convert, columns[name]))
        for name, convert in converters.items()
        if name in columns
    }
