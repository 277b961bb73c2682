"""One description of a result, from which the terminal, the page and the workbook are made.

All text in it is plain text. A run stores its report, so evidence reads the same for ever.
"""

from html import escape
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from engine.numbers import show_number
from engine.vocabulary import EquipmentClass

Cell = str | bool | int | float | None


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
        if self.spec.endswith("g") and abs(cell) >= 1:
            whole_digits = len(f"{abs(cell):.0f}")
            return show_number(cell, digits=max(int(self.spec[1:-1]), min(whole_digits, 15)))
        return format(cell, self.spec)


class Table(_Frozen):
    type: Literal["table"] = "table"
    title: str
    columns: list[Column]
    rows: list[list[Cell]]
    note: str = ""
    # Detail is folded away on the page and left out of the terminal.
    detail: bool = False
    # The page shows the rows for one value of the first column at a time.
    pick: bool = False


class Chart(_Frozen):
    type: Literal["chart"] = "chart"
    title: str
    # A plotly figure, with `data` and `layout`. The page supplies colours, fonts and size.
    figure: dict[str, Any]
    # What is drawn, for those who cannot see it. None where a table of the report has it already.
    table: Table | None = None
    note: str = ""


class Diagram(_Frozen):
    type: Literal["diagram"] = "diagram"
    title: str
    svg: str
    description: str


class Headline(_Frozen):
    label: str
    value: str


class Finding(_Frozen):
    """Figures that can become a project's own equipment entry."""

    name: str
    equipment_class: EquipmentClass = EquipmentClass.OTHER
    failures_per_year: float
    mttr_hours: float


Part = Annotated[Table | Chart | Diagram, Field(discriminator="type")]


class Report(_Frozen):
    conclusion: str
    headlines: list[Headline] = []
    parts: list[Part]
    findings: list[Finding] = []
    warnings: list[str] = []

    def tables(self) -> list[Table]:
        """Every table, with those behind the charts."""
        found = (part.table if isinstance(part, Chart) else part for part in self.parts)
        return [table for table in found if isinstance(table, Table)]


def chart_text(text: str) -> str:
    """A user's words for a plotly label, which would otherwise read tags and templates in them."""
    return escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def axes(x_title: str, y_title: str, **layout: Any) -> dict[str, Any]:
    """A plotly layout with titled axes. `xaxis` and `yaxis` in `layout` add to them."""
    return layout | {
        "xaxis": {"title": {"text": x_title}} | layout.get("xaxis", {}),
        "yaxis": {"title": {"text": y_title}} | layout.get("yaxis", {}),
    }
