"""The forms for price indices, a link's regime and its revenue."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from django import forms

from capfloor.settlement.actions import Revenue
from capfloor.settlement.books import SERIES, Books
from capfloor.terms.forms import DayField, MoneyForm
from capfloor.terms.models import LinkRegime, PriceSeries
from linktarget.engine.errors import InputError, Problem
from linktarget.engine.settlement.regime import RegimeTerms, RegimeYear
from web.forms import MoneyField, NameField, NumberField, long_text, settle_money

_SPARE_CHANGES = 2
_REVENUE_LABELS = {
    "revenue": "Revenue",
    "within_period_adjustment": "Within-period adjustment",
    "pass_through": "Pass-through costs",
}


def _signed(label: str, **options: Any) -> MoneyField:
    return MoneyField(label=label, required=False, min_value=-(10**15), **options)


def _series(label: str, *, required: bool = False) -> "forms.ModelChoiceField[PriceSeries]":
    return forms.ModelChoiceField(PriceSeries.objects.all(), label=label, required=required)


def _base(label: str, *, required: bool = False) -> NumberField:
    return NumberField(label=label, required=required, likely=(0.01, 999))


class PricesForm(forms.Form):
    name = NameField(label="Series", max_length=100, widget=forms.TextInput({"list": "series"}))
    text = long_text(
        "Values",
        rows=8,
        max_length=100_000,
        help_text="Paste two columns: the month, quarter or year, and its value. These periods "
        "are added or replaced, and one with an empty value is removed.",
    )


class RegimeForm(MoneyForm):
    regime_start = DayField(label="Regime’s start")
    first_year_end = DayField(label="First year’s last day")
    floor_start = DayField(label="Floor’s start")
    assessment_years = forms.TypedChoiceField(
        label="Assessment period", coerce=int, choices=[(5, "Five years"), (1, "One year")]
    )
    discount_pct = NumberField(label="Real discount rate (%)", unit="%", max_value=100)
    index = _series("Price index", required=True)
    base_index = _base("Base index", required=True)
    gb_share_pct = NumberField(label="GB share (%)", unit="%", max_value=100, initial=100)
    foreign_index = _series("Foreign index")
    base_foreign_index = _base("Base foreign index")
    exchange_rate = _series("Exchange rate")
    base_exchange_rate = _base("Base exchange rate")

    def __init__(self, data: Any, books: Books) -> None:
        initial: dict[str, Any] = {}
        changes = books.terms.level_changes if books.terms else ()
        if books.row and books.terms:
            initial = dict(books.terms) | {"floor_start": books.terms.floor_from}
            initial |= {key: getattr(books.row, key) for key in ("currency", *SERIES)}
        super().__init__(data, initial=initial)
        self.fields["cap"].required = self.fields["floor"].required = True
        self._change_numbers = range(1, len(changes) + _SPARE_CHANGES + 1)
        for n in self._change_numbers:
            self.fields[f"from_{n}"] = DayField(label=f"Change {n}: from", required=False)
            self.fields[f"cap_{n}"] = _signed("Added to the cap")
            self.fields[f"floor_{n}"] = _signed("Added to the floor")
        for n, change in enumerate(changes, start=1):
            initial |= {
                f"from_{n}": change.start,
                f"cap_{n}": change.cap,
                f"floor_{n}": change.floor,
            }

    def changes(self) -> Iterator[list[forms.BoundField]]:
        for n in self._change_numbers:
            yield [self[f"{key}_{n}"] for key in ("from", "cap", "floor")]

    def arguments(self) -> dict[str, Any]:
        """Return what `set_regime` takes. Raises if the terms do not hold together."""
        given, changes = self.cleaned_data, []
        for day, cap, floor in ([field.name for field in row] for row in self.changes()):
            if given[cap] or given[floor]:
                if given[day] is None:
                    raise InputError(Problem("Give the whole date of this change.", (day,)))
                changes.append({"from": given[day], "cap": given[cap], "floor": given[floor]})
        terms = {key: given.get(key) for key in RegimeTerms.model_fields}
        own = {key: given[key] for key in ("currency", *SERIES)}
        return own | {"terms": RegimeTerms.read(terms | {"level_changes": changes})}


class RevenueForm(forms.Form):
    """A row for each of the regime's years. Those in a filed period cannot be changed."""

    currency = forms.CharField(required=False, disabled=True)

    def __init__(self, data: Any, books: Books, row: LinkRegime) -> None:
        super().__init__(data, initial={"currency": row.currency})
        self._years = RegimeTerms.read(row.terms).calendar()
        for year, given in zip_longest(self._years, row.revenues):
            for key, label in _REVENUE_LABELS.items():
                label = f"{label} of year {year.number}"
                amount = given.get(key) if given else None
                field: forms.Field = _signed(label, initial=amount)
                if books.is_filed(year):
                    field = forms.FloatField(initial=amount, disabled=True, required=False)
                field.widget.attrs["aria-label"] = label
                self.fields[f"{key}_{year.number}"] = field

    def rows(self) -> Iterator[tuple[RegimeYear, list[forms.BoundField]]]:
        for year in self._years:
            yield year, [self[f"{key}_{year.number}"] for key in _REVENUE_LABELS]

    def clean(self) -> None:
        unit = self.cleaned_data["currency"]
        settle_money(self)
        if self.cleaned_data["currency"] != unit:
            self.add_error(
                None, "The regime names no currency. Write each amount as a plain number."
            )

    def revenues(self) -> list[Revenue]:
        """Return each year's amounts, up to the last year that has any. Raises at a gap."""
        years = [
            {key: self.cleaned_data[f"{key}_{year.number}"] for key in _REVENUE_LABELS}
            for year in self._years
        ]
        while years and set(years[-1].values()) == {None}:
            years.pop()
        for number, amounts in enumerate(years, start=1):
            if amounts["revenue"] is None:
                message = "This is missing, but a later amount is given. Add it, or a forecast."
                raise InputError(Problem(message, (f"revenue_{number}",)))
        return [Revenue.read(amounts) for amounts in years]
