"""The grid's form: a box for each value, and a citation for each one that has changed."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from django import forms

from equipment.citing import FigureChange
from equipment.forms import ConfirmingForm
from equipment.grid.layout import Row, Table, cell_name
from linktarget.engine.dataset import Figure
from linktarget.engine.errors import KeyPath
from linktarget.engine.numbers import show_number
from linktarget.engine.quantities import QUANTITIES, Quantity
from linktarget.engine.vocabulary import Status
from web.document_forms import DocumentForm
from web.forms import NameField, NumberField

_STATUSES = [(status.value, status.capitalize()) for status in Status]


class Cell(NamedTuple):
    field: forms.BoundField
    figure: Figure
    is_changed: bool


class Change(NamedTuple):
    value: forms.BoundField
    figure: Figure
    source: forms.BoundField
    status: forms.BoundField
    confirmed: forms.BoundField


def _shown(figure: Figure) -> str:
    return show_number(figure.value, digits=15)


class GridForm(ConfirmingForm, DocumentForm):
    """Each box is posted beside the value that it began with, so only real edits are saved."""

    beside = ("confirmed", "source", "status")
    source = NameField(
        label="New source for the changed values",
        max_length=500,
        required=False,
        help_text="Author, title and table. Leave it empty to cite or confirm them one by one.",
    )
    status = forms.ChoiceField(
        label="Status of the changed values",
        choices=[("", "As each is now"), *_STATUSES],
        required=False,
    )

    def __init__(self, posted: Mapping[str, Any] | None, tables: list[Table]) -> None:
        typed = dict(posted or {})
        super().__init__(None if posted is None else typed, {})
        self.data, self._tables = typed, tables
        self._changed: dict[str, tuple[KeyPath, Figure]] = {}
        self._began_with: dict[str, float] = {}
        for table in tables:
            for row in table.rows:
                for quantity in row.figures:
                    self._add_cell(row, quantity, typed)

    def _add_cell(self, row: Row, quantity: str, typed: dict[str, Any]) -> None:
        path, figure = (*row.path, quantity), row.figures[quantity]
        name, (label, unit) = cell_name(path), QUANTITIES[quantity]
        label = f"{row.name}: {label} ({unit})"
        field = NumberField(label=label, unit=unit, initial=_shown(figure))
        self.add_field(path, field, name)
        field.error_messages["required"] = "A value cannot be emptied here. Type it again."
        field.widget.attrs |= {"aria-label": label, "title": figure.source, "autocomplete": "off"}
        was = typed.get(f"{name}-was", _shown(figure))
        if _number(field, typed.get(name, was)) == _number(field, was):
            typed[name] = _shown(figure)  # A colleague's newer value shows, and is not undone.
            return
        self._changed[name] = path, figure
        self._began_with[name] = figure.value if was == _shown(figure) else _number(field, was)
        source = NameField(label=f"{label}, new source", max_length=500, required=False)
        statuses = [("", "Unchanged"), *_STATUSES]
        status = forms.ChoiceField(label=f"{label}, status", choices=statuses, required=False)
        self.add_field((*path, "source"), source, f"{name}-source")
        self.add_field((*path, "status"), status, f"{name}-status")
        self.fields[f"{name}-confirmed"] = forms.BooleanField(required=False)

    def tables(self) -> Iterator[tuple[Table, list[Quantity], list[tuple[Row, list[Cell | None]]]]]:
        for table in self._tables:
            rows = [(row, [self._cell(row, q) for q in table.quantities]) for row in table.rows]
            yield table, [QUANTITIES[name] for name in table.quantities], rows

    def _cell(self, row: Row, quantity: str) -> Cell | None:
        if quantity not in row.figures:
            return None
        name = cell_name((*row.path, quantity))
        return Cell(self[name], row.figures[quantity], name in self._changed)

    def change_rows(self) -> list[Change]:
        return [
            Change(
                self[name],
                figure,
                self[f"{name}-source"],
                self[f"{name}-status"],
                self[f"{name}-confirmed"],
            )
            for name, (_, figure) in self._changed.items()
        ]

    def changes(self) -> list[FigureChange]:
        """A value's own source comes first, then its tick, and then the source for them all."""
        typed, changes = self.cleaned_data, []
        for name, (path, _) in self._changed.items():
            is_confirmed = typed[f"{name}-confirmed"]
            status = typed[f"{name}-status"] or typed["status"]
            changes.append(
                FigureChange(
                    path=path,
                    value=typed[name],
                    source=typed[f"{name}-source"] or ("" if is_confirmed else typed["source"]),
                    status=Status(status) if status else None,
                    is_source_confirmed=is_confirmed,
                    was=self._began_with[name],
                )
            )
        return changes


def _number(field: NumberField, text: str) -> float:
    """What cannot be read equals nothing, so it counts as a change and gets its error."""
    try:
        return field.read(text).value
    except ValueError:
        return float("nan")
