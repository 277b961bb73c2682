"""The form for one entry, arrangement or table of factors: a value, status and source a figure."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from django import forms

from equipment.databases import CAP_RULES
from equipment.forms import ConfirmingForm
from linktarget.engine.dataset import (
    CABLE_QUANTITIES,
    MOST_COMPONENTS,
    REPAIR_SPLIT,
    Arrangement,
    Dataset,
)
from linktarget.engine.errors import KeyPath
from linktarget.engine.quantities import QUANTITIES
from linktarget.engine.vocabulary import EquipmentClass, Layout, Status
from web.document_forms import DocumentForm, field_name, value_at
from web.forms import NumberField

_COMPONENT_FIGURES = ("failures_per_year", "mttr_hours", "available_capacity_pct")
_CITED = ("value", "status", "source")


class FigureRow(NamedTuple):
    label: str
    unit: str
    fields: list[forms.BoundField]
    saved: Any


class Fieldset(NamedTuple):
    legend: str
    hint: str
    fields: list[forms.BoundField]
    figures: list[FigureRow]


@dataclass(frozen=True)
class _Plan:
    """A group of fields. `within` is its path in the part."""

    legend: str
    figures: Sequence[str]
    hint: str = ""
    within: KeyPath = ()


def _entry_plans(kind: EquipmentClass, components: int) -> Iterator[_Plan]:
    mttr = ("mttr_hours", "mttr_days")
    if kind.is_cable:
        yield _Plan(
            "Figures", CABLE_QUANTITIES, "Rates are per km of circuit, not of single cable."
        )
    elif kind is EquipmentClass.TRANSFORMER:
        hint = "The share repaired on site and the two repair times give the MTTR."
        yield _Plan("Figures", ("failures_per_year", *REPAIR_SPLIT), hint)
        yield _Plan("Or one MTTR", mttr, "Give one of these only if you clear the split above.")
    else:
        hint = "Give the MTTR in hours or in days."
        if kind is EquipmentClass.CONVERTER:
            hint += " To build the converter from components, clear these values."
        yield _Plan("Overall figures", ("failures_per_year", *mttr), hint)
    hint = (
        "Available capacity is a share of the whole link. Leave it empty to follow the "
        "arrangement. To remove the component, clear its name and values."
    )
    for index in range(components):
        yield _Plan(f"Component {index + 1}", _COMPONENT_FIGURES, hint, ("components", index))


class PartForm(ConfirmingForm, DocumentForm):
    """`saved` is the part's document, which is empty for a new one."""

    beside = ("confirmed", "component_count")
    component_count = forms.IntegerField(
        widget=forms.HiddenInput, min_value=0, max_value=MOST_COMPONENTS, required=False
    )

    def __init__(
        self,
        data: Mapping[str, Any] | None,
        *,
        section: str,
        saved: dict[str, Any],
        classes: Sequence[EquipmentClass] = (),
        components: int = 0,
        asks_key: bool = False,
        initial: Mapping[str, Any],
    ) -> None:
        super().__init__(data, saved)
        self.takes_components = EquipmentClass.CONVERTER in classes
        self._facts = self._fact_fields(section, classes, asks_key)
        for name, field in self._facts.items():
            self.add_field((name,), field)
        if section == "equipment":
            self._plans = list(_entry_plans(classes[0], components if self.takes_components else 0))
        else:
            schema: Any = Dataset.model_fields[section].annotation
            names = (Arrangement if section == "arrangements" else schema).model_fields
            self._plans = [_Plan("Figures", [name for name in names if name in QUANTITIES])]
        for plan in self._plans:
            self._add_fields(plan)
        self.initial.update(initial, component_count=components)

    @staticmethod
    def _fact_fields(
        section: str, classes: Sequence[EquipmentClass], asks_key: bool
    ) -> dict[str, forms.Field]:
        if section == "cap_and_floor":
            unread, rules = "New work uses the ratio, whatever this says.", list(CAP_RULES.items())
            return {"rule": forms.ChoiceField(label="Rule", choices=rules, help_text=unread)}
        if section not in ("equipment", "arrangements"):
            return {}
        fields: dict[str, forms.Field] = {"name": forms.CharField(label="Name", max_length=200)}
        if asks_key:
            fields["key"] = forms.SlugField(
                label="Key",
                max_length=100,
                help_text="Its name in design files, such as subsea-525kv. It never changes.",
            )
        if classes:
            widget = forms.Select if len(classes) > 1 else forms.HiddenInput
            fields["class"] = forms.ChoiceField(
                label="Class",
                choices=[(kind.value, kind.label) for kind in classes],
                widget=widget,
                initial=classes[0].value,
                disabled=len(classes) == 1,
            )
        else:
            choices = [(layout.value, layout.replace("-", " ").capitalize()) for layout in Layout]
            fields["layout"] = forms.ChoiceField(label="Drawn as", choices=choices)
        fields["retired"] = forms.BooleanField(
            label="Retired",
            required=False,
            help_text="Designs that use it still calculate, but it is not offered for new rows.",
        )
        return fields

    def _add_fields(self, plan: _Plan) -> None:
        prefix = f"{plan.legend}, " if plan.within else ""
        if plan.within:
            name = forms.CharField(label=f"{prefix}name", max_length=200, required=False)
            units = NumberField(label=f"{prefix}units per converter", whole=True, required=False)
            units.initial = 1
            self.add_field((*plan.within, "name"), name)
            self.add_field((*plan.within, "units"), units)
        statuses = [("", "Choose"), *((status.value, status.capitalize()) for status in Status)]
        for quantity in plan.figures:
            label, unit = QUANTITIES[quantity]
            label = f"{prefix}{label} ({unit})"
            fields = (
                NumberField(label=label, unit=unit, required=False),
                forms.ChoiceField(label=f"{label}, status", choices=statuses, required=False),
                forms.CharField(label=f"{label}, source", max_length=500, required=False),
            )
            for key, field in zip(_CITED, fields, strict=True):
                self.add_field((*plan.within, quantity, key), field)

    def fact_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self._facts if not self[name].is_hidden]

    def fieldsets(self) -> Iterator[Fieldset]:
        for plan in self._plans:
            names = ("name", "units") if plan.within else ()
            rows = [
                FigureRow(
                    *QUANTITIES[quantity],
                    [self[field_name((*plan.within, quantity, key))] for key in _CITED],
                    value_at(self.saved, (*plan.within, quantity)),
                )
                for quantity in plan.figures
            ]
            fields = [self[field_name((*plan.within, name))] for name in names]
            yield Fieldset(plan.legend, plan.hint, fields, rows)

    def is_given(self, path: KeyPath) -> bool:
        """A figure with no value is left out, and so is a component with only its count."""
        if path[-1] in _CITED:
            path = (*path[:-1], "value")
        elif path[-1] == "units":
            others = [("name",), *((name, "value") for name in _COMPONENT_FIGURES)]
            return any(self.is_given((*path[:-1], *other)) for other in others)
        return path != ("key",) and super().is_given(path)
