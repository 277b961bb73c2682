"""The forms for a project's cap, floor and reporting year."""

import calendar
from datetime import date
from typing import Any

from django import forms

from linktarget.formats.tables.dates import FIRST_YEAR, LAST_YEAR, read_zone
from web.forms import MoneyField, settle_money


class ZoneField(forms.CharField):
    """Cleans to the zone's own name."""

    def __init__(self, help_text: str) -> None:
        examples = "Such as UTC, Europe/London or CET."
        super().__init__(label="Time zone", max_length=60, help_text=f"{help_text} {examples}")

    def clean(self, value: Any) -> str:
        try:
            return str(read_zone(super().clean(value)))
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class DayField(forms.DateField):
    widget = forms.DateInput(format="%Y-%m-%d", attrs={"type": "date", "class": "short"})

    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and not FIRST_YEAR <= value.year <= LAST_YEAR:
            raise forms.ValidationError(f"Write a year from {FIRST_YEAR} to {LAST_YEAR}.")


class MoneyForm(forms.Form):
    cap = MoneyField(label="Cap a year", required=False)
    floor = MoneyField(label="Floor a year", required=False)
    currency = forms.CharField(
        label="Currency",
        max_length=20,
        required=False,
        widget=forms.TextInput(attrs={"class": "short", "placeholder": "GBP million"}),
    )

    def clean(self) -> None:
        super().clean()
        settle_money(self)


class CalendarForm(forms.Form):
    first_month = forms.TypedChoiceField(
        label="A reporting year starts in",
        coerce=int,
        choices=list(enumerate(calendar.month_name))[1:],
    )
    time_zone = ZoneField("Periods start and end at its midnight, and times are shown in it.")
