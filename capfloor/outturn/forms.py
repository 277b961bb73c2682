"""The forms that choose a period, and mark or claim an outage."""

from collections.abc import Mapping
from typing import Any

from django import forms

from capfloor.outturn.windows import WindowsRun
from capfloor.terms.forms import DayField
from capfloor.terms.lookup import MOST_YEARS_SHOWN
from web.forms import long_text, set_choices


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
    grounds = long_text("Why it should be allowed", help_text="Say what the evidence shows.")
    evidence = forms.FileField(
        label="Evidence (optional)", required=False, help_text="One file, up to 25 MB."
    )
