"""A report's tables, charts and diagrams, as the result page draws them.

A page stays under 300 kB however long its study is: a long table comes a page of rows at a time,
and a large chart or diagram is fetched apart.
"""

import json
from base64 import b64encode
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from html import escape
from itertools import accumulate
from typing import Any
from urllib.parse import urlencode

from linktarget.formats.report import (
    Cell,
    Chart,
    Column,
    Diagram,
    Part,
    Report,
    Table,
    terms_in,
)

MOST_ROWS_SHOWN = 1000
_MOST_FOLDED_ROWS = 200
_MOST_CHOICES = 400
_BYTES_FOR_ROWS = 215_000
_BYTES_FOR_PICTURES = 30_000
_CELL_MARKUP_BYTES = len('<td class="wordy"></td>')
# Longer text may wrap, in a column that is kept wide enough to read.
_LONGEST_UNWRAPPED = 20


@dataclass(frozen=True)
class ShownTable:
    table: Table
    # Each text, with its column's CSS class.
    headers: list[tuple[str, str]]
    rows: list[list[tuple[str, str]]]
    rows_left_out: int
    choices: list[str]
    chosen: str | None
    rows_before: int = 0
    # The query strings of the rows before and after these.
    previous: str = ""
    following: str = ""

    @property
    def is_typed(self) -> bool:
        """Whether there are too many choices for a list, so that the user types one."""
        return len(self.choices) > _MOST_CHOICES

    @property
    def rows_through(self) -> int:
        return self.rows_before + len(self.rows)


@dataclass(frozen=True)
class ShownPart:
    id: str
    part: Part
    table: ShownTable | None = None
    # As an image, a diagram can run no script, whatever it holds.
    image_url: str = ""
    # Whether its chart or diagram is fetched apart from the page.
    is_fetched: bool = False
    terms: dict[str, str] = field(default_factory=dict)


class _Rows:
    """The rows of a table that the query asks for, before they are cut to fit the page."""

    def __init__(self, name: str, table: Table, query: Mapping[str, Any], is_folded: bool) -> None:
        self._name, self._table = name, table
        self._choices: list[str] = []
        self._chosen: str | None = None
        self._hidden_columns = int(table.pick and bool(table.rows))
        rows = self._pick(str(query.get(name, ""))) if self._hidden_columns else table.rows
        start = str(query.get(f"{name}-from", ""))[:9]
        self._start = int(start) if start.isdecimal() and int(start) < len(rows) else 0
        self._count = len(rows)
        stop = self._start + (_MOST_FOLDED_ROWS if is_folded else MOST_ROWS_SHOWN)
        self._texts = [table.show(row)[self._hidden_columns :] for row in rows[self._start : stop]]
        self._bytes = [
            len(escape("".join(row)).encode()) + _CELL_MARKUP_BYTES * len(row)
            for row in self._texts
        ]
        self.size_bytes = sum(self._bytes)

    def _pick(self, wanted: str) -> list[list[Cell]]:
        """The rows of the choice that is `wanted`, or else of the first that starts with it."""
        firsts = [self._table.columns[0].show(row[0]) for row in self._table.rows]
        self._choices = choices = list(dict.fromkeys(firsts))
        start = wanted.strip().casefold()
        alike = (c for c in choices if c.casefold().startswith(start) or c.endswith(f" {start}"))
        self._chosen = wanted if wanted in choices else next(alike, None)
        pairs = zip(self._table.rows, firsts, strict=True)
        return [row for row, first in pairs if first == self._chosen]

    def within(self, most_bytes: int) -> ShownTable:
        fitting = max(1, sum(total <= most_bytes for total in accumulate(self._bytes)))
        texts, columns = self._texts[:fitting], self._table.columns[self._hidden_columns :]
        styles = [_style(column, (row[at] for row in texts)) for at, column in enumerate(columns)]
        start, stop = self._start, self._start + len(texts)
        step = fitting if stop < self._count else max(fitting, _MOST_FOLDED_ROWS)
        return ShownTable(
            self._table,
            headers=[(column.header, style) for column, style in zip(columns, styles, strict=True)],
            rows=[list(zip(row, styles, strict=True)) for row in texts],
            rows_left_out=self._count - len(texts),
            choices=self._choices,
            chosen=self._chosen,
            rows_before=start,
            previous=self._query_from(max(start - step, 0)) if start else "",
            following=self._query_from(stop) if stop < self._count else "",
        )

    def _query_from(self, start: int) -> str:
        return urlencode({self._name: self._chosen or "", f"{self._name}-from": start})


def _style(column: Column, texts: Iterable[str]) -> str:
    if column.spec:
        return "num"
    return "wordy" if any(len(text) > _LONGEST_UNWRAPPED for text in texts) else "brief"


def _shown_tables(parts: Mapping[str, Part], query: Mapping[str, Any]) -> dict[str, ShownTable]:
    """Short tables are shown whole, and long ones share the room that is left."""
    tables = {
        name: _Rows(name, table, query, is_folded=table is not part or table.detail)
        for name, part in parts.items()
        if isinstance(table := part.table if isinstance(part, Chart) else part, Table)
    }
    shown: dict[str, ShownTable] = {}
    room_bytes = _BYTES_FOR_ROWS
    for name in sorted(tables, key=lambda name: tables[name].size_bytes):
        share_bytes = min(tables[name].size_bytes, room_bytes // (len(tables) - len(shown)))
        shown[name] = tables[name].within(share_bytes)
        room_bytes -= share_bytes
    return shown


def _words_of(part: Part) -> Iterator[str]:
    yield part.title
    if isinstance(part, Chart):
        yield from (trace.get("name", "") for trace in part.figure["data"])
    elif isinstance(part, Table):
        yield from (column.header for column in part.columns)


def parts_on_page(
    report: Report, query: Mapping[str, Any], terms: Mapping[str, str] | None = None
) -> list[ShownPart]:
    """`query` holds what was picked or paged to in each table. `terms` are the kind's."""
    parts = {f"part-{number}": part for number, part in enumerate(report.parts, start=1)}
    tables = _shown_tables(parts, query)
    shown, room_bytes = [], _BYTES_FOR_PICTURES
    for name, part in parts.items():
        url, size_bytes = "", 0
        if isinstance(part, Diagram):
            url = f"data:image/svg+xml;base64,{b64encode(part.svg.encode()).decode()}"
            size_bytes = len(url)
        elif isinstance(part, Chart):
            size_bytes = len(escape(json.dumps(part.figure)))
        is_fetched = size_bytes > room_bytes
        room_bytes -= 0 if is_fetched else size_bytes
        explained = terms_in(_words_of(part), terms or {})
        shown.append(ShownPart(name, part, tables.get(name), url, is_fetched, explained))
    return shown
