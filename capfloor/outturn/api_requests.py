"""What the outturn's operations read: a period, and whatever a page's own form reads."""

from collections.abc import Collection, Iterable
from datetime import date, timedelta
from typing import Annotated, Any, TypeVar

from django import forms
from django.http import HttpRequest
from pydantic import Field

from capfloor.outturn.forms import PeriodForm
from capfloor.outturn.ledger import Ledger
from linktarget.engine.errors import InputError, Problem, quote, suggest
from linktarget.engine.outturn.periods import Period
from linktarget.formats.tables.dates import FIRST_YEAR, LAST_YEAR
from web.api import Request

_Form = TypeVar("_Form", bound=forms.Form)
_Query = TypeVar("_Query", bound=Request)
_Day = Annotated[date, Field(ge=date(FIRST_YEAR, 1, 1), le=date(LAST_YEAR, 12, 31))]


class PeriodIn(Request):
    """A reporting year, or else two dates by the project's clocks."""

    year: int | None = Field(None, ge=FIRST_YEAR, lt=LAST_YEAR, description="In which it starts.")
    start: _Day | None = Field(None, alias="from")
    end: _Day | None = Field(None, alias="to", description="The day after the last.")

    def period(self, ledger: Ledger, default: Period | None = None) -> Period:
        if self.year and not (self.start or self.end):
            return ledger.reporting_year(date(self.year, 12, 31))
        if self.start and self.end and not self.year:
            days = {"first_day": self.start, "last_day": self.end - timedelta(days=1)}
            if self.end <= self.start:
                raise InputError(Problem("Give the day after the last one.", ("to",)))
            return ledger.days(**valid(PeriodForm(days), last_day="to").cleaned_data)
        if default and not (self.year or self.start or self.end):
            return default
        raise InputError("Give either 'year', or both 'from' and 'to'.")


def valid(form: _Form, **names: str) -> _Form:
    """`names` has the API's name for any field that the form calls otherwise."""
    if form.is_valid():
        return form
    raise InputError(
        Problem(str(message), (names.get(name, name),) if name in form.fields else ())
        for name, messages in form.errors.items()
        for message in messages
    )


def refuse_unknown(given: Iterable[str], known: Collection[str], *path: str) -> None:
    for key in given:
        if key not in known:
            raise InputError(Problem(f"{quote(key)} is unknown. {suggest(key, known)}", path))


def whole(request: HttpRequest, query: _Query) -> _Query:
    """Ninja drops a misspelt key of a query, which would give another period's figures."""
    fields = type(query).model_fields
    refuse_unknown(request.GET, [field.alias or name for name, field in fields.items()])
    return query


def uploaded(request: HttpRequest, kind: type[_Form], **defaults: str) -> _Form:
    """A page's form, from a multipart body. A misspelt key is refused, as in a JSON one."""
    if not request.POST and not request.FILES:
        message = "Send the file as multipart/form-data, as curl does with --form file=@NAME."
        raise InputError(Problem(message, ("file",)))
    refuse_unknown([*request.POST, *request.FILES], kind.base_fields)
    if any(len(files) > 1 for _, files in request.FILES.lists()):
        raise InputError(Problem("Send one file at a time.", ("file",)))
    return valid(kind(defaults | request.POST.dict(), request.FILES))


def multipart(kind: type[forms.Form]) -> dict[str, Any]:
    """How the API's reference describes what `uploaded` reads."""
    properties = {
        name: {"type": "string", "description": f"{field.label}. {field.help_text}".strip()}
        | ({"format": "binary"} if isinstance(field, forms.FileField) else {})
        for name, field in kind.base_fields.items()
    }
    schema = {"type": "object", "properties": properties}
    return {"requestBody": {"content": {"multipart/form-data": {"schema": schema}}}}
