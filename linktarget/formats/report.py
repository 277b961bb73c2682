"""One description of a result, from which the terminal, the page and the workbook are made.

All text in it is plain text. A run stores its report, so evidence reads the same for ever.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from html import escape
from math import floor, log10
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field

from linktarget.engine.vocabulary import EquipmentClass
from linktarget.formats.display import Block, TextTable

Cell = str | bool | int | float | None
# A plotly figure, or a trace or a layout of one.
Plotly = dict[str, Any]
_MOST_ROWS_SHOWN = 200
_NEGLIGIBLE_MONEY = 1e-9


def significant(value: float, digits: int) -> str:
    """A number to so many significant digits, but never short of its whole part."""
    whole = 10 ** (digits - 1) <= abs(value) < 1e15
    return f"{value:,.0f}" if whole else f"{value:,.{digits}g}"


def show_money(amount: float, figures: int = 3) -> str:
    """An amount to three significant figures, with thousands grouped."""
    if abs(amount) < _NEGLIGIBLE_MONEY:
        return "0"
    rounded = float(f"{amount:.{figures}g}")
    return f"{rounded:,.{max(0, figures - 1 - floor(log10(abs(rounded))))}f}"


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True, allow_inf_nan=False)


class Column(_Frozen):
    header: str
    # For numbers: ",.1f", ".2e" or ".4g". A column without one holds text.
    spec: str = ""
    blank: str = "–"

    def show(self, cell: Cell) -> str:
        if cell is None:
            return self.blank
        if isinstance(cell, bool):
            return "Yes" if cell else "No"
        if isinstance(cell, str):
            return cell
        if self.spec.endswith("g"):
            return significant(cell, int(self.spec.strip(",.g")))
        return format(cell, self.spec)


class Table(_Frozen):
    type: Literal["table"] = "table"
    title: str
    columns: list[Column]
    rows: list[list[Cell]]
    note: str = ""
    # Detail is folded away on the page and left out of the terminal.
    detail: bool = False
    # The page shows the rows for one value of the first column at a time, and the terminal none.
    pick: bool = False

    @classmethod
    def of(
        cls,
        title: str,
        columns: Mapping[str, Column],
        records: Iterable[Mapping[str, Any]],
        **options: Any,
    ) -> Self:
        """A table of the records, with a column for each of these keys."""
        rows = [[record[key] for key in columns] for record in records]
        return cls(title=title, columns=list(columns.values()), rows=rows, **options)

    def show(self, row: Iterable[Cell]) -> list[str]:
        """A row's cells as people read them."""
        return [column.show(cell) for column, cell in zip(self.columns, row, strict=True)]

    def shown_rows(self) -> list[list[tuple[Column, str]]]:
        """Return each cell as people read it, with its column, for a template."""
        return [list(zip(self.columns, self.show(row), strict=True)) for row in self.rows]

    def blocks(self) -> Iterator[Block]:
        """Yield the table and its note, for a terminal or a notebook."""
        columns = self.columns
        yield TextTable(
            self.title,
            [column.header for column in columns],
            [self.show(row) for row in self.rows[:_MOST_ROWS_SHOWN]],
            text_columns=next((i for i, column in enumerate(columns) if column.spec), len(columns)),
        )
        if (hidden := len(self.rows) - _MOST_ROWS_SHOWN) > 0:
            yield f"... and {hidden:,} more rows, which the JSON and the workbook give."
        if self.note:
            yield self.note


class Chart(_Frozen):
    type: Literal["chart"] = "chart"
    title: str
    # A plotly figure, with `data` and `layout`. The page supplies colours, fonts and size.
    figure: Plotly
    # What is drawn, for those who cannot see it. None where a table of the report has it already.
    table: Table | None = None
    note: str = ""


class Diagram(_Frozen):
    type: Literal["diagram"] = "diagram"
    title: str
    svg: str
    description: str
    detail: bool = False


class Headline(_Frozen):
    label: str
    value: str


class Finding(_Frozen):
    """Figures that can become a project's own equipment entry."""

    name: str
    equipment_class: EquipmentClass = EquipmentClass.OTHER
    failures_per_year: float
    mttr_hours: float
    # What the link carries meanwhile, where the study knows it.
    available_capacity_pct: float | None = None


Part = Annotated[Table | Chart | Diagram, Field(discriminator="type")]


class Report(_Frozen):
    conclusion: str
    headlines: list[Headline] = []
    parts: list[Part]
    findings: list[Finding] = []
    warnings: list[str] = []
    # What the figures rest on. The page shows them on request.
    notes: list[str] = []

    def charts(self) -> list[Chart]:
        """Return the charts, the main one first."""
        return [part for part in self.parts if isinstance(part, Chart)]

    def tables(self) -> list[Table]:
        """Every table, with those behind the charts."""
        found = (part.table if isinstance(part, Chart) else part for part in self.parts)
        return [table for table in found if isinstance(table, Table)]

    def blocks(self, title: str, terms: Mapping[str, str] | None = None) -> Iterator[Block]:
        """Yield what a terminal or a notebook shows. Each of `terms` is explained once."""
        yield f"{title}\n\n{self.conclusion}".lstrip()
        if self.headlines:
            yield "\n".join(f"{line.label}: {line.value}" for line in self.headlines)
        unexplained = dict(terms or {})
        for part in self.parts:
            if isinstance(part, Table) and not (part.detail or part.pick):
                yield from part.blocks()
                if used := terms_in((column.header for column in part.columns), unexplained):
                    yield "\n".join(f"{term}: {unexplained.pop(term)}" for term in used)
        yield from self.notes


def terms_in(texts: Iterable[str], terms: Mapping[str, str]) -> dict[str, str]:
    """Those of the terms that stand in these texts as whole words, each with its meaning."""
    text = "\n".join(texts)
    return {
        term: meaning
        for term, meaning in terms.items()
        if re.search(rf"(?<!\w){re.escape(term)}s?(?!\w)", text, 0 if term.isupper() else re.I)
    }


def chart_text(text: str) -> str:
    """A user's words for a plotly label, which would otherwise read tags and templates in them."""
    return escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def axes(x_title: str, y_title: str, **layout: Any) -> Plotly:
    """A plotly layout with titled axes. `xaxis` and `yaxis` in `layout` add to them."""
    return layout | {
        "xaxis": {"title": {"text": x_title}} | layout.get("xaxis", {}),
        "yaxis": {"title": {"text": y_title}} | layout.get("yaxis", {}),
    }


def bar_chart(values: dict[str, float], axis_title: str, **x_axis: Any) -> Plotly:
    """Labelled horizontal bars, the first on top."""
    labels = [chart_text(label) for label in values]
    bars = {"type": "bar", "orientation": "h", "y": labels, "x": list(values.values())}
    y_axis = {"type": "category", "autorange": "reversed", "ticklabelstandoff": 6}
    layout = axes(axis_title, "", xaxis=x_axis, yaxis=y_axis, height=110 + 30 * len(values))
    return {"data": [bars], "layout": layout}
