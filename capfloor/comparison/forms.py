from django import forms

from capfloor.terms.forms import MoneyForm
from capfloor.years.forms import SimulationForm
from linktarget.engine.simulation.worth import USUAL_DISCOUNT_PCT, Market
from web.forms import MoneyField, NumberField


class MarketForm(MoneyForm):
    revenue = MoneyField(label="Revenue a year at full availability", required=False)
    discount_pct = NumberField(
        label="Discount rate (% a year)", unit="%", max_value=100, initial=USUAL_DISCOUNT_PCT
    )
    assessment_years = forms.TypedChoiceField(
        label="Settle",
        choices=[(1, "Each year alone"), (5, "Five years together")],
        coerce=int,
        required=False,
    )


class ComparisonForm(MarketForm, SimulationForm):
    def market(self, usual_years: int = 1) -> Market:
        given = {name: self.cleaned_data[name] for name in Market.model_fields}
        return Market.read(given | {"assessment_years": given["assessment_years"] or usual_years})
