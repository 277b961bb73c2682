"""Finds every table on a sheet by its headers, above or beside one another, among titles."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from itertools import groupby, takewhile, zip_longest

from linktarget.formats.tables.dates import read_day, split_date_and_clock
from linktarget.formats.tables.headers import Field, HeaderMatcher
from linktarget.formats.tables.sheet import Cell, Row, Sheet, cell_text
from linktarget.formats.tables.table import Table, holds_only_units, with_units

# Below this many rows, only a row that holds no figure at all is tried as a header.
_ROWS_SEARCHED_CLOSELY = 200
_FIGURE = re.compile(r"\s*[-+]?[0-9][-0-9\s.,:/%+TZ]*")


@dataclass(frozen=True)
class Found:
    """A table of some `kind`, or of none ("") if it was known only by its shape.

    Its rows run to the next header under it, so they may end in notes. They are the sheet's whole
    rows, of which `columns` are its own. `title` holds the lines of text just above the header.
    """

    kind: str
    table: Table
    header_number: int
    columns: range
    title: Sequence[str] = ()

    @property
    def place(self) -> str:
        return self.table.sheet.place(self.header_number)


@dataclass(frozen=True)
class _Header:
    """It takes the sheet's rows from `top` up to `body`, which is the first of its table's."""

    kind: str
    top: int
    body: int
    columns: range
    texts: list[str]


class TableFinder:
    """Finds tables of several kinds, each of which is given by its fields.

    A header names every required field of its kind, and `at_least` fields in all. It may take two
    rows, and have a row of units. With `by_shape`, words above a row with a date are a header too.

    >>> from linktarget.formats.tables import read_pasted
    >>> finder = TableFinder({"cables": [Field("name"), Field("length", unit="km")]})
    >>> (found,) = finder.tables(read_pasted("Route\\nLength (km)\\tName\\n250\\tSubsea"))
    >>> found.kind, found.title, found.table["length"].numbers().tolist()
    ('cables', ['Route'], [250.0])
    """

    def __init__(
        self, kinds: Mapping[str, Sequence[Field]], *, at_least: int = 2, by_shape: bool = False
    ) -> None:
        self._matchers = {kind: HeaderMatcher(fields) for kind, fields in kinds.items()}
        self._at_least, self._by_shape = at_least, by_shape

    def tables(self, sheet: Sheet) -> list[Found]:
        """Return the sheet's tables, from the top and then from the left."""
        headers = list(self._headers(sheet))
        stops = [_stop(sheet, headers, at) for at in range(len(headers))]
        width = max(map(len, sheet.rows), default=0)
        rows_shared = len({header.columns for header in headers}) > 1
        found = []
        for header, stop in zip(headers, stops, strict=True):
            beside = [
                other.columns
                for other, its_stop in (zip(headers, stops, strict=True) if rows_shared else ())
                if other is not header and other.top < stop and header.top < its_stop
            ]
            first = header.columns.start
            right = min((each.start for each in beside if each.start > first), default=width)
            left = first if any(each.start < first for each in beside) else 0
            found.append(self._found(sheet, header, range(left, right), stop))
        return found

    def _found(self, sheet: Sheet, header: _Header, columns: range, stop: int) -> Found:
        own = slice(columns.start, columns.stop)
        if stop < len(sheet.rows):
            stop -= len(_title(sheet, stop, own, header.body))
        rows, numbers = sheet.rows[header.body : stop], sheet.row_numbers[header.body : stop]
        if columns.start or max(map(len, rows), default=0) > columns.stop:
            kept = [at for at, row in enumerate(rows) if any(map(cell_text, row[own]))]
            rows, numbers = [rows[at] for at in kept], [numbers[at] for at in kept]
        texts = [""] * header.columns.start + header.texts
        fields = self._matchers[header.kind].columns(texts) if header.kind else {}
        texts += [""] * (columns.stop - len(texts))
        table = Table(sheet, texts, fields, rows, numbers)
        title = _title(sheet, header.top, own)
        return Found(header.kind, table, sheet.row_numbers[header.top], columns, title)

    def _headers(self, sheet: Sheet) -> Iterator[_Header]:
        taken_to = 0
        for top, row in _possible_headers(sheet.rows):
            if top < taken_to or not self._may_begin_a_header(row, sheet.rows[top + 1 : top + 2]):
                continue
            if any(map(is_date, row[:50])) and sum(map(_starts_with_digit, row)) > 1:
                continue
            texts, body = self._header_texts(sheet, top)
            for kind, columns in self._runs(texts, sheet, body):
                if not kind and top and top == taken_to:
                    continue  # Words straight under a header, such as its translation.
                own, start = texts[columns.start : columns.stop], body
                under = (
                    sheet.rows[body][columns.start : columns.stop]
                    if sheet.rows[body : body + 1]
                    else ()
                )
                if any(map(cell_text, under)) and holds_only_units(under):
                    own, start = with_units(own, under), body + 1
                taken_to = max(taken_to, start)
                yield _Header(kind, top, start, columns, own)

    def _may_begin_a_header(self, row: Row, below: Sequence[Row]) -> bool:
        """A quick look, which passes over nearly every row of a sheet that holds something else."""
        under = below[0] if below else ()
        if self._by_shape and any(map(is_date, under)):
            return True
        for matcher in self._matchers.values():
            for upper, lower in zip_longest(row, under, fillvalue=""):
                own, its = (
                    cell.strip() if isinstance(cell, str) else "" for cell in (upper, lower)
                )
                if matcher.may_fit(own) and (matcher.fits(own) or matcher.fits(f"{own} {its}")):
                    return True
                if its and matcher.fits(its):
                    return True
        return False

    def _header_texts(self, sheet: Sheet, top: int) -> tuple[list[str], int]:
        """The row's texts, joined with the next row's if they name more fields together."""
        upper = _texts(sheet.rows[top])
        is_touching = sheet.row_numbers[top + 1 : top + 2] == [sheet.row_numbers[top] + 1]
        if is_touching and not any(map(_is_figure, sheet.rows[top + 1])):
            lower = _texts(sheet.rows[top + 1])
            joined = self._joined(upper, lower)
            alone = max(len(self._best(texts)[1]) for texts in (upper, lower))
            # Headers that repeat are told apart by what stands above them.
            alone -= len(set(filter(None, lower))) < sum(map(bool, lower)) and alone > 0
            if len(self._best(joined)[1]) > alone and sum(map(bool, upper)) > 1:
                return joined, top + 2
        return upper, top + 1

    def _joined(self, upper: list[str], lower: list[str]) -> list[str]:
        """A cell that is merged across columns is stored only in the first of them."""
        counts, joined, above = Counter(lower), [], ""
        for own, under in zip_longest(upper, lower, fillvalue=""):
            above = own or (above if under else "")
            both = f"{above} {under}".strip()
            is_alone = not own and counts[under] == 1 and not self._names_a_field(both)
            is_alone |= counts[under] == 1 and self._names_a_field(under) > self._names_a_field(
                both
            )
            joined.append(under if is_alone else both)
        return joined

    def _names_a_field(self, text: str) -> bool:
        return any(matcher.fits(text) for matcher in self._matchers.values())

    def _best(self, texts: Sequence[str]) -> tuple[str, set[str]]:
        """The kind of which these texts name the most fields, and their keys, if it is enough."""
        words = ["" if _is_figure(text) else text for text in texts]
        least = max(self._at_least, words.count("") - texts.count("") + 1)
        best: tuple[str, set[str]] = "", set()
        for kind, matcher in self._matchers.items():
            keys = set(matcher.match(words))
            is_whole = all(field.key in keys for field in matcher.fields if field.required)
            if is_whole and len(keys) >= least and len(keys) > len(best[1]):
                best = kind, keys
        return best

    def _runs(self, texts: list[str], sheet: Sheet, body: int) -> list[tuple[str, range]]:
        """The row's headers. An empty cell parts two only if each is a header on its own."""
        runs: list[range] = []
        for is_filled, group in groupby(range(len(texts)), key=lambda at: bool(texts[at])):
            if is_filled:
                places = list(group)
                run = range(places[0], places[-1] + 1)
                if runs and self._are_one(*(texts[r.start : r.stop] for r in (runs[-1], run))):
                    run = range(runs.pop().start, run.stop)
                runs.append(run)
        named = [(kind, r) for r in runs if (kind := self._best(texts[r.start : r.stop])[0])]
        if named or not self._by_shape or body >= len(sheet.rows):
            return named
        is_words = sum(map(bool, texts)) > 2 and not any(text[:1].isdigit() for text in texts)
        # Words straight under a dated row are a row of the same table.
        above = body - 2
        adjoins = above >= 0 and sheet.row_numbers[above] + 1 == sheet.row_numbers[above + 1]
        is_words &= not (
            adjoins
            and len(sheet.rows[above]) > 2
            and _share_a_date_column(sheet.rows[above], sheet.rows[body])
        )
        over_dates = zip(texts, sheet.rows[body], strict=False)
        if (
            is_words
            and not any(map(is_date, texts))
            and any(t and is_date(c) for t, c in over_dates)
        ):
            return [("", range(runs[0].start, runs[-1].stop))]
        return []

    def _are_one(self, left: list[str], right: list[str]) -> bool:
        (kind, keys), (other_kind, other_keys) = self._best(left), self._best(right)
        if kind and other_kind:
            return len(self._best(left + right)[1]) >= len(keys) + len(other_keys)
        return not any(map(_is_figure, right if kind else left if other_kind else ()))


