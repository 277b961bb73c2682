"""The forms of a project's operations, and of an option."""

import re
from collections.abc import Iterable
from functools import partial
from typing import Any

from django import forms
from django.http import QueryDict

from linktarget.engine.design import Design
from linktarget.engine.network import Network
from linktarget.engine.numbers import read_number, show_number
from linktarget.engine.operations import MONTHS, MOST_ROWS, looks_like_fractions
from linktarget.engine.quantities import LIKELY_CAPACITY
from linktarget.engine.typed_numbers import read_money
from linktarget.engine.vocabulary import Burial, Laying
from projects.options.actions import Proposal
from web.document_forms import Document, DocumentForm
from web.forms import MoneyField, NameField, NumberField, set_choices, settle_money

_Optional = partial(NumberField, required=False)
# Orders and rebuilding may take years, so "1,095" cannot be taken for a little over one day.
_ORDER_DAYS, _REBUILDING_DAYS = (5, 5000), (0, 5000)
_UNCHANGED = ("", "As in the main design")


class FactorsField(forms.CharField):
    """A list of numbers. A comma is a decimal mark only where something else parts them."""

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, list):
            return ", ".join(show_number(factor, digits=15) for factor in value)
        return value

    def clean(self, value: Any) -> list[float]:
        text = super().clean(value)
        if re.search(r"[;\t]", text):
            parts = re.split(r"[;\s]+", text)
        elif re.search(r"\d,\d", text) and (" " in text or text.count(",") == 1):
            raise forms.ValidationError(
                "A comma here could be a decimal mark. Write points, and a space after each "
                "comma, as in 3, 1.5, 1."
            )
        else:
            parts = re.split(r"[,\s]+", text)
        try:
            return [read_number(part) for part in parts if part]
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


def _choice(label: str, choices: Iterable[tuple[str, str]]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=list(choices), required=False)


def _named(design: Design, keys: Iterable[str]) -> list[tuple[str, str]]:
    known = design.equipment.keys() | design.dataset.equipment.keys()
    return [(key, design.name_of(key) if key in known else key) for key in dict.fromkeys(keys)]


def _spare_fields(design: Design, keys: Iterable[str]) -> dict[str, forms.Field]:
    return {
        "equipment": _choice("Equipment", [("", "None"), *_named(design, keys)]),
        "stock": NumberField(label="Stock", whole=True),
        "restock_days": NumberField(label="Restock time (days)", unit="days", likely=_ORDER_DAYS),
    }


def _cause_fields() -> dict[str, forms.Field]:
    return {
        "name": NameField(label="Name"),
        "failures_per_year": NumberField(label="Failures a year", unit="a year"),
        "mttr_days": NumberField(label="MTTR (days)", unit="days", likely=_REBUILDING_DAYS),
        "available_capacity_pct": NumberField(label="Available capacity (%)", unit="%"),
    }


class RepairsForm(DocumentForm):
    mobilisation_days = _Optional(label="Mobilisation (days)", unit="days")
    repair_vessels = _Optional(label="Repair vessels", whole=True)


class OperationsForm(RepairsForm):
    rate_factors_by_year = FactorsField(
        label="Failure rate factors by year",
        required=False,
        max_length=20_000,
        help_text="For years 1, 2 and so on, such as 3, 2, 1. The last holds from then on.",
    )

    def __init__(self, data: QueryDict | None, design: Design) -> None:
        super().__init__(data, design.operations.document())
        for index, month in enumerate(MONTHS):
            share = _Optional(label=month, unit="%", max_value=100)
            self.add_field(("workable_pct_by_month", index), share, month.lower())
        used = [item.equipment for item in design.items]
        self.add_rows("spares", "Spare", partial(_spare_fields, design, used), MOST_ROWS)
        self.add_rows("common_causes", "Common cause", _cause_fields, MOST_ROWS)

    @property
    def months(self) -> list[forms.BoundField]:
        return [self[month.lower()] for month in MONTHS]

    def clean(self) -> None:
        empty = [month for month in self.months if self.cleaned_data.get(month.name, 0) is None]
        if 0 < len(empty) < len(MONTHS):
            self.add_error(empty[0].name, "Give every month a percentage, or none of them.")
        elif not empty and not self.errors:
            shares = tuple(self.cleaned_data[month.name] for month in self.months)
            if looks_like_fractions(shares):
                self.add_error("january", "These look like fractions. Write 70 for 70%.")


