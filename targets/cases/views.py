"""The page on which a reviewer makes the regulator's case, and the pages of a shared one."""

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from accounts.access import SignedInRequest, can, require
from accounts.models import Role
from linktarget.engine.errors import InputError
from linktarget.engine.rulings import OUTCOME_LABELS
from projects.downloads import design_download
from targets.cases import actions
from targets.cases.forms import CaseForm
from targets.cases.lookup import (
    REASONING,
    case_filing_of,
    designs_of,
    get_case,
    get_published_case,
    get_shared_case,
    is_shared_as_it_stands,
)
from targets.cases.presenting import bridge_context, case_report_context, public_case_filing
from targets.downloads import record_file
from targets.lookup import get_submission
from targets.seen import case_facts
from web.forms import errors_to


@require_POST
def start(request: SignedInRequest, pk: int) -> HttpResponse:
    submission = get_submission(request.user, pk)
    return redirect(actions.start_case(actor=request.user, submission=submission))


@require_http_methods(["GET", "POST"])
def case_page(request: SignedInRequest, pk: int) -> HttpResponse:
    """Each button saves first, so that leaving for the editor or sharing loses no choice."""
    case = get_case(request.user, pk)
    submission, data = case.submission, request.POST if request.method == "POST" else None
    if data is not None:
        require(request.user, Role.REVIEWER, submission)
    form = CaseForm(data, case=case, designs=designs_of(case))
    if form.is_valid():
        with errors_to(form):
            given = {name: form.cleaned_data[name] for name in REASONING}
            has_changed = actions.rule_on_departures(
                actor=request.user, case=case, choices=form.choices(), **given
            )
            if "edit" in request.POST:
                return redirect("projects:editor", case.project_id)
            news = "The case is saved." if has_changed else "Nothing had changed."
            if "share" in request.POST:
                actions.share_case(actor=request.user, case=case)
                news = "The developer can see the case as it now stands."
            messages.success(request, news)
            return redirect(case)
    shared = submission.shared_cases.first()
    context = bridge_context(submission, designs_of(case).bridge(case.cap), case.currency) | {
        "case": case,
        "submission": submission,
        "form": form,
        "seen": case_facts(case),
        "shared": shared,
        "is_shared": is_shared_as_it_stands(case, shared),
        "can_change": can(request.user, Role.REVIEWER) and submission.review.is_undecided,
    }
    return render(request, "targets/case.html", context)


@require_POST
def preview(request: SignedInRequest, pk: int) -> HttpResponse:
    """The target and the bridge for choices that are not saved yet."""
    case = get_case(request.user, pk)
    designs = designs_of(case)
    form = CaseForm(request.POST, case=case, designs=designs)
    problems = [f"{box.label}: {error}" for box in form for error in box.errors]
    if not problems:
        try:
            steps = actions.apply_choices(designs, form.choices()).bridge(form.cleaned_data["cap"])
        except InputError as error:
            problems = error.lines()
    if problems:
        return render(request, "targets/_bridge.html", {"problems": problems})
    context = bridge_context(case.submission, steps, form.cleaned_data["currency"])
    return render(request, "targets/_bridge.html", context | {"is_unsaved": form.has_changed()})


@require_GET
def shared_page(request: SignedInRequest, pk: int) -> HttpResponse:
    shared = get_shared_case(request.user, pk)
    submission, record = shared.submission, shared.record
    can_take = can(request.user, Role.DEVELOPER, submission)
    context = bridge_context(submission, record["bridge"], record["currency"]) | {
        "shared": shared,
        "submission": submission,
        "rulings": [(each, OUTCOME_LABELS[each["outcome"]]) for each in record["rulings"]],
        "newer": submission.shared_cases.filter(pk__gt=shared.pk).first(),
        "seen": submission.project.facts if can_take else None,
    }
    return render(request, "targets/shared_case.html", context)


@require_POST
def take(request: SignedInRequest, pk: int) -> HttpResponse:
    shared = get_shared_case(request.user, pk)
    revision = actions.take_case(actor=request.user, shared=shared)
    news = f"Saved as revision {revision.number}." if revision else "That is your design already."
    messages.success(request, news)
    return redirect("projects:result", shared.submission.project_id)


@require_GET
def report(request: SignedInRequest, pk: int) -> HttpResponse:
    shared = get_shared_case(request.user, pk)
    context = case_report_context(shared, is_public=False) | {"back": shared.get_absolute_url()}
    return render(request, "projects/report.html", context)


@require_GET
def design(request: SignedInRequest, pk: int, kind: str) -> HttpResponse:
    return design_download(case_filing_of(get_shared_case(request.user, pk)), kind)


@require_GET
def record(request: SignedInRequest, pk: int) -> HttpResponse:
    return record_file(get_shared_case(request.user, pk))


@login_not_required
@require_GET
def published_report(request: HttpRequest, pk: int) -> HttpResponse:
    context = case_report_context(get_published_case(request.user, pk), is_public=True)
    return render(request, "projects/report.html", context | {"back": reverse("targets:register")})


@login_not_required
@require_GET
def published_design(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    return design_download(public_case_filing(get_published_case(request.user, pk)), kind)
