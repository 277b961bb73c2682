"""The forms that choose a period, and mark or claim an outage."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

from django import forms

from capfloor.outturn.models import ClaimKind
from capfloor.outturn.windows import WindowsRun
from capfloor.terms.forms import DayField
from capfloor.terms.lookup import MOST_YEARS_SHOWN
from linktarget.engine.outturn.periods import Period
from web.forms import NumberField, long_text, set_choices


class PeriodForm(forms.Form):
    first_day = DayField(label="First day")
    last_day = DayField(label="Last day")

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first_day"), self.cleaned_data.get("last_day")
        if first and last and last < first:
            self.add_error("last_day", "This is before the first day. Check both.")
        elif first and last and last.year - first.year >= MOST_YEARS_SHOWN:
            self.add_error("last_day", f"Choose at most {MOST_YEARS_SHOWN} years.")


class ShownPeriodForm(PeriodForm):
    complete = forms.BooleanField(label="The logs are complete", required=False)


class TrialForm(forms.Form):
    first_day = DayField(label="First day")
    days = NumberField(label="Days", unit="days", min_value=0.001, max_value=366)
    lost_pct = NumberField(label="Capacity lost (%)", unit="%", max_value=100, initial=50)

    def __init__(self, data: Any, year: Period) -> None:
        super().__init__(data)
        self.year = year

    def clean_first_day(self) -> date:
        day: date = self.cleaned_data["first_day"]
        first, last = self.year.first_day, self.year.last_day + timedelta(days=365)
        if not first <= day <= last:
            raise forms.ValidationError(f"Give a day of this year or the next: {first} to {last}.")
        return day


class MarkForm(forms.Form):
    mark = forms.ChoiceField(
        label="How was it arranged?",
        widget=forms.RadioSelect,
        choices=[
            ("active", "Active: by the system operator, in a low-risk window"),
            ("passive", "Passive: at the link's own request"),
        ],
    )
    windows_run = forms.ChoiceField(
        label="Maintenance windows study (optional)",
        required=False,
        help_text="An active outage may cite a study that has a window round it.",
    )

    def __init__(self, data: Any, runs: Mapping[str, WindowsRun], **options: Any) -> None:
        super().__init__(data, **options)
        set_choices(
            self, windows_run=[("", "None"), *((key, str(run)) for key, run in runs.items())]
        )


class ClaimForm(forms.Form):
    kind = forms.ChoiceField(
        label="Claim it as",
        required=False,
        widget=forms.RadioSelect,
        choices=[
            (ClaimKind.ALLOWED, "An allowed outage, which is excused for the cap and the floor"),
            (ClaimKind.EXCEPTIONAL, "An exceptional event, which is excused for the floor alone"),
        ],
    )
    grounds = long_text("Why it should be excused", help_text="Say what the evidence shows.")
    evidence = forms.FileField(
        label="Evidence (optional)", required=False, help_text="One file, up to 25 MB."
    )
