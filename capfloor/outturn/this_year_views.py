"""The page of the year under way, and its panel on a link's Overview."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.views.decorators.http import require_http_methods

from accounts.access import SignedInRequest
from capfloor.outturn.forms import TrialForm
from capfloor.outturn.ledger import Ledger
from capfloor.outturn.this_year import (
    Outlook,
    chart_of,
    current_statement,
    last_logged_at,
    outlooks_of,
    try_outage,
)
from capfloor.terms.actions import set_terms
from capfloor.terms.lookup import terms_facts
from linktarget.engine.errors import InputError
from projects.lookup import get_project
from projects.models import Project
from targets.standing import standings_of
from web.slots import fills


@require_http_methods(["GET", "POST"])
def this_year(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_project(request.user, pk)
    if request.method == "POST":
        is_shared = "share" in request.POST
        set_terms(actor=request.user, project=project, shares_this_year=is_shared)
        messages.success(request, f"This year is {'shared' if is_shared else 'private'}.")
        return redirect("capfloor:this_year", pk)
    ledger = Ledger(project)
    context: dict[str, Any] = {"project": project}
    try:
        context |= _figures(request, ledger) if project.head else {}
    except InputError as error:
        context["problems"] = error.lines()
    return render(request, "capfloor/this_year.html", context)


def _figures(request: HttpRequest, ledger: Ledger) -> dict[str, Any]:
    statement = current_statement(ledger)
    outlook = Outlook.of(statement)
    form = TrialForm(request.GET if "days" in request.GET else None, statement.period)
    return {
        "statement": statement,
        "outlook": outlook,
        "adjustment": statement.money.of_cap(outlook.cap_adjustment_pct),
        "is_out": any(record.end is None for record in statement.records),
        "logged_at": last_logged_at(ledger),
        "chart": chart_of(statement, outlook),
        "form": form,
        "trials": list(try_outage(ledger, **form.cleaned_data)) if form.is_valid() else [],
        "is_shared": ledger.terms.shares_this_year,
        "seen": terms_facts(ledger.terms, "shares_this_year"),
    }


@fills("link_overview")
def _overview(request: HttpRequest, project: Project) -> str:
    outlook = outlooks_of(standings_of([project])).get(project.pk)
    context = {"project": project, "outlook": outlook}
    return render_to_string("capfloor/_this_year_panel.html", context, request)
