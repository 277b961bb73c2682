"""The pages of a link's settlement, its regime and revenue, and the price indices."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from accounts.access import SignedInRequest, require
from accounts.models import Role
from capfloor.periods.filed import Filed
from capfloor.periods.forms import ReasonForm
from capfloor.periods.lookup import get_filed_period
from capfloor.periods.models import Outcome, PeriodKind
from capfloor.periods.views import closing_context, has_closed, verify_filing
from capfloor.settlement import actions
from capfloor.settlement.books import Books, Worked
from capfloor.settlement.forms import PricesForm, RegimeForm, RevenueForm
from capfloor.settlement.presenting import (
    comparison_of,
    filed_report,
    todays_report,
    workbook_download,
)
from capfloor.terms.access import is_keeper, require_keeper
from capfloor.terms.models import PriceSeries
from linktarget.engine.errors import InputError
from linktarget.engine.settlement.settling import latest_year
from linktarget.formats.report import Report, Table
from linktarget.formats.settlement.prices import read_prices
from linktarget.formats.settlement.report import PERIOD_COLUMNS, YEAR_COLUMNS
from linktarget.formats.settlement.working import LINES, TERMS, values_by_year, working
from web.forms import errors_to


def _linked(table: Table, keys: Iterable[str], years: Iterable[int]) -> Iterator[list[Any]]:
    """Yield each row's cells: a column, a text, and for a figure the address of its formula."""
    for year, row in zip(years, table.shown_rows(), strict=True):
        yield [
            (column, text, f"?year={year}#{key}" if column.spec and key in LINES else "")
            for key, (column, text) in zip(keys, row, strict=True)
        ]


def _figures(request: HttpRequest, worked: Worked, report: Report) -> dict[str, Any]:
    """What `_settlement.html` needs, with the working of the year that the address names."""
    years, asked = values_by_year(worked.regime, worked.settlement), request.GET.get("year", "")
    numbers = range(1, len(years) + 1)
    number = next((n for n in numbers if str(n) == asked), latest_year(worked.settlement)["number"])
    period_table, year_table = report.tables()
    ends = (period["last_year"] for period in worked.settlement["periods"])
    year, last_year = years[number - 1], years[number - 2] if number > 1 else None
    return {
        "worked": worked,
        "report": report,
        "period_table": period_table,
        "period_rows": list(_linked(period_table, PERIOD_COLUMNS, ends)),
        "year_table": year_table,
        "year_rows": list(_linked(year_table, YEAR_COLUMNS, numbers)),
        "working_year": number,
        "working": list(working(year, last_year)),
        "terms": [(t.label, t.show(year[t.key])) for t in TERMS if year[t.key] is not None],
    }


def _link_context(request: SignedInRequest, books: Books) -> dict[str, Any]:
    """The regulator gets the link's filed name, and nothing of its project."""
    if request.user.organisation.is_regulator:
        return {"frame": "capfloor/regulator_base.html", "name": books.name, "pk": books.project.pk}
    project = books.project
    return {
        "frame": "capfloor/base.html",
        "name": project.name,
        "pk": project.pk,
        "project": project,
    }


@require_GET
def settlement(request: SignedInRequest, pk: int) -> HttpResponse:
    books = Books.seen_by(request.user, pk)
    context = _link_context(request, books)
    context |= {"regime": books.row, "can_keep": is_keeper(request.user)}
    try:
        report = todays_report(books)
    except InputError as error:
        return render(request, "capfloor/settlement.html", context | {"problems": error.lines()})
    if "download" in request.GET:
        return workbook_download(books.worked, report)
    context |= _figures(request, books.worked, report)
    context |= {"states": books.periods(), "seen": books.worked.facts()}
    return render(request, "capfloor/settlement.html", context)


