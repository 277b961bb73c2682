"""The pages on which stored logs' questions are answered, and their rows corrected."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST

from accounts.access import SignedInRequest
from capfloor.logs import answer_actions
from capfloor.logs.forms import CorrectionForm
from capfloor.logs.lookup import log_facts
from capfloor.logs.models import OutageLog
from capfloor.outturn.ledger import Ledger
from capfloor.outturn.presenting import OutageRow
from linktarget.engine.errors import InputError
from linktarget.formats.tables.dates import read_zone
from projects.lookup import get_editable_project
from web.errors import ConflictError
from web.forms import errors_to
from web.questions import posted_answers


@require_POST
def answer(request: SignedInRequest, pk: int, log_pk: int | None = None) -> HttpResponse:
    """Goes back to the log's page, or else to the period that the address carries."""
    project, answers = get_editable_project(request.user, pk), posted_answers(request.POST)
    logs = OutageLog.objects.defer("records")
    log = get_object_or_404(logs, project=project, pk=log_pk) if log_pk else None
    try:
        if not answers:
            raise InputError("No answer was chosen, so nothing was changed.")
        answer_actions.answer_questions(
            actor=request.user, project=project, answers=answers, only_in=log
        )
        messages.success(request, f"The answer{' is' if len(answers) == 1 else 's are'} saved.")
    except (InputError, ConflictError) as error:
        messages.error(request, str(error))
    if log:
        return redirect("capfloor:log", pk, log.pk)
    return redirect(f"{reverse('capfloor:outturn', args=[pk])}?{request.GET.urlencode()}")


@require_http_methods(["GET", "POST"])
def correct(request: SignedInRequest, pk: int, key: str) -> HttpResponse:
    ledger = Ledger(project := get_editable_project(request.user, pk))
    if (found := answer_actions.correctable(ledger, key)) is None:
        if request.method == "GET":
            raise Http404
        messages.error(request, "That row has been revised or removed. Nothing was changed.")
        return redirect("capfloor:outturn", pk)
    (original, earlier), is_undo = found, "undo" in request.POST
    row = OutageRow(original, read_zone(ledger.terms.time_zone), ledger.basis[0].capacity)
    form = CorrectionForm(None if is_undo else request.POST or None, row, earlier)
    if is_undo:
        try:
            answer_actions.undo_correction(actor=request.user, project=project, key=original.key)
            messages.success(request, "The row is as it was logged again.")
        except ConflictError as error:
            messages.error(request, str(error))
        return redirect("capfloor:outturn", pk)
    if form.is_valid():
        with errors_to(form):
            answer_actions.correct_row(
                actor=request.user, project=project, correction=form.correction()
            )
            messages.success(
                request, "The row is corrected. The regulator will see the original too."
            )
            return redirect("capfloor:outturn", pk)
    context = {"project": project, "form": form, "outages": [row], "earlier": earlier}
    return render(request, "logs/correct_row.html", context | {"seen": log_facts(project)})
