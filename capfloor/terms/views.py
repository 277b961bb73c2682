"""The page that shows what a project's target is worth."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from accounts.access import SignedInRequest, require
from accounts.models import Role
from capfloor.terms.actions import set_terms
from capfloor.terms.forms import MoneyForm
from capfloor.terms.incentive_table import approved_incentive, incentive_context
from capfloor.terms.lookup import money_of, terms_facts, terms_of
from projects.lookup import get_project
from projects.storage import current_design
from web.forms import errors_to


@require_http_methods(["GET", "POST"])
def incentive(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_project(request.user, pk)
    terms = terms_of(project)
    money = money_of(terms)
    form = MoneyForm(initial=vars(money))
    if request.method == "POST":
        require(request.user, Role.DEVELOPER, project)
        if (form := MoneyForm(request.POST)).is_valid():
            with errors_to(form):
                is_new = set_terms(actor=request.user, project=project, **form.cleaned_data)
                messages.success(
                    request, "The cap and floor are saved." if is_new else "Nothing has changed."
                )
                return redirect("capfloor:project", pk)
    context: dict[str, Any] = {"project": project, "form": form, "seen": terms_facts(terms, "cap")}
    if project.head:
        context |= incentive_context(
            current_design(project), None, money, approved_incentive(project)
        )
    return render(request, "capfloor/incentive.html", context)
