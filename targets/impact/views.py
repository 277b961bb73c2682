"""The review of a draft: its differences, its effect, and the form that publishes it."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from accounts.access import SignedInRequest
from equipment.actions import draft_facts
from equipment.catalogue import content_of, default_dataset
from equipment.lookup import get_as_steward, get_dataset
from equipment.storage import fingerprint, read_content
from equipment.views import render_dataset
from linktarget.engine.differences import dataset_differences
from targets.impact.actions import current_run, last_run, publish_reviewed, start_impact
from targets.impact.forms import PublishForm
from targets.impact.telling import own_effects
from web.forms import errors_to
from web.responses import paginate
from web.writes import SEEN_FIELD


@require_GET
def own(request: SignedInRequest, key: str) -> HttpResponse:
    dataset = get_dataset(request.user, key)
    if dataset.is_draft:
        return redirect("impact:review", key)
    page = paginate(request, own_effects(request.user, dataset))
    return render_dataset(request, "impact/own.html", dataset, page=page)


@require_POST
def start(request: SignedInRequest, key: str) -> HttpResponse:
    start_impact(actor=request.user, draft=get_as_steward(request.user, key))
    return redirect("impact:review", key)


@require_http_methods(["GET", "POST"])
def review(request: SignedInRequest, key: str) -> HttpResponse:
    draft = get_as_steward(request.user, key)
    if not draft.is_draft:
        return redirect(draft)
    content = read_content(draft)
    run = current_run(request.user, draft, content)
    is_stale = run is None and last_run(draft) is not None

    initial = {"title": draft.title, "note": draft.note}
    form = PublishForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_valid():
        with errors_to(form):
            shown = fingerprint(content) if SEEN_FIELD in request.POST else ""
            reviewed = form.cleaned_data.pop("reviewed") or shown
            publish_reviewed(
                actor=request.user, draft=draft, reviewed=reviewed, **form.cleaned_data
            )
            news = "The dataset is published. No project has moved. Affected companies are told."
            messages.success(request, news)
            return redirect(draft)

    other = draft.based_on or default_dataset()
    filed = run.result["filed"] if run and run.is_finished else []
    return render_dataset(
        request,
        "impact/review.html",
        draft,
        is_review=True,
        other=other,
        differences=dataset_differences(content_of(other), content),
        run=run,
        is_stale=is_stale,
        page=paginate(request, filed),
        form=form,
        seen=draft_facts(content),
    )
