"""A submission's files and its verification, and the public register."""

from operator import itemgetter

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_GET

from accounts.access import SignedInRequest, can_see, get_visible
from accounts.models import User
from accounts.verification import verify_page
from linktarget.formats.tables.writing import write_csv
from projects.downloads import design_download
from targets.decision_document import Reader, decision_download, document_for
from targets.downloads import evidence_file, record_file, submissions_workbook
from targets.lookup import approvals, get_submission
from targets.models import Submission
from targets.presenting import filing_of, frozen_context
from targets.publicity import public_context, public_filing_of
from targets.register import RegisterEntry, register_entries, registered_link_ids, registered_links
from targets.standing import standings_of
from targets.terms import describe_start, describe_terms
from targets.verification import comparison_for, verdict_on
from web.responses import download, paginate

_REGISTER_COLUMNS = (
    *("name", "stage", "approved_on", "target_pct", "status", "record_hash", "is_fictional"),
    *("applies_from", "applies_until", "applies_today", "is_replaced"),
    *("rule", "band_pct", "minimum_pct", "link_id", "organisation", "standing", "case_hash"),
    "reasons",
)


@require_GET
def report(request: SignedInRequest, pk: int) -> HttpResponse:
    submission = get_submission(request.user, pk)
    context = frozen_context(submission) | {"back": submission.get_absolute_url()}
    return render(request, "projects/report.html", context)


@require_GET
def design(request: SignedInRequest, pk: int, kind: str) -> HttpResponse:
    return design_download(filing_of(get_submission(request.user, pk)), kind)


@require_GET
def public_report(request: SignedInRequest, pk: int) -> HttpResponse:
    """What publishing would show, for either side to read before the decision."""
    submission = get_submission(request.user, pk)
    context = public_context(submission) | {"back": submission.get_absolute_url()}
    return render(request, "projects/report.html", context)


@require_GET
def public_design(request: SignedInRequest, pk: int, kind: str) -> HttpResponse:
    return design_download(public_filing_of(get_submission(request.user, pk)), kind)


@require_GET
def record(request: SignedInRequest, pk: int) -> HttpResponse:
    return record_file(get_submission(request.user, pk))


@require_GET
def evidence(request: SignedInRequest, pk: int, number: int) -> HttpResponse:
    return evidence_file(get_submission(request.user, pk), number)


@require_GET
def several(request: SignedInRequest) -> HttpResponse:
    return submissions_workbook(request.user, request.GET.getlist("id"))


def _verification(
    request: HttpRequest, submission: Submission, *, shows_figures: bool, back: str
) -> HttpResponse:
    return verify_page(
        request,
        name=submission.name,
        record_hash=submission.record_hash,
        verdict=verdict_on(submission, is_party=can_see(request.user, submission)),
        comparison=comparison_for(submission, shows_figures=shows_figures),
        back=back,
    )


@require_GET
def verify(request: SignedInRequest, pk: int) -> HttpResponse:
    # The record is read later, so that one which is damaged past reading gets an answer too.
    submission = get_visible(request.user, Submission.objects.defer("record"), pk=pk)
    back = submission.get_absolute_url()
    return _verification(request, submission, shows_figures=True, back=back)


@login_not_required
@require_GET
def register(request: HttpRequest) -> HttpResponse:
    search = request.GET.get("q", "").replace("\0", "").strip()
    ids = registered_link_ids(search)
    on_difference = []
    if isinstance(request.user, User) and request.user.organisation.is_regulator:
        on_difference = [pk for pk, link in standings_of(ids).items() if link.uses_difference]
    page = paginate(request, on_difference if "difference" in request.GET else ids, per_page=25)
    context = {
        "page": page,
        "links": registered_links(page),
        "search": search,
        "difference_count": len(on_difference),
    }
    return render(request, "targets/register.html", context)


@login_not_required
@require_GET
def register_csv(request: HttpRequest) -> HttpResponse:
    rows = (
        [*itemgetter(*_REGISTER_COLUMNS)(entry), _amendments_in_words(entry)]
        for entry in register_entries(approvals())
    )
    return download(write_csv([*_REGISTER_COLUMNS, "amendments"], rows), "register.csv")


def _amendments_in_words(entry: RegisterEntry) -> str:
    return "; ".join(
        f"{describe_start(each['applies_from'])}: "
        + describe_terms(each["rule"], each["band_pct"], each["minimum_pct"])
        for each in entry["amendments"]
    )


@require_GET
def decision_document(request: SignedInRequest, pk: int, is_public: bool = False) -> HttpResponse:
    return document_for(request.user, get_submission(request.user, pk), is_public=is_public)


@login_not_required
@require_GET
def published_decision(request: HttpRequest, pk: int) -> HttpResponse:
    return decision_download(get_object_or_404(approvals(), pk=pk), Reader.PUBLIC)


@login_not_required
@require_GET
def verify_entry(request: HttpRequest, pk: int) -> HttpResponse:
    decision = get_object_or_404(approvals(), pk=pk)
    shows_figures, back = can_see(request.user, decision), reverse("targets:register")
    return _verification(request, decision.submission, shows_figures=shows_figures, back=back)


@login_not_required
@require_GET
def published_report(request: HttpRequest, pk: int) -> HttpResponse:
    submission = get_visible(request.user, approvals(), pk=pk).submission
    context = public_context(submission) | {"back": reverse("targets:register")}
    return render(request, "projects/report.html", context)


@login_not_required
@require_GET
def published_design(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    submission = get_visible(request.user, approvals(), pk=pk).submission
    return design_download(public_filing_of(submission), kind)