def _stop(sheet: Sheet, headers: list[_Header], at: int) -> int:
    """The position of the next header that stands under this one, or else of the sheet's end."""
    own = headers[at].columns
    for later in range(at + 1, len(headers)):
        if headers[later].columns.start < own.stop and own.start < headers[later].columns.stop:
            return headers[later].top
    return len(sheet.rows)


def _title(sheet: Sheet, header: int, own: slice, first: int = 0) -> list[str]:
    """The lines above a header that have one text each, as far up as the position `first`."""
    lines: list[str] = []
    for position in range(header - 1, first - 1, -1):
        texts = [text for text in _texts(sheet.rows[position][own]) if text]
        if len(texts) != 1:
            break
        lines.append(texts[0])
    return lines[::-1]


def rows_above(sheet: Sheet, tables: Sequence[Found]) -> list[tuple[int, Row]]:
    """Return the number and cells of each row that stands above all of the sheet's tables."""
    first = min((found.header_number for found in tables), default=None)
    rows = zip(sheet.row_numbers, sheet.rows, strict=True)
    return list(takewhile(lambda each: first is None or each[0] < first, rows))


def _texts(row: Row) -> list[str]:
    return [" ".join(cell_text(cell).split()) for cell in row]


def _is_figure(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(_FIGURE.fullmatch(cell))


def _starts_with_digit(cell: Cell) -> bool:
    return not isinstance(cell, str) or cell[:1].isdigit()


def _possible_headers(rows: Sequence[Row]) -> Iterator[tuple[int, Row]]:
    """The first rows, and each later one with no figure. A figure's column is tried first."""
    at = 0
    for top, row in enumerate(rows):
        if at < len(row) and top >= _ROWS_SEARCHED_CLOSELY and _starts_with_digit(row[at]):
            continue
        at = next((at for at, cell in enumerate(row) if _starts_with_digit(cell)), len(row))
        if top < _ROWS_SEARCHED_CLOSELY or at == len(row):
            yield top, row


def _share_a_date_column(first: Row, second: Row) -> bool:
    return any(is_date(a) and is_date(b) for a, b in zip(first, second, strict=False))


def is_date(cell: Cell) -> bool:
    """Return whether a cell is a date, or begins with one. A bare number is not taken for one."""
    if not isinstance(cell, str):
        return isinstance(cell, datetime)
    opening = cell.lstrip()[:3]
    return (not opening.isalpha() or _opens_a_date(opening)) and _is_a_dates_text(cell)


@lru_cache(maxsize=4096)
def _opens_a_date(letters: str) -> bool:
    """Whether a weekday or a month begins so."""
    return bool(read_day(f"{letters} 1 2024") or read_day(f"{letters} 1 May 2024"))


@lru_cache(maxsize=16384)
def _is_a_dates_text(cell: str) -> bool:
    text = cell.strip().partition(" - ")[0]
    is_number = text.replace(",", ".").replace(".", "", 1).isdigit()
    return not is_number and read_day(split_date_and_clock(text)[0]) is not None
