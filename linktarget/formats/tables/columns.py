"""A table's column, read as text or as numbers, with errors that name the cell."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import Any, Protocol, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from linktarget.engine.errors import InputError, Problem, quote
from linktarget.engine.numbers import DecimalMark, proven_decimal_mark, read_number, show_number
from linktarget.engine.schema import LARGEST_AMOUNT
from linktarget.engine.units import spells_unit
from linktarget.formats.tables.headers import header_unit, squeeze
from linktarget.formats.tables.sheet import Cell, Percentage, Row, Sheet, Uncalculated, cell_text

EMPTY = "The cell is empty. Fill it in, or remove the row."

_Value = TypeVar("_Value")
_CELLS_SAMPLED = 2000
_PLAIN_DECIMALS = {".": re.compile(r"[-0-9.\n]*"), ",": re.compile(r"[-0-9,\n]*")}
_POINT_BEFORE_THREE_DIGITS = re.compile(r"[-+]?[1-9][0-9]{0,2}\.[0-9]{3}(?![0-9.,eE]).*")
_ONE_GROUP = re.compile(r"-?([1-9][0-9]{0,2})([.,])([0-9]{3})(?![0-9.,eE]).*")
_GUARDED_FORMULA = re.compile(r"'+[-=+@]")
_DURATION_UNITS = {"hours": timedelta(hours=1), "days": timedelta(days=1)}


# For each faulty row, by its index: each faulty cell's place and message.
Faults = dict[int, dict[str, str]]


class Rows(Protocol):
    """What a column needs of its table."""

    @property
    def sheet(self) -> Sheet: ...
    @property
    def rows(self) -> Sequence[Row]: ...
    @property
    def row_numbers(self) -> Sequence[int]: ...
    @property
    def notes(self) -> list[str]: ...
    @property
    def faults(self) -> Faults | None: ...


@dataclass(frozen=True)
class Column:
    """`unit` may follow each number. The unit "share" reads both 0.12 and 12% as 0.12."""

    table: Rows
    header: str
    letters: str
    cells: list[Cell]
    unit: str = ""

    @property
    def label(self) -> str:
        if self.letters and self.header:
            return f"{self.letters} ({self.header[:60]})"
        return self.letters or quote(self.header)

    @property
    def is_empty(self) -> bool:
        """A column that a long table lacks is empty, and must cost next to nothing."""
        return not self.cells or (self.cells[0] == "" and self.cells.count("") == len(self.cells))

    def place(self, index: int) -> str:
        return self.table.sheet.place(self.table.row_numbers[index], self.label)

    def refuse(self, faults: Iterable[tuple[int, str]]) -> None:
        """Raises an error that names each faulty cell, by its index, if there is any.

        A table that gathers its `faults` is told of them instead, and the reading goes on.
        """
        if (gathered := self.table.faults) is not None:
            for index, message in faults:
                gathered.setdefault(index, {}).setdefault(self.place(index), message)
        elif problems := [Problem(message, place=self.place(index)) for index, message in faults]:
            raise InputError(problems, self.table.sheet.source)

    def note(self, message: str) -> None:
        if (note := f"Column {self.label}: {message}") not in self.table.notes:
            self.table.notes.append(note)

    def texts(self, *, required: bool = False) -> list[str]:
        """Trimmed text, without the apostrophe that keeps "=x" from being a formula in CSV."""
        if self.is_empty and not required:
            return [""] * len(self.cells)
        trim: Callable[[Any], str] = str.strip if self._kinds_of_cell() == {str} else cell_text
        texts = list(map(trim, self.cells))
        if required and "" in texts:
            self.refuse((index, EMPTY) for index, text in enumerate(texts) if not text)
        if "'" not in "".join(texts):
            return texts
        return [t[1:] if t[:1] == "'" and _GUARDED_FORMULA.match(t) else t for t in texts]

    def convert(self, read: Callable[[str], _Value], instead: _Value | None = None) -> list[_Value]:
        """Reads each different text once. A `ValueError` from `read` becomes the cell's error.

        Where faults are gathered, a faulty cell reads as `instead`.
        """
        texts = self.texts()
        values, faults = {}, {}
        for text in set(texts):
            try:
                values[text] = read(text)
            except ValueError as error:
                values[text], faults[text] = cast(_Value, instead), str(error)
        if faults:
            self.refuse((i, faults[text]) for i, text in enumerate(texts) if text in faults)
        return list(map(values.__getitem__, texts))

    def choices(self, words: Mapping[str, _Value]) -> list[_Value]:
        """Each cell's meaning, in any case or punctuation. Give "" a meaning to allow blanks."""
        meanings = {squeeze(word): meaning for word, meaning in words.items()}

        def read(text: str) -> _Value:
            if squeeze(text) in meanings:
                return meanings[squeeze(text)]
            valid = ", ".join(filter(None, words))
            raise ValueError(f"{quote(text)} is unknown. Use one of: {valid}." if text else EMPTY)

        return self.convert(read)

    def numbers(
        self,
        *,
        required: bool = False,
        negative: bool = False,
        most: float = LARGEST_AMOUNT,
        full_scale: float | None = None,
        may_exceed: bool = False,
    ) -> NDArray[np.float64]:
        """The numbers, with NaN for each empty cell. The column decides the decimal mark.

        Where it cannot, `full_scale` may: of a rating of 1,400 MW, 1,050 is likelier than 1.05.
        A figure far above it has decimals, unless the column `may_exceed` it.
        """
        self._check_header_unit()
        if self.is_empty and not required:
            return np.full(len(self.cells), np.nan)
        all_text = self._kinds_of_cell() == {str} and not self._is_share_in_percent
        texts = [cell.strip() for cell in self.cells if isinstance(cell, str)]
        if may_exceed and full_scale and not all(_as_thousands_fit(texts, full_scale)):
            full_scale = None
        mark = self._decimal_mark(texts, full_scale)
        values = _plain_numbers(texts, mark) if all_text else None
        faults: dict[int, str] = {}
        if values is None:
            values, faults = self._each_number(mark)
        limit = show_number(most)
        for wrong, message in (
            (np.isnan(values) & required, EMPTY),
            ((values < 0) & (not negative), "{} is negative. Write 0 or more."),
            (np.abs(values) > most, f"{{}} is above the limit of {limit}. Write {limit} or less."),
        ):
            for index in np.flatnonzero(wrong).tolist():
                faults.setdefault(index, message.format(show_number(values[index])))
        self.refuse(sorted(faults.items()))
        self._note_shares_as_percentages(values)
        return values + 0.0

    def optional_numbers(self, *, most: float = LARGEST_AMOUNT) -> list[float | None]:
        """As `numbers`, with None for each empty cell, ready for a schema."""
        return [None if math.isnan(value) else value for value in self.numbers(most=most).tolist()]

    def _kinds_of_cell(self) -> set[type]:
        """Refuses formulas that were saved without their values."""
        kinds: set[type] = set(map(type, self.cells))
        if Uncalculated in kinds:
            message = "The formula has no saved value. Open the file in Excel and save it."
            self.refuse((i, message) for i, c in enumerate(self.cells) if type(c) is Uncalculated)
        return kinds

    def _check_header_unit(self) -> None:
        stated = header_unit(self.header)
        if self.unit in {"", "share"} or not stated or spells_unit(stated, self.unit):
            return
        message = f"The header says {quote(stated)}, but {self.unit} is needed. Convert the column."
        place = self.table.sheet.place(column=self.label)
        raise InputError(Problem(message, place=place), self.table.sheet.source)

    def _decimal_mark(self, texts: list[str], full_scale: float | None) -> DecimalMark | None:
        """What the column proves, or else the table's other columns, or else the full scale."""
        joined = "".join(texts)
        if "," not in joined and ("." not in joined or self.table.sheet.separator == ","):
            if "." in joined and _may_be_thousands(texts):
                if "." not in self._marks_in_table() and (
                    mark := self._to_scale(texts, full_scale)
                ):
                    return mark
                self._note_decimal_point(next(text for text in texts if "." in text))
            return "."
        if "," not in joined or "." not in joined:
            # With one kind of mark, the first proof stands for the whole column.
            marks = {next(filter(None, map(_mark_proven_by, texts)), None)} - {None}
        else:
            marks = set(map(_mark_proven_by, set(texts))) - {None}
        marks = marks or self._marks_in_table()
        if len(marks) == 1:
            return marks.pop()
        if mark := self._to_scale(texts, full_scale):
            return mark
        doubtful = next(filter(_POINT_BEFORE_THREE_DIGITS.fullmatch, texts), None)
        if marks or "," in joined or self.table.sheet.separator == ";" or not doubtful:
            return None
        self._note_decimal_point(doubtful)
        return "."

    def _marks_in_table(self) -> set[DecimalMark | None]:
        sample = (cell for row in self.table.rows[:_CELLS_SAMPLED] for cell in row[:50])
        return {_mark_proven_by(cell) for cell in sample if isinstance(cell, str)} - {None}

    def _to_scale(self, texts: list[str], full_scale: float | None) -> DecimalMark | None:
        """The mark that keeps every figure within reach of the full scale, if only one does."""
        marked = [_ONE_GROUP.fullmatch(text) for text in set(texts) if "." in text or "," in text]
        groups = sorted((found for found in marked if found), key=lambda found: found[0])
        if not full_scale or len(groups) < len(marked) or len({found[2] for found in groups}) != 1:
            return None
        are_thousands = _as_thousands_fit(texts, full_scale)
        if any(are_thousands) != all(are_thousands):
            return None
        reading = "thousands" if are_thousands[0] else "decimals"
        self.note(
            f"{quote(groups[0][0])} was read as {reading}, as the rating of "
            f"{show_number(full_scale)} shows."
        )
        return "," if (groups[0][2] == ",") != are_thousands[0] else "."

    def _note_decimal_point(self, text: str) -> None:
        self.note(f"the point in {quote(text)} was read as a decimal point.")

    def _each_number(self, mark: DecimalMark | None) -> tuple[NDArray[np.float64], dict[int, str]]:
        known: dict[str, float] = {"": math.nan}
        values, faults = [], {}
        for index, cell in enumerate(self.cells):
            try:
                if type(cell) is float and math.isfinite(cell):
                    value = cell / 100 if self._is_share_in_percent else cell
                elif isinstance(cell, timedelta) and self.unit in _DURATION_UNITS:
                    value = cell / _DURATION_UNITS[self.unit]
                elif (text := cell_text(cell)) in known:
                    value = known[text]
                else:
                    value = self._read(text, "." if isinstance(cell, Percentage) else mark)
                    known[text] = value
            except ValueError as error:
                value, faults[index] = math.nan, str(error)
            values.append(value)
        return np.array(values, dtype=np.float64), faults

    def _read(self, text: str, mark: DecimalMark | None) -> float:
        text = text.removeprefix("'")
        if mark is None and _POINT_BEFORE_THREE_DIGITS.fullmatch(text):
            raise ValueError(
                f"The point in {quote(text)} could mark decimals or thousands. "
                "Add a zero after the decimals, or remove the point."
            )
        if self.unit != "share":
            return read_number(text, unit=self.unit, decimal_mark=mark)
        number = read_number(text, unit="%", decimal_mark=mark)
        return number if text[-1].isdigit() and not self._is_share_in_percent else number / 100

    @cached_property
    def _is_share_in_percent(self) -> bool:
        return self.unit == "share" and squeeze(self.header).endswith("pct")

    def _note_shares_as_percentages(self, values: NDArray[np.float64]) -> None:
        if self.unit != "%" or (values > 1).any():
            return
        for index in np.flatnonzero(values > 0)[:1].tolist():
            if "%" not in (text := cell_text(self.cells[index])):
                self.note(f"{text} was read as {text}%. If it is a share of 1, multiply it by 100.")


