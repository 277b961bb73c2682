"""An original workbook's cells: its tables, its labelled values and its formulas."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

from linktarget.engine.errors import InputError, Problem, quote
from linktarget.engine.numbers import read_number
from linktarget.engine.schema import LARGEST_AMOUNT
from linktarget.formats.original.finding import find_tables
from linktarget.formats.original.layout import KINDS, choice_in, has_words
from linktarget.formats.tables.archive import is_xls, open_workbook, refusing_damage
from linktarget.formats.tables.finding import Found, TableFinder
from linktarget.formats.tables.sheet import (
    Cell,
    Percentage,
    Sheet,
    Uncalculated,
    cell_text,
    column_letters,
)

_Value = TypeVar("_Value")

# The original's sheets have some sixty rows. A far larger sheet is something else.
MOST_ROWS = 2000
MOST_COLUMNS = 100
_LONGEST_LABEL = 80
_FURTHEST_VALUE_COLUMNS = 8
_FACTOR_ROWS, _FACTOR_COLUMNS = 8, 4


class Spot(NamedTuple):
    """One cell, and where it stands. `row` counts from 1 and `column` from 0."""

    sheet: Sheet
    row: int
    column: int
    cell: Cell

    @property
    def text(self) -> str:
        return " ".join(cell_text(self.cell).split())

    @property
    def address(self) -> str:
        return f"{self.sheet.name}!{column_letters(self.column)}{self.row}"

    def error(self, message: str) -> InputError:
        place = self.sheet.place(self.row, column_letters(self.column))
        return InputError(Problem(message, place=place), self.sheet.source)

    def figure(self, unit: str = "") -> float | None:
        """Return the cell's number, or None if it has none. 50% is 0.5."""
        if isinstance(self.cell, float):
            return self.cell / 100 if isinstance(self.cell, Percentage) else self.cell
        try:
            is_percent = self.text.endswith("%")
            return read_number(self.text.removesuffix("%"), unit=unit) / (100 if is_percent else 1)
        except ValueError:
            return None

    def amount(self, unit: str = "") -> float:
        """Return the number in a cell that is an input, with or without `unit` after it."""
        if isinstance(self.cell, Uncalculated):
            raise self.error("The formula has no saved value. Open the file in Excel and save it.")
        if (figure := self.figure(unit)) is None or not 0 <= figure <= LARGEST_AMOUNT:
            given = f"{quote(self.text)} is not a usable number" if self.text else "It is empty"
            raise self.error(f"{given}. Write a number, 0 or more, in its column's unit.")
        return figure


@dataclass(frozen=True, eq=False)
class Book:
    content: bytes
    source: str
    all_sheets: list[Sheet]

    @property
    def file_name(self) -> str:
        return self.source.replace("\\", "/").rpartition("/")[2][:200]

    def citation(self, *spots: Spot) -> str:
        """Return the source of a value that was taken from these cells."""
        cells = ", ".join(dict.fromkeys(spot.address for spot in spots))
        return f"From {self.file_name}, {cells[:250]}."

    @cached_property
    def sheets(self) -> list[Sheet]:
        """Those that may be the model's, the hidden ones last."""
        likely = (
            sheet
            for sheet in self.all_sheets
            if 0 < len(sheet.rows) <= MOST_ROWS and max(map(len, sheet.rows)) <= MOST_COLUMNS
        )
        return sorted(likely, key=lambda sheet: sheet.hidden)

    @cached_property
    def found(self) -> list[Found]:
        finder = TableFinder({key: kind.fields for key, kind in KINDS.items()})
        return [found for sheet in self.sheets for found in find_tables(sheet, finder)]

    @cached_property
    def _spots(self) -> dict[str, dict[tuple[int, int], Spot]]:
        return {
            sheet.name: {
                (number, column): Spot(sheet, number, column, cell)
                for number, row in zip(sheet.row_numbers, sheet.rows, strict=True)
                for column, cell in enumerate(row)
                if cell != ""
            }
            for sheet in self.sheets
        }

    def spots(self, sheet: Sheet) -> list[Spot]:
        """Return the sheet's filled cells, in reading order."""
        return list(self._spots[sheet.name].values())

    def labels(self, sheet: Sheet, words: str) -> Iterator[Spot]:
        for spot in self._spots[sheet.name].values():
            is_label = isinstance(spot.cell, str) and len(spot.cell) <= _LONGEST_LABEL
            if is_label and has_words(spot.text, words):
                yield spot

    def value_by(
        self, label: Spot, read: Callable[[Spot], _Value | None]
    ) -> tuple[Spot, _Value] | None:
        """Return the value next to a label, or else the one under it, if `read` takes it."""
        spots = self._spots[label.sheet.name]
        beside = (
            spots.get((label.row, label.column + n)) for n in range(1, _FURTHEST_VALUE_COLUMNS)
        )
        for spot in (next(filter(None, beside), None), spots.get((label.row + 1, label.column))):
            if spot and (value := read(spot)) is not None:
                return spot, value
        return None

    def labelled(
        self, sheet: Sheet, words: str, read: Callable[[Spot], _Value | None]
    ) -> list[tuple[Spot, _Value]]:
        """Return each value on the sheet whose label has these words."""
        return [by for label in self.labels(sheet, words) if (by := self.value_by(label, read))]

    def factors(self, title_words: str, cases: Mapping[_Value, str]) -> dict[_Value, Spot]:
        """Return the factor of each case, from the first list of several under such a title."""
        for title in (spot for sheet in self.sheets for spot in self.labels(sheet, title_words)):
            factors: dict[_Value, Spot] = {}
            for spot in sorted(self.spots(title.sheet), key=lambda s: abs(s.column - title.column)):
                is_near = 0 <= spot.row - title.row <= _FACTOR_ROWS
                if not is_near or abs(spot.column - title.column) > _FACTOR_COLUMNS:
                    continue
                case = choice_in(spot.text, cases) if isinstance(spot.cell, str) else None
                if case is not None and (by := self.value_by(spot, Spot.figure)):
                    factors.setdefault(case, by[0])
            if len(factors) > 1:
                return factors
        return {}

    def holds_formula(self, spot: Spot) -> bool | None:
        """Return whether a cell has a formula. That is unknown of an .xls, or of pasted values."""
        if is_xls(self.content) or not self._formula_addresses:
            return None
        return spot.address in self._formula_addresses

    @cached_property
    def _formula_addresses(self) -> set[str]:
        book = open_workbook(self.content, self.source, formulas=True, read_only=True)
        with refusing_damage(self.source):
            return {
                f"{sheet.name}!{cell.coordinate}"
                for sheet in self.sheets
                for row in book[sheet.name].iter_rows(max_row=MOST_ROWS, max_col=MOST_COLUMNS)
                for cell in row
                if cell.data_type == "f"
            }
