"""How a table of the workbook is described. The writer and the reader share each description."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from linktarget.engine.vocabulary import ConverterCase, EquipmentClass, MaintenanceCase

END_OF_TABLE = "End of table."
# Stands for the formula of a column in which each row points at a different cell.
ANY_FORMULA = "..."


class Shown(Enum):
    """Excel's number format for each kind of value. Shares are stored as fractions of 1."""

    TEXT = "@"
    NUMBER = "General"
    SHARE = "0.0%"
    COUNT = "0"
    RATE = "0.00000"
    KM_RATE = "0.0000000"
    DAYS = "0.000"
    HOURS = "#,##0.0"
    POINTS = "+0.0000;-0.0000;0.0000"
    LOSS = "0.0000%"
    AVAILABILITY = "0.00%"

    # Each cell's style is looked up by one of these, and an Enum's own hash is slow.
    __hash__ = object.__hash__


@dataclass(frozen=True)
class ColumnSpec:
    """An input, unless it has a `formula` or is `fixed`.

    `name` is the defined name by which formulas reach it. `choices` fills a drop-down, with
    words or with the range that a formula gives. An `optional` input is left out where no row
    has a value for it. One that `is_derived` was worked out at export, and is marked so. Version
    1.1 and earlier wrote no column that `is_new`.
    """

    key: str
    header: str
    shown: Shown = Shown.TEXT
    formula: str = ""
    name: str = ""
    choices: tuple[str, ...] | str = ()
    unit: str = ""
    fixed: bool = False
    span: int = 1
    hint: str = ""
    optional: bool = False
    is_derived: bool = False
    is_new: bool = False


@dataclass(frozen=True, eq=False)
class TableSpec:
    """Rows under a header, closed by a line that starts with `END_OF_TABLE`.

    A table with a `form` stands on its side: it has those two headers, then a line for each of
    its columns, and `form_spans` gives the widths of its labels and of its values. Where a
    table `wraps`, its usual names take two lines.
    """

    title: str
    columns: tuple[ColumnSpec, ...]
    least_rows: int = 1
    advice: str = ""
    form: tuple[str, str] | None = None
    form_spans: tuple[int, int] = (1, 1)
    wraps: bool = False

    @property
    def has_inputs(self) -> bool:
        return not all(column.formula or column.fixed for column in self.columns)

    def column(self, key: str) -> ColumnSpec:
        return self._by_key[key]

    @cached_property
    def _by_key(self) -> dict[str, ColumnSpec]:
        return {column.key: column for column in self.columns}


def word(choice: str) -> str:
    """One of the model's fixed choices, as a drop-down shows it."""
    if isinstance(choice, EquipmentClass):
        return choice.label
    if isinstance(choice, ConverterCase | MaintenanceCase):
        return choice.manual_name
    return earlier_word(choice)


def earlier_word(choice: str) -> str:
    """One of the model's fixed choices, as version 1.1 and earlier wrote it."""
    return choice.replace("-", " ").capitalize()


def words(choices: Iterable[str]) -> tuple[str, ...]:
    """The choices, as a drop-down shows them."""
    return tuple(map(word, choices))


def row_of(wanted: str, names: str) -> str:
    """A formula for a name's position. A plain MATCH would read *, ? and ~ in it as wildcards."""
    return f"MATCH(1,INDEX(1*({names}={wanted}),0),0)"


def look_up(values: str, wanted: str, names: str) -> str:
    """A formula for the cell of `values` in the row where `names` has `wanted`."""
    return f"INDEX({values},{row_of(wanted, names)})"


def pick(values: str, choice: str, choices: str) -> str:
    """A look-up by one of the model's own words, which hold no wildcard."""
    return f"INDEX({values},MATCH({choice},{choices},0))"


def if_filled(key: str, formula: str) -> str:
    """Keeps a spare row blank."""
    return f'IF({{{key}}}="","",{formula})'


def given_or(key: str, fallback: str) -> str:
    """A formula for the row's own cell, or for `fallback` if that is empty."""
    return f'IF({{{key}}}<>"",{{{key}}},{fallback})'