class OptionForm(RepairsForm):
    name = NameField(label="Name")
    cost = MoneyField(label="Capital cost", required=False)
    yearly_cost = MoneyField(label="Yearly cost", required=False)
    currency = NameField(
        label="Currency",
        max_length=20,
        required=False,
        widget=forms.TextInput(attrs={"class": "short", "placeholder": "GBP million"}),
    )
    arrangement = _choice("Arrangement", [])
    laying = _choice("Laying of HVDC cables", [_UNCHANGED, *((o, o.title()) for o in Laying)])
    burial = _choice("Burial of subsea cables", [_UNCHANGED, *((o, o.title()) for o in Burial)])

    def __init__(self, data: QueryDict | None, design: Design, document: Document) -> None:
        """`document` has an option's name and costs beside its changes."""
        super().__init__(data, document)
        arrangements = ((key, each.name) for key, each in design.dataset.all_arrangements.items())
        set_choices(self, arrangement=[_UNCHANGED, *arrangements])
        # What the main design has since lost stays a choice, so that it is not dropped unseen.
        changed, spares = document.get("items", []), document.get("spares", [])
        own = [row["equipment"] for row in (*changed, *spares) if "equipment" in row]
        used = [item.equipment for item in design.items] + own
        names = [item.name for item in design.items] + [row["name"] for row in changed]
        every = _named(design, [*design.equipment, *design.dataset.equipment, *own])
        self.add_rows("spares", "Spare", partial(_spare_fields, design, used), MOST_ROWS)
        self.add_rows(
            "items",
            "Changed item",
            lambda: {
                "name": _choice("Item", [("", "None"), *((n, n) for n in dict.fromkeys(names))]),
                "equipment": _choice("New equipment", [_UNCHANGED, *every]),
                "units": NumberField(label="Units", whole=True),
                "length_km": NumberField(label="Circuit length (km)", unit="km"),
                "available_capacity_pct": NumberField(label="Available capacity (%)", unit="%"),
            },
            MOST_ROWS,
        )
        if network := design.network:
            self._add_network(network)

    def _add_network(self, network: Network) -> None:
        def named(keys: Iterable[str], *chosen: str | None) -> list[tuple[str, str]]:
            lost = [(key, key) for key in chosen if key and key not in network.places]
            return [("", "None"), *((key, network.name_of(key)) for key in keys), *lost]

        legs = named(network.legs, self.saved.get("second_circuit"))
        self.add_field(("second_circuit",), _choice("A second circuit beside", legs))
        places = named(network.places, *(row["place"] for row in self.saved.get("ratings", [])))
        rating = partial(NumberField, label="New rating (MW)", unit="MW", likely=LIKELY_CAPACITY)
        self.add_rows(
            "ratings",
            "Changed rating",
            lambda: {"place": _choice("Terminal or leg", places), "capacity_mw": rating()},
            MOST_ROWS,
        )

    def clean(self) -> None:
        if not self.cleaned_data.get("currency"):
            self._refuse_doubtful_unit()
        settle_money(self)

    def _refuse_doubtful_unit(self) -> None:
        """Beside "£180m" a yearly 2 is in millions. Beside "£500k" a capital 180 may be too."""
        if not (self.cleaned_data.get("cost") and self.cleaned_data.get("yearly_cost")):
            return
        capital, yearly = (read_money(self.data[name]) for name in ("cost", "yearly_cost"))
        has_unit, yearly_has_unit = (bool(m.currency or m.scale > 1) for m in (capital, yearly))
        message = "Only the other cost has a unit. Give this one its own, as in £2m or £500k."
        if yearly_has_unit and not has_unit:
            self.add_error("cost", message)
        elif has_unit and not yearly_has_unit and yearly.value > capital.value:
            self.add_error("yearly_cost", message)

    def proposal(self) -> Proposal:
        changes = self.document()
        own = {key: changes.pop(key, None) for key in Proposal.model_fields}
        return Proposal.read(own | {"changes": changes})
