"""The simulations of a project or of a filed design."""

from collections.abc import Callable
from functools import partial
from typing import Any
from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_http_methods

from accounts.access import SignedInRequest, require, visible
from accounts.models import Role, Scope
from capfloor.terms.access import can_assess, require_assessor
from capfloor.terms.incentive_table import decided_incentive, incentive_context
from capfloor.terms.money import Money
from capfloor.years.actions import simulate_submission, start_simulation
from capfloor.years.forms import SimulationForm
from capfloor.years.jobs import SIMULATION
from capfloor.years.lookup import (
    get_simulation,
    operations_in_words,
    run_warnings,
    simulation_workbook,
)
from linktarget.engine.design import Design
from linktarget.formats.simulation_report import simulation_report
from projects.lookup import get_project
from runs.models import Run
from targets.lookup import get_submission
from web.forms import errors_to
from web.responses import paginate


@require_http_methods(["GET", "POST"])
def simulations(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_project(request.user, pk)
    if request.method == "POST":
        require(request.user, Role.DEVELOPER, project)
    start = partial(start_simulation, actor=request.user, project=project)
    return _runs_page(
        request, "capfloor/simulations.html", {"project": project}, project.scope, start
    )


@require_http_methods(["GET", "POST"])
def submission(request: SignedInRequest, pk: int) -> HttpResponse:
    filed = get_submission(request.user, pk)
    if request.method == "POST":
        require_assessor(request.user, filed)
    context = {
        **incentive_context(filed.design(), None, Money(), decided_incentive(filed)),
        "submission": filed,
        "operations": operations_in_words(filed.design()),
        "can_simulate": can_assess(request.user, filed),
    }
    start = partial(simulate_submission, actor=request.user, submission=filed)
    return _runs_page(request, "capfloor/submission.html", context, filed.internal_scope, start)


def _runs_page(
    request: SignedInRequest,
    template: str,
    context: dict[str, Any],
    scope: Scope,
    start: Callable[..., Run],
) -> HttpResponse:
    form = SimulationForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with errors_to(form):
            return redirect(start(settings=form.settings()))
    runs = visible(request.user, Run.objects.filter(scope=scope, kind=SIMULATION.name))
    page = paginate(request, runs.defer("input"))
    return render(request, template, context | {"form": form, "page": page})


@require_GET
def simulation(request: SignedInRequest, pk: UUID) -> HttpResponse:
    run, project, money = get_simulation(request.user, pk)
    context: dict[str, Any] = {
        "run": run,
        "project": project,
        "money": money,
        "frame": "capfloor/base.html" if project else "base.html",
    }
    if run.result:
        context |= {
            "report": simulation_report(run.result, money.cap, money.currency, run_warnings(run)),
            "operations": operations_in_words(Design.read(run.input["design"])),
        }
    return render(request, "capfloor/simulation.html", context)


@require_GET
def simulation_download(request: SignedInRequest, pk: UUID) -> HttpResponse:
    return simulation_workbook(request.user, pk)
