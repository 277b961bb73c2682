"""The forms that start a draft, and the rate calculator's."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any, Self

from django import forms
from django.db.models import QuerySet
from pydantic import Field, model_validator

from equipment.actions import UnconfirmedError
from equipment.models import Dataset
from linktarget.engine.differences import SUSPECT_RATIO, Difference
from linktarget.engine.errors import InputError, Problem
from linktarget.engine.field_rates import FieldRate, Survey, pooled_rate
from linktarget.engine.schema import Amount, Line, Schema
from web.document_forms import DocumentForm
from web.forms import NameField, NumberField

_EXPOSURE_UNITS = [("km-years", "km-years"), ("unit-years", "unit-years")]
_MOST_SURVEYS = 30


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


class _Survey(Schema):
    """Failures with their exposure, or else a rate, with or without one."""

    record: Line = ""
    failures: Amount | None = None
    exposure: Annotated[float, Field(ge=1e-6, le=1e15)] | None = None
    rate: Amount | None = None

    @model_validator(mode="after")
    def _has_one_rate(self) -> Self:
        if (self.rate is None) == (self.failures is None):
            raise InputError(Problem("Give the failures or the rate, but not both.", ("failures",)))
        if self.rate is None and self.exposure is None:
            raise InputError(Problem("Give the exposure in which they were seen.", ("exposure",)))
        return self

    def survey(self) -> Survey:
        counted = (self.failures or 0) / (self.exposure or 1)
        return Survey(counted if self.rate is None else self.rate, self.exposure)


class Pooling(Schema):
    """Several surveys of one kind of equipment."""

    surveys: Annotated[tuple[_Survey, ...], Field(min_length=2, max_length=_MOST_SURVEYS)]
    is_by_exposure: bool = Field(False, description="By default each survey has the same weight.")
    confidence_pct: Annotated[float, Field(ge=50, le=99.9)] = 95

    def pooled(self) -> FieldRate:
        surveys = [each.survey() for each in self.surveys]
        return pooled_rate(
            surveys, is_by_exposure=self.is_by_exposure, confidence_pct=self.confidence_pct
        )


class PoolForm(DocumentForm):
    beside = ("unit",)
    unit = forms.ChoiceField(label="Exposure is in", choices=_EXPOSURE_UNITS)
    is_by_exposure = forms.BooleanField(
        label="Weigh each survey by its exposure",
        required=False,
        help_text="GHD (2016) gives each the same weight, so that an old one swamps no other.",
    )

    def __init__(self, data: Any, unit: str) -> None:
        super().__init__(data, {"surveys": [{}] * 4})
        self.initial["unit"] = unit
        self.add_rows("surveys", "Survey", _survey_fields, _MOST_SURVEYS)


def _survey_fields() -> dict[str, forms.Field]:
    return {
        "record": NameField(label="Source"),
        "failures": NumberField(label="Failures", whole=True),
        "exposure": NumberField(label="Exposure"),
        "rate": NumberField(label="Or its rate"),
    }


class RateForm(forms.Form):
    failures = NumberField(label="Failures seen", whole=True, max_value=10**9)
    exposure = NumberField(
        label="Exposure",
        min_value=0.000001,
        help_text="Units, or km of circuit, times the years for which they were watched.",
    )
    unit = forms.ChoiceField(label="Exposure is in", choices=_EXPOSURE_UNITS)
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
