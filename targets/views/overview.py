"""A link's Overview: its standing, its target, this year so far, and what to do next."""

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET

from accounts.access import SignedInRequest
from projects.lookup import get_project
from targets.conversation import open_count, threads_of
from targets.models import SharedCase
from targets.register import position_entry, positions
from targets.standing import standing_of
from targets.terms import describe_span, describe_terms


@require_GET
def overview(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_project(request.user, pk)
    if project.is_case:
        return redirect(project.case)
    link = standing_of(project)
    context: dict[str, object] = {
        "project": project,
        "link": link,
        "filings": [(each, link.label_of(each.submission_id)) for each in reversed(link.filings)],
    }
    if approval := link.in_force or link.upcoming:
        terms = describe_terms(approval.rule, approval.band_pct, approval.minimum_pct)
        context |= {"applies": describe_span(link, approval), "terms": terms}
    if link.waiting and project.head:
        waiting = link.waiting.submission_id
        position = positions().filter(submission=waiting).first()
        context |= {
            "open_comments": open_count(threads_of(request.user, project.head)),
            "shared_case": SharedCase.objects.filter(submission=waiting).defer("record").first(),
            "position": position_entry(position) if position else None,
        }
    return render(request, "targets/overview.html", context)
