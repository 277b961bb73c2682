"""The forms that file and decide a period."""

from django import forms

from web.forms import long_text


class DeclarationForm(forms.Form):
    is_complete = forms.BooleanField(
        label="I declare that the logs are complete: they hold every outage and limitation of this "
        "link in this period.",
        error_messages={"required": "Declare the logs complete, or add what they lack."},
    )


class ReasonForm(forms.Form):
    reason = long_text("Reason", rows=2, required=False)
