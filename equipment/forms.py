"""The forms that start a draft, and the rate calculator's."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.db.models import QuerySet

from equipment.actions import UnconfirmedError
from equipment.models import Dataset
from linktarget.engine.differences import SUSPECT_RATIO, Difference
from web.forms import NumberField


class _TokenCheckbox(forms.CheckboxInput):
    """Posts the token of the values that were on show, so that it confirms those and no others."""

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        return data.get(name, "")

    def format_value(self, value: Any) -> None:
        return None


class ConfirmingForm(forms.Form):
    confirmed = forms.CharField(
        label="Check for a slip",
        required=False,
        widget=_TokenCheckbox,
    )

    suspects: list[Difference] = []

    def show_suspects(self, error: UnconfirmedError) -> None:
        self.suspects = error.suspects
        widget = self.fields["confirmed"].widget
        assert isinstance(widget, _TokenCheckbox)
        widget.attrs["value"] = error.token
        widget.check_test = lambda value: bool(value == error.token)

    def ask_to_confirm(self, error: UnconfirmedError) -> None:
        self.show_suspects(error)
        message = f"A value is more than {SUSPECT_RATIO} times away from the one it replaces."
        self.add_error("confirmed", f"{message} Correct it, or tick the box.")

    @contextmanager
    def confirming(self) -> Iterator[None]:
        """Ask about the values that an action takes for slips."""
        try:
            yield
        except UnconfirmedError as error:
            self.ask_to_confirm(error)


class CopyForm(forms.Form):
    key = forms.CharField(
        label="Key",
        max_length=100,
        help_text="Design files name the dataset by this, such as update-2027. It never changes.",
    )
    title = forms.CharField(label="Title", max_length=200)


class UploadForm(forms.Form):
    file = forms.FileField(
        label="Dataset file",
        help_text="Excel, CSV, YAML or JSON, laid out as a dataset is when you download it.",
    )
    source: "forms.ModelChoiceField[Dataset]" = forms.ModelChoiceField(
        Dataset.objects.none(),
        label="The dataset that it updates",
        to_field_name="key",
        required=False,
        empty_label="The one with the file's key, or else the default",
    )

    def __init__(self, *arguments: Any, sources: QuerySet[Dataset]) -> None:
        super().__init__(*arguments)
        field = self.fields["source"]
        assert isinstance(field, forms.ModelChoiceField)
        field.queryset = sources
        vars(field)["label_from_instance"] = lambda dataset: dataset.label


class ImportForm(ConfirmingForm, CopyForm):
    """Carries the file's content through the preview, so that nothing is stored before it."""

    source = forms.CharField(widget=forms.HiddenInput)
    content = forms.CharField(widget=forms.HiddenInput)


class RateForm(forms.Form):
    failures = NumberField(label="Failures seen", whole=True, max_value=10**9)
    exposure = NumberField(
        label="Exposure",
        min_value=0.000001,
        help_text="Units, or km of circuit, times the years for which they were watched.",
    )
    unit = forms.ChoiceField(
        label="Exposure is in", choices=[("km-years", "km-years"), ("unit-years", "unit-years")]
    )
    poles = NumberField(
        label="Poles that share these failures",
        whole=True,
        min_value=1,
        initial=1,
        required=False,
        help_text="2 gives a rate for each pole of a two-pole line. The model's cable rates are "
        "for a whole circuit, so keep 1 for those.",
    )
    confidence_pct = forms.TypedChoiceField(
        label="Confidence",
        choices=[(level, f"{level}%") for level in (95, 90, 99)],
        coerce=int,
        required=False,
    )
    record = forms.CharField(
        label="Where the record comes from",
        max_length=250,
        required=False,
        help_text="Author, title and table. It goes into the citation.",
    )
