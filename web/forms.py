"""Forms that read numbers as people type them and show errors in one way."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, cast
from urllib.parse import urlencode

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.forms.renderers import TemplatesSetting

from linktarget.engine.errors import InputError
from linktarget.engine.numbers import show_number
from linktarget.engine.schema import clean_text
from linktarget.engine.typed_numbers import (
    SCALES,
    Money,
    Range,
    Reading,
    currency_in,
    read_money,
    read_typed,
    scale_in,
)
from linktarget.formats.text import MEGABYTE, check_size
from web.errors import ConflictError

# A plain number that its form's unit would take past this was most likely typed in full.
_MOST_LIKELY_MONEY = 50e9


class Renderer(TemplatesSetting):
    form_template_name = "web/forms/form.html"
    field_template_name = "web/forms/field.html"


class NumberField(forms.FloatField):
    """Takes "714 km", "4,9" and "=600+25". It is 0 or more unless `min_value` says otherwise.

    `likely` is the range within reason, which settles "1,400". The page shows each such reading.
    """

    widget = forms.TextInput(attrs={"inputmode": "decimal", "class": "short"})
    default_error_messages = {
        "min_value": "This is too small. Write %(limit_value)s or more.",
        "max_value": "This is too large. Write %(limit_value)s or less.",
    }

    def __init__(
        self, *, unit: str = "", whole: bool = False, likely: Range | None = None, **options: Any
    ) -> None:
        self.unit, self.whole, self.likely = unit, whole, likely
        options = {"min_value": 0, "max_value": 10**15} | options
        super().__init__(**options)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return super().widget_attrs(widget) | {"data-reading": urlencode(self.reading_query())}

    def reading_query(self) -> dict[str, object]:
        """What the page's script sends with the text, to be told how it will be read."""
        query: dict[str, object] = {"unit": self.unit, **({"whole": 1} if self.whole else {})}
        return query | dict(zip(("low", "high"), self.likely or (), strict=False))

    def read(self, text: str) -> Reading:
        return read_typed(text, unit=self.unit, likely=self.likely, is_whole=self.whole)

    def prepare_value(self, value: Any) -> Any:
        return show_number(value, digits=15) if isinstance(value, float) else value

    def to_python(self, value: Any) -> Any:
        if value is None or not str(value).strip():
            return None
        try:
            number = self.read(str(value)).value
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None
        if self.whole and not number.is_integer():
            raise forms.ValidationError("This is not a whole number. Write a whole one.")
        return int(number) if self.whole else number


class MoneyField(NumberField):
    """Also takes "£111m". Its form's `clean` must call `settle_money`, which applies the "m"."""

    def reading_query(self) -> dict[str, object]:
        return {"money": 1}

    def read(self, text: str) -> Money:
        return read_money(text)


def settle_money(form: forms.BaseForm, currency_field: str = "currency") -> None:
    """Puts every `MoneyField` in the form's one unit, so that "£111m" is 111 in "GBP million".

    Where the unit is empty, the first amount that names one gives it.
    """
    cleaned = form.cleaned_data
    typed = {
        name: field.read(str(form[name].data))
        for name, field in form.fields.items()
        if isinstance(field, MoneyField) and cleaned.get(name) is not None
    }
    named = {name: money for name, money in typed.items() if money.currency or money.scale > 1}
    if named and not cleaned.get(currency_field):
        first = next(iter(named.values()))
        cleaned[currency_field] = f"{first.currency} {SCALES.get(first.scale, '')}".strip()
    unit = cleaned.get(currency_field, "")
    for name in typed.keys() - named.keys() if (scale := scale_in(unit)) > 1 else ():
        if abs(cleaned[name]) > max(_MOST_LIKELY_MONEY / scale, 1000):
            would_be = f"Amounts here are in {unit}, so this would be {cleaned[name]:,.0f} {unit}."
            form.add_error(name, f"{would_be} Write it with its scale, as in 90m.")
    for name, money in named.items():
        if money.currency and currency_in(unit) != money.currency:
            form.add_error(
                name, f"This is in {money.currency}, but the currency is {unit}. Use one."
            )
        elif money.scale == 1 and scale_in(unit) > 1:
            advice = "Write the number alone, or with its scale, as in £111m."
            form.add_error(name, f"Amounts here are in {unit}. {advice}")
        else:
            cleaned[name] = float(f"{money.value * money.scale / scale_in(unit):.15g}")


class NameField(forms.CharField):
    """One line, with no control character, since names go into headers and workbooks."""

    def __init__(self, **options: Any) -> None:
        options.setdefault("max_length", 200)
        super().__init__(**options)

    def to_python(self, value: Any) -> str:
        return " ".join(_printable(value or "").split())


class _LongText(forms.CharField):
    def to_python(self, value: Any) -> str:
        return _printable(value or "")


def _printable(value: object) -> str:
    try:
        return clean_text(value)
    except ValueError as error:
        raise forms.ValidationError(str(error)) from None


def long_text(label: str, **options: Any) -> forms.CharField:
    widget = forms.Textarea(attrs={"rows": options.pop("rows", 4)})
    options.setdefault("max_length", 5000)
    return _LongText(label=label, widget=widget, **options)


def set_choices(form: forms.BaseForm, **choices: Sequence[Any]) -> None:
    for name, options in choices.items():
        cast(forms.ChoiceField, form.fields[name]).choices = options


def read_upload(upload: "UploadedFile[Any]", limit_bytes: int = 25 * MEGABYTE) -> bytes:
    check_size(upload.size or 0, limit_bytes, upload.name or "")
    return b"".join(upload.chunks())


@contextmanager
def errors_to(form: forms.BaseForm, field: str | None = None) -> Iterator[None]:
    """Puts an action's refusal on the form, so that the page keeps what was typed."""
    try:
        yield
    except ConflictError as error:
        form.add_error(None, str(error))
    except InputError as error:
        problem = error.problems[0]
        own_field = len(problem.path) == 1 and problem.path[0] in form.fields
        if len(error.problems) == 1 and own_field and not error.source:
            form.add_error(str(problem.path[0]), problem.message)
        else:
            form.add_error(field, forms.ValidationError(error.lines()))
