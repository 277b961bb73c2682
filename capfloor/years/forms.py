"""The form that starts a simulation."""

import secrets
from typing import Any

from django import forms

from linktarget.engine.simulation.settings import LARGEST_SEED, MOST_YEARS, RepairLaw, Settings
from linktarget.engine.vocabulary import ConverterCase, MaintenanceCase, Weather
from web.forms import NumberField


def _choice(label: str, options: type[Any], **more: Any) -> forms.ChoiceField:
    return forms.ChoiceField(
        label=label, choices=[(o.value, o.capitalize()) for o in options], **more
    )


class SimulationForm(forms.Form):
    lifetimes = NumberField(label="Lifetimes", whole=True, min_value=1, initial=100_000)
    years = NumberField(
        label="Years in each", whole=True, min_value=1, max_value=MOST_YEARS, initial=25
    )
    repair = _choice("Repair times", RepairLaw)
    sigma = NumberField(label="Sigma, if lognormal", max_value=3, initial=0.5, required=False)
    seed = NumberField(label="Seed (optional)", whole=True, max_value=LARGEST_SEED, required=False)
    weather = _choice("Weather", Weather)
    converter = _choice("Converter faults", ConverterCase)
    maintenance = _choice("Maintenance", MaintenanceCase)
    uncertain_rates = forms.BooleanField(
        label="Draw each lifetime's failure rates from their low to high range", required=False
    )

    def settings(self) -> Settings:
        given = {name: self.cleaned_data[name] for name in SimulationForm.base_fields}
        given["case"] = {name: given.pop(name) for name in ("weather", "converter", "maintenance")}
        if given["seed"] is None:
            given["seed"] = secrets.randbelow(10**9)
        return Settings.read(given)
