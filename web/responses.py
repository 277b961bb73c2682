"""Downloads, pages of a long list, and pages that are one form."""

from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header

ROWS_PER_PAGE = 50

_CONTENT_TYPES = {
    ".csv": "text/csv; charset=utf-8",
    ".docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    ".json": "application/json",
    ".svg": "image/svg+xml",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".yaml": "application/yaml",
}


def download(content: bytes, file_name: str) -> HttpResponse:
    """Always saved, never shown. Make `file_name` with `safe_file_name`."""
    content_type = _CONTENT_TYPES.get(PurePath(file_name).suffix, "application/octet-stream")
    response = HttpResponse(content, content_type=content_type)
    response["Content-Disposition"] = content_disposition_header(True, file_name) or "attachment"
    return response


def paginate(
    request: HttpRequest,
    rows: QuerySet[Any] | Sequence[Any],
    parameter: str = "page",
    per_page: int = ROWS_PER_PAGE,
) -> Page[Any]:
    """Return the rows that the address asks for. Each list on a page needs its own `parameter`."""
    page = Paginator(rows, per_page).get_page(request.GET.get(parameter))
    vars(page)["parameter"] = parameter
    return page


def form_page(
    request: HttpRequest, form: BaseForm, heading: str, button: str, **more: object
) -> HttpResponse:
    """A page that is one form. `more` may give a `lead`, a `back` address and `seen` facts."""
    context = {"form": form, "heading": heading, "button": button}
    return render(request, "web/form_page.html", context | more)
