"""Lays messages out as a table, so that JSON is read as any other log is."""

import json
from collections.abc import Iterator
from typing import Any

from linktarget.engine.errors import InputError, Problem
from linktarget.formats.tables import Cell, Sheet
from linktarget.formats.tables.headers import squeeze
from linktarget.formats.tables.sheet import MOST_ROWS, Row, too_many_rows

# Parsed JSON, before any key of it is understood.
_Message = dict[str, Any]
_MOST_KEYS = 500
_LISTS = {"data", "items", "transmissionnetworkunavailabilities"}


def read_json_sheet(text: str, source: str) -> tuple[Sheet, int]:
    """A list of messages, or one, on its own or under "data" or "items".

    Also how many more the publisher says that there are, on other pages.
    """
    try:
        data = json.loads(text, parse_int=float)
    except json.JSONDecodeError as error:
        message = f"This is not valid JSON ({error.msg}). Download it again."
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(Problem(message, place=place), source) from None
    except RecursionError:
        raise InputError("The JSON is nested too deeply. Download it again.", source) from None
    total = None
    if isinstance(data, dict):
        total = _get(data, "total")
        data = next((v for key, v in data.items() if squeeze(key) in _LISTS), data)
    messages = data if isinstance(data, list) else [data]
    for number, message in enumerate(messages, start=1):
        if not isinstance(message, dict):
            problem = Problem("A REMIT message is expected here.", place=f"record {number}")
            raise InputError(problem, source)
    lacking = max(int(total) - len(messages), 0) if isinstance(total, float) and total < 1e15 else 0

    numbers, keys = list(range(1, len(messages) + 1)), set(map(squeeze, _keys(messages)))
    is_nord_pool = any(key == "isoutdated" or key.endswith("nunits") for key in keys)
    if is_nord_pool or keys >= {"identifier", "values"}:
        rows_of = _periods if is_nord_pool else _values
        flat = [
            (n, row) for n, each in zip(numbers, messages, strict=True) for row in rows_of(each)
        ]
        numbers, messages = [number for number, _ in flat], [row for _, row in flat]
    if len(messages) > MOST_ROWS:
        raise too_many_rows(source)
    spellings: dict[str, list[str]] = {}
    for key in _keys(messages)[:_MOST_KEYS]:
        spellings.setdefault(squeeze(key), []).append(key)
    header: Row = [same[0] for same in spellings.values()]
    rows = zip(*(_column(messages, same) for same in spellings.values()), strict=True)
    return Sheet(source, rows=[header, *rows], row_numbers=[0, *numbers], is_grid=False), lacking


def _keys(messages: list[_Message]) -> list[str]:
    return list(dict.fromkeys(key for keys in dict.fromkeys(map(tuple, messages)) for key in keys))


def _periods(message: _Message) -> Iterator[_Message]:
    """Nord Pool nests time periods in transmission units. Each gives a row."""
    units = _listed(message, "transmissionunits")
    named = [
        f"{code} ({name})" if code and name else str(code or name or "")
        for asset in _listed(message, "assets")
        for code, name in [(_get(asset, "code"), _get(asset, "name"))]
    ]
    shared = {} if units else dict.fromkeys(("eventStart", "eventStop", "availableCapacity"), "")
    shared |= _flat(message) | {"equipment": "\n".join(named)}
    for unit in units or [{}]:
        for period in _listed(unit, "timeperiods") or [{}]:
            yield shared | _flat(unit) | period


def _values(message: _Message) -> Iterator[_Message]:
    """RTE gives the capacity that is left in each direction, step by step. Each gives a row."""
    asset = _get(message, "impactedasset")
    named = {f"impacted_asset.{k}": v for k, v in asset.items()} if isinstance(asset, dict) else {}
    for value in _listed(message, "values") or [{"sender_country_name": "", "value": ""}]:
        yield _flat(message) | named | value


def _get(message: _Message, squeezed_key: str) -> object:
    return next((value for key, value in message.items() if squeeze(key) == squeezed_key), None)


def _listed(message: _Message, squeezed_key: str) -> list[_Message]:
    value = _get(message, squeezed_key)
    return [each for each in value if isinstance(each, dict)] if isinstance(value, list) else []


def _flat(message: _Message) -> _Message:
    return {key: value for key, value in message.items() if not isinstance(value, list | dict)}


def _column(messages: list[_Message], keys: list[str]) -> list[Cell]:
    values: list[Any] = [None] * len(messages)
    for key in keys:
        values = [message.get(key, value) for message, value in zip(messages, values, strict=True)]
    return [value if type(value) in (str, float) else json_cell(value) for value in values]


def json_cell(value: object) -> Cell:
    """A JSON value as a table's cell: text and floats as they are, null as empty, else as JSON."""
    return value if isinstance(value, str | float) else "" if value is None else json.dumps(value)
