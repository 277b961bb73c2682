"""Tables with their rows and their places, and the names that join them into one model."""

from dataclasses import dataclass, field
from functools import cached_property

from xlsxwriter.utility import quote_sheetname

from linktarget.formats.tables.sheet import column_letters
from linktarget.formats.workbook.contents import Row
from linktarget.formats.workbook.formula import Value, evaluate, rename
from linktarget.formats.workbook.layout.spec import ColumnSpec, Shown, TableSpec


@dataclass
class Names:
    """The defined names that one project, or one set of data sheets, adds to those it can see.

    The second project's are `Weather_2` and so on, and the second dataset's `CableNames_2`.
    """

    number: int = 1
    outer: "Names | None" = None
    columns: dict[str, tuple["Block", str]] = field(default_factory=dict)
    _formulas: dict[str, str] = field(default_factory=dict)

    def owner(self, name: str) -> "Names":
        return self if name in self.columns or self.outer is None else self.outer.owner(name)

    def spelling(self, name: str) -> str:
        number = self.owner(name).number
        return name if number == 1 else f"{name}_{number}"

    def spell(self, formula: str) -> str:
        if self.number == 1:
            return formula  # The first project is on the first dataset, so no name has a number.
        if formula not in self._formulas:
            self._formulas[formula] = rename(formula, self.spelling)
        return self._formulas[formula]


@dataclass(frozen=True)
class Record:
    """One row, whose formulas are worked out when they are first asked for.

    `formulas` are this row's own, in place of its columns'. `values` then has their results.
    """

    spec: TableSpec
    names: Names
    values: Row
    formulas: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, spec: TableSpec, names: Names, row: Row) -> "Record":
        values: Row = {}
        for column in spec.columns:
            if not column.formula:
                value = row.get(column.key)
                if column.shown is Shown.SHARE and isinstance(value, int | float):
                    value = float(f"{value / 100:.15g}")
                values[column.key] = value
        return cls(spec, names, values)

    def cell(self, key: str) -> Value:
        if key not in self.values:
            self.values[key] = evaluate(self.spec.column(key).formula, self)
        return self.values[key]

    def named(self, name: str) -> Value | list[Value]:
        block, key = self.names.owner(name).columns[name]
        cells = block.cells(key)
        return cells[0] if block.spec.form else cells


@dataclass
class Block:
    """A table on a sheet. `top` is its header's row; rows and columns count from 0."""

    spec: TableSpec
    sheet: str
    top: int
    records: list[Record]
    left: int = 0
    _cells: dict[str, list[Value]] = field(default_factory=dict)
    spare_count: int = 0

    @cached_property
    def columns(self) -> list[ColumnSpec]:
        """Those that are written."""
        return [
            each
            for each in self.spec.columns
            if not each.optional or {*self.cells(each.key)} - {None, ""}
        ]

    def cells(self, key: str) -> list[Value]:
        if key not in self._cells:
            self._cells[key] = [record.cell(key) for record in self.records]
        return self._cells[key]

    @property
    def bottom(self) -> int:
        """The last row: a form's last line, or the line that closes a table."""
        return self.top + (len(self.columns) if self.spec.form else len(self.records) + 1)

    @cached_property
    def corners(self) -> dict[str, tuple[int, int]]:
        """The row and column of each column's first value."""
        corners, left = {}, self.left
        for line, column in enumerate(self.columns, start=1):
            if self.spec.form:
                corners[column.key] = self.top + line, self.left + self.spec.form_spans[0]
            else:
                corners[column.key] = self.top + 1, left
                left += column.span
        return corners

    def span(self, column: ColumnSpec) -> int:
        return self.spec.form_spans[1] if self.spec.form else column.span

    def reference(self, key: str, first: int, last: int | None = None) -> str:
        """An absolute reference to one of a column's cells, or to a run of them."""
        row, column = self.corners[key]
        rows = (first,) if last is None else (first, last)
        cells = ":".join(f"${column_letters(column)}${row + index + 1}" for index in rows)
        return f"{quote_sheetname(self.sheet)}!{cells}"


def place(
    spec: TableSpec, sheet: str, top: int, rows: list[Row], names: Names, *, left: int = 0
) -> Block:
    """Pads the rows with spare ones, and defines the table's names."""
    spares: list[Row] = [{}] * (spec.least_rows - len(rows))
    block = Block(spec, sheet, top, [Record.of(spec, names, row) for row in rows + spares], left)
    block.spare_count = 0 if spec.form else len(spares) + rows.count({})
    names.columns |= {column.name: (block, column.key) for column in block.columns if column.name}
    return block
