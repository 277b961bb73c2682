"""The pages that start a comparison and show it."""

from contextlib import suppress
from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_http_methods

from accounts.access import SignedInRequest, require
from accounts.models import Role
from capfloor.comparison.actions import start_comparison
from capfloor.comparison.forms import ComparisonForm
from capfloor.comparison.jobs import ComparisonInput
from capfloor.comparison.lookup import (
    comparison_download,
    comparisons_of,
    get_comparison,
    report_of,
)
from capfloor.terms.lookup import assessment_years_of, money_of, terms_of
from linktarget.engine.typed_numbers import convert_money
from linktarget.formats import comparison_report
from projects.lookup import get_project
from projects.models import Project
from projects.options.lookup import options_currency
from web.forms import errors_to
from web.responses import paginate


def _last_used(project: Project) -> dict[str, object]:
    """The last comparison's money, under the project's own cap and floor where it states them."""
    stated = {key: value for key, value in vars(money_of(terms_of(project))).items() if value}
    if (last := comparisons_of(project).first()) is None:
        return {"currency": options_currency(project)} | stated
    given = ComparisonInput.read(last.input)
    money: dict[str, object] = {"currency": given.currency or options_currency(project)}
    for key in ("revenue", "cap", "floor"):
        if (amount := getattr(given.market, key)) is not None:
            with suppress(ValueError):  # An amount in another currency is left empty.
                money[key] = convert_money(amount, given.currency, stated.get("currency", ""))
    return {"discount_pct": given.market.discount_pct} | money | stated


@require_http_methods(["GET", "POST"])
def start(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_project(request.user, pk)
    if request.method == "POST":
        require(request.user, Role.DEVELOPER, project)
    own_period = assessment_years_of(project)
    initial = _last_used(project) | {"assessment_years": own_period}
    form = ComparisonForm(request.POST or None, initial=initial)
    if form.is_valid():
        with errors_to(form):
            run = start_comparison(
                actor=request.user,
                project=project,
                market=form.market(own_period),
                settings=form.settings(),
                currency=form.cleaned_data["currency"],
            )
            return redirect(run)
    page = paginate(request, comparisons_of(project).defer("input"))
    context = {
        "project": project,
        "form": form,
        "has_options": project.options.exists(),
        "page": page,
        "answers": [(run, run.result and comparison_report.conclusion(run.result)) for run in page],
    }
    return render(request, "comparison/start.html", context)


@require_GET
def result(request: SignedInRequest, pk: UUID) -> HttpResponse:
    run = get_comparison(request.user, pk)
    project = Project.objects.get(scope=run.scope_id)
    context = {"project": project, "run": run, "report": run.result and report_of(run, project)}
    return render(request, "comparison/result.html", context)


@require_GET
def download(request: SignedInRequest, pk: UUID) -> HttpResponse:
    return comparison_download(get_comparison(request.user, pk))
