from capfloor.terms.forms import MoneyForm
from capfloor.years.forms import SimulationForm
from linktarget.engine.simulation.worth import USUAL_DISCOUNT_PCT, Market
from web.forms import MoneyField, NumberField


class MarketForm(MoneyForm):
    revenue = MoneyField(label="Revenue a year at full availability", required=False)
    discount_pct = NumberField(
        label="Discount rate (% a year)", unit="%", max_value=100, initial=USUAL_DISCOUNT_PCT
    )


class ComparisonForm(MarketForm, SimulationForm):
    def market(self) -> Market:
        return Market.read({name: self.cleaned_data[name] for name in Market.model_fields})
