from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_POST
from django_htmx.http import HttpResponseClientRefresh

from accounts.access import SignedInRequest, get_visible
from runs.actions import cancel_run
from runs.models import Run


@require_GET
def progress(request: SignedInRequest, pk: UUID) -> HttpResponse:
    """The fragment that a page polls. The page reloads when the run ends."""
    run = get_visible(request.user, Run.objects.defer("input", "result"), pk=pk)
    if not run.is_open and request.headers.get("HX-Request"):
        return HttpResponseClientRefresh()
    return render(request, "runs/_state.html", {"run": run})


@require_POST
def cancel(request: SignedInRequest, pk: UUID) -> HttpResponse:
    run = get_visible(request.user, Run.objects.defer("input", "result"), pk=pk)
    if run.is_open:  # A click just as the run ends is no error.
        cancel_run(actor=request.user, run=run)
    if request.headers.get("HX-Request"):
        return HttpResponseClientRefresh()
    return redirect(run.get_absolute_url() or "/")
