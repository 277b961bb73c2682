"""The portfolio, one link of it, and the confirmed years of the public register."""

from collections.abc import Sequence
from typing import NamedTuple

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from accounts.access import SignedInRequest
from capfloor.periods.actions import publish_period
from capfloor.periods.lookup import get_filed_period
from capfloor.portfolio import actions
from capfloor.portfolio.links import Link, add_this_year, get_link, links_of
from capfloor.portfolio.money import count_unpriced, totals
from capfloor.portfolio.register import published_periods, published_years
from capfloor.portfolio.to_do import HEADINGS, TaskList, to_do
from capfloor.portfolio.workbook import portfolio_download
from capfloor.terms.access import is_keeper
from capfloor.terms.forms import DayField
from linktarget.formats.tables.writing import Value, write_csv
from web.errors import ConflictError
from web.forms import errors_to
from web.responses import download, paginate
from web.writes import KEY_FIELD

# What fits a laptop's width, and keeps the page small.
_YEARS_SHOWN, _LINKS_SHOWN, _TASKS_SHOWN = 8, 25, 5
_MOST_PARTS_SHOWN = 3


class InServiceForm(forms.Form):
    in_service_date = DayField(
        label="In-service date",
        required=False,
        help_text="Returns are owed from this day.",
        error_messages={"required": "Give the whole date: its day, month and year."},
    )


class _Window(NamedTuple):
    """`earlier` and `later` are the last years of the windows on either side."""

    years: range
    earlier: int | None = None
    later: int | None = None


def _to_do(request: SignedInRequest, links: Sequence[Link]) -> list[TaskList]:
    return to_do(links, is_regulator=request.user.organisation.is_regulator)


def _window(request: HttpRequest, links: Sequence[Link]) -> _Window:
    """The years on show, which end with the latest unless `until` names another."""
    numbers = {span.year for link in links for span in (*link.years, *link.unfiled)}
    if not numbers:
        return _Window(range(0))
    first, last, asked = min(numbers), max(numbers), request.GET.get("until", "")
    until = int(asked) if asked.isdecimal() and len(asked) == 4 else last
    until = min(max(until, first + _YEARS_SHOWN - 1), last)
    years = range(max(first, until - _YEARS_SHOWN + 1), until + 1)
    earlier = years.start - 1 if years.start > first else None
    return _Window(years, earlier, until + _YEARS_SHOWN if until < last else None)


@require_GET
def portfolio(request: SignedInRequest) -> HttpResponse:
    links, search = links_of(request.user), request.GET.get("q", "").strip()
    found = [x for x in links if search.casefold() in f"{x.name}\n{x.organisation}".casefold()]
    page = paginate(request, found, per_page=_LINKS_SHOWN)
    add_this_year(request.user, list(page))
    window = _window(request, found)
    context = {
        "count": len(links),
        "search": search,
        "page": page,
        "window": window,
        "rows": [(link, link.cells(window.years)) for link in page],
        "lists": [(each, each.tasks[:_TASKS_SHOWN]) for each in _to_do(request, links)],
        "totals": totals(links).values(),
        "unpriced": count_unpriced(links),
        "most_parts": _MOST_PARTS_SHOWN,
    }
    return render(request, "portfolio/portfolio.html", context)


@require_GET
def tasks(request: SignedInRequest, kind: str) -> HttpResponse:
    if kind not in HEADINGS:
        raise Http404
    found = next(each for each in _to_do(request, links_of(request.user)) if each.kind == kind)
    page = paginate(request, found.tasks)
    return render(request, "portfolio/tasks.html", {"heading": found.heading, "page": page})


@require_GET
def export(request: SignedInRequest) -> HttpResponse:
    return portfolio_download(request.user)


@require_http_methods(["GET", "POST"])
def link(request: SignedInRequest, pk: int) -> HttpResponse:
    found = get_link(request.user, pk)
    initial = {"in_service_date": found.in_service_date if found.in_service_is_set else None}
    form = InServiceForm(request.POST if request.method == "POST" else None, initial=initial)
    # A browser sends a half-typed date as an empty one, so the page clears it by its own button.
    is_cleared = "clear" in request.POST
    form.fields["in_service_date"].required = KEY_FIELD in request.POST and not is_cleared
    if form.is_valid():
        with errors_to(form):
            day = None if is_cleared else form.cleaned_data["in_service_date"]
            is_new = actions.set_in_service(actor=request.user, link_id=pk, day=day)
            done = "The in-service date is saved." if is_new else "Nothing has changed."
            messages.success(request, done)
            return redirect(found.get_absolute_url())
    add_this_year(request.user, [found])
    context = {
        "link": found,
        "form": form,
        "latest_label": found.submission
        and found.standing
        and found.standing.label_of(found.submission.id),
        "seen": actions.link_facts(found),
        "can_set": is_keeper(request.user),
        "totals": totals([found]).values(),
        "unpriced": count_unpriced([found]),
    }
    return render(request, "portfolio/link.html", context)


@require_POST
def publish(request: SignedInRequest, pk: int) -> HttpResponse:
    filed = get_filed_period(request.user, pk)
    try:
        publish_period(actor=request.user, filed=filed)
        messages.success(request, "The period is on the public register.")
    except ConflictError as error:
        messages.warning(request, str(error))
    return redirect(filed)


@login_not_required
@require_GET
def register_years(request: HttpRequest) -> HttpResponse:
    search = request.GET.get("q", "")
    page = paginate(request, published_periods(search))
    context = {"page": page, "years": published_years(page), "search": search}
    return render(request, "portfolio/register_years.html", context)


@login_not_required
@require_GET
def register_years_csv(request: HttpRequest) -> HttpResponse:
    columns = ["target_pct", "availability_pct", "cap_adjustment_pct", "floor_condition_met"]
    columns += ["confirmed_on", "record_hash", "is_fictional", "target_is_approved", "organisation"]
    columns += ["licence_availability_pct"]
    rows: list[list[Value]] = [
        [year.name, year.span.start, year.span.last_day, *(getattr(year, key) for key in columns)]
        for year in published_years(published_periods())
    ]
    content = write_csv(["name", "first_day", "last_day", *columns], rows)
    return download(content, "confirmed-years.csv")