def _as_thousands_fit(texts: list[str], full_scale: float) -> list[bool]:
    groups = filter(None, map(_ONE_GROUP.fullmatch, set(texts)))
    return [int(found[1] + found[3]) <= 1.5 * full_scale for found in groups]


def _may_be_thousands(texts: list[str]) -> bool:
    """As 1.050 may be beside 700, where every point has three digits after it."""
    pointed = (text for text in texts if "." in text)
    return all(map(_POINT_BEFORE_THREE_DIGITS.fullmatch, pointed)) and any(
        len(text) == 3 and text.isdigit() for text in texts
    )


def _mark_proven_by(text: str) -> DecimalMark | None:
    """Only a well-formed number is proof: a date such as 01.02.2024 is none."""
    if mark := ("." in text or "," in text) and proven_decimal_mark(text):
        with suppress(ValueError):
            read_number(re.sub(r"\s*[^\W\d_][^0-9]*$|\s*%$", "", text))
            return mark
    return None


def _plain_numbers(texts: list[str], mark: DecimalMark | None) -> NDArray[np.float64] | None:
    """The fast path, for a column of nothing but digits and one kind of decimal mark."""
    if mark and _PLAIN_DECIMALS[mark].fullmatch("\n".join(texts)):
        with suppress(ValueError):
            if mark == "," or "" in texts:
                texts = [text.replace(",", ".") or "nan" for text in texts]
            return np.fromiter(map(float, texts), np.float64, len(texts))
    return None