@require_POST
def file_settlement(request: SignedInRequest, pk: int, number: int) -> HttpResponse:
    project = Books.seen_by(request.user, pk).project
    filed = actions.file_settlement(actor=request.user, project=project, number=number)
    messages.success(request, "The period is filed. The regulator has been told.")
    return redirect(filed)


def _saved(request: HttpRequest, pk: int, what: str, is_new: bool) -> HttpResponse:
    messages.success(request, f"The {what} is saved." if is_new else "Nothing has changed.")
    return redirect("capfloor:settlement", pk)


@require_http_methods(["GET", "POST"])
def regime(request: SignedInRequest, pk: int) -> HttpResponse:
    books = Books.seen_by(request.user, pk)
    require_keeper(request.user)
    form = RegimeForm(request.POST or None, books)
    if form.is_valid():
        with errors_to(form):
            is_new = actions.set_regime(
                actor=request.user, project=books.project, **form.arguments()
            )
            return _saved(request, pk, "regime", is_new)
    context = {"form": form, "seen": books.facts(), "has_series": PriceSeries.objects.exists()}
    return render(request, "capfloor/regime.html", _link_context(request, books) | context)


@require_http_methods(["GET", "POST"])
def revenue(request: SignedInRequest, pk: int) -> HttpResponse:
    books = Books.seen_by(request.user, pk)
    require(request.user, Role.DEVELOPER, books.project)
    if books.row is None:
        return redirect("capfloor:settlement", pk)
    form = RevenueForm(request.POST or None, books, books.row)
    if form.is_valid():
        with errors_to(form):
            given = form.revenues()
            is_new = actions.set_revenues(actor=request.user, project=books.project, revenues=given)
            return _saved(request, pk, "revenue", is_new)
    context = {"form": form, "seen": books.facts(), "currency": books.row.currency}
    return render(request, "capfloor/revenue.html", _link_context(request, books) | context)


@require_http_methods(["GET", "POST"])
def prices(request: SignedInRequest) -> HttpResponse:
    if request.method == "POST":
        require_keeper(request.user)
    form = PricesForm(request.POST or None)
    if form.is_valid():
        with errors_to(form, "text"):
            name, (values, notes) = (
                form.cleaned_data["name"],
                read_prices(form.cleaned_data["text"]),
            )
            changed = actions.set_prices(actor=request.user, name=name, values=values)
            done = f"{name}: {changed:,} of {len(values):,} values changed, from {min(values)} on."
            messages.success(request, " ".join([done, *notes]))
            return redirect("capfloor:prices")
    context = {
        "form": form,
        "seen": actions.price_facts(),
        "series": PriceSeries.objects.all(),
        "can_keep": is_keeper(request.user),
    }
    return render(request, "capfloor/prices.html", context)


@require_GET
def filed_settlement(request: SignedInRequest, pk: int) -> HttpResponse:
    return _filed_page(request, pk, ReasonForm(prefix="closing"))


@require_POST
def close(request: SignedInRequest, pk: int, outcome: Outcome) -> HttpResponse:
    filed = get_filed_period(request.user, pk, PeriodKind.SETTLEMENT)
    form = ReasonForm(request.POST, prefix="closing")
    is_closed = has_closed(request, filed, outcome, form)
    return redirect(filed) if is_closed else _filed_page(request, pk, form)


def _filed_page(request: SignedInRequest, pk: int, form: ReasonForm) -> HttpResponse:
    filed = get_filed_period(request.user, pk, PeriodKind.SETTLEMENT)
    worked, report = Worked.of_filed(filed), filed_report(filed)
    if "download" in request.GET:
        return workbook_download(worked, report)
    context = _figures(request, worked, report) | closing_context(request, Filed(filed), form)
    context["form"] = form
    return render(request, "capfloor/filed_settlement.html", context)


@require_GET
def verify(request: SignedInRequest, pk: int) -> HttpResponse:
    filed = get_filed_period(request.user, pk, PeriodKind.SETTLEMENT)
    return verify_filing(request, filed, comparison_of(filed))
