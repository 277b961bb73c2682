"""The form on which a reviewer rules on each departure."""

from dataclasses import dataclass
from typing import Any

from django import forms
from django.http import QueryDict

from linktarget.engine.quantities import QUANTITIES
from linktarget.engine.rulings import OUTCOME_LABELS, CaseDesigns, Outcome
from linktarget.engine.wording import field_label
from targets.cases.actions import Choice
from targets.cases.lookup import REASONING, reasoned_rulings
from targets.models import Case
from targets.record import ReasonedRuling
from web.forms import MoneyField, NameField, NumberField, long_text, settle_money

_CHOICES = [
    (Outcome.ACCEPTED.value, "Accept"),
    (Outcome.STANDARD.value, "Set back to the standard"),
    (Outcome.OTHER.value, "Give another value"),
]


@dataclass(frozen=True)
class Row:
    ruling: ReasonedRuling
    justification: str
    is_confidential: bool
    outcome: forms.BoundField
    reason: forms.BoundField
    # By each number's dotted key.
    values: dict[str, forms.BoundField]


def _number_field(key: str, value: float) -> NumberField:
    *parents, name = key.split(".")
    unit = QUANTITIES[name].unit if name in QUANTITIES and name != "base" else ""
    within = [str(int(each) + 1) if each.isdigit() else field_label(each) for each in parents]
    label = ", ".join(filter(None, [" ".join(within), field_label(name)]))
    return NumberField(
        label=f"{label} ({unit})" if unit else label,
        unit=unit,
        whole=name == "units",
        initial=value,
        required=False,
    )


class CaseForm(forms.Form):
    other_reasons = long_text("Reasons for any other change", required=False, rows=2)
    cap = MoneyField(label="Cap a year (optional)", required=False)
    currency = NameField(label="Currency", max_length=40, required=False)

    def __init__(self, data: QueryDict | None, *, case: Case, designs: CaseDesigns) -> None:
        initial = {name: getattr(case, name) for name in REASONING}
        super().__init__(data, initial=initial)
        departures, self.rows = designs.departures(), []
        for number, ruling in enumerate(reasoned_rulings(case, designs), 1):
            departure, outcome = departures[ruling["key"]], Outcome(ruling["outcome"])
            is_removed = outcome is Outcome.REMOVED
            choice = forms.ChoiceField(
                label=f"Outcome for {ruling['subject']}",
                choices=[(outcome.value, OUTCOME_LABELS[outcome])] if is_removed else _CHOICES,
                initial=outcome.value,
                widget=forms.RadioSelect,
            )
            reason = long_text("Reason", required=False, rows=2, initial=ruling["reason"])
            values = {
                key: self._add(f"value_{number}_{key}", _number_field(key, value))
                for key, value in designs.values(departure).items()
            }
            self.rows.append(
                Row(
                    ruling,
                    departure.justification,
                    bool(departure.public_summary),
                    self._add(f"outcome_{number}", choice),
                    self._add(f"reason_{number}", reason),
                    values,
                )
            )

    def _add(self, name: str, field: forms.Field) -> forms.BoundField:
        self.fields[name] = field
        return self[name]

    def clean(self) -> dict[str, Any]:
        settle_money(self)
        for row in self.rows:
            if self.cleaned_data.get(row.outcome.name) == Outcome.OTHER:
                for box in row.values.values():
                    if not box.errors and self.cleaned_data[box.name] is None:
                        self.add_error(box.name, "Give a number.")
        return self.cleaned_data

    def choices(self) -> dict[str, Choice]:
        return {row.ruling["key"]: self._choice(row) for row in self.rows}

    def _choice(self, row: Row) -> Choice:
        outcome, reason = (self.cleaned_data[box.name] for box in (row.outcome, row.reason))
        if outcome == Outcome.OTHER:
            values = {key: self.cleaned_data[box.name] for key, box in row.values.items()}
            return Choice(Outcome.OTHER, reason, values)
        return Choice(None if outcome == row.ruling["outcome"] else Outcome(outcome), reason)
