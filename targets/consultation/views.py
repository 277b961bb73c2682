"""The pages on which staff record, correct and answer responses."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_GET, require_http_methods

from accounts.access import SignedInRequest
from targets.attachments import ATTACHMENT_LIMIT_BYTES
from targets.consultation import actions
from targets.consultation.lookup import get_response
from targets.decision_forms import ResponseForm
from targets.downloads import response_file
from targets.lookup import get_submission
from targets.seen import response_facts
from web.forms import errors_to, read_upload
from web.responses import form_page


def _form(request: SignedInRequest, **options: Any) -> ResponseForm:
    given = (request.POST, request.FILES) if request.method == "POST" else ()
    return ResponseForm(*given, **options)


def _answers(form: ResponseForm) -> dict[str, Any]:
    upload = form.cleaned_data["file"]
    file = (upload.name, read_upload(upload, ATTACHMENT_LIMIT_BYTES)) if upload else None
    return form.cleaned_data | {"file": file}


@require_http_methods(["GET", "POST"])
def add_response(request: SignedInRequest, pk: int) -> HttpResponse:
    submission = get_submission(request.user, pk)
    actions.require_response_keeper(request.user)
    position = get_object_or_404(submission.positions.all()[:1])
    form, back = _form(request), f"{submission.get_absolute_url()}#consultation"
    if form.is_valid():
        with errors_to(form):
            actions.record_response(actor=request.user, position=position, **_answers(form))
            messages.success(request, "The response is recorded.")
            return redirect(back)
    heading = "Record a response"
    return form_page(request, form, heading, "Record it", lead=str(position), back=back)


@require_http_methods(["GET", "POST"])
def change_response(request: SignedInRequest, pk: int) -> HttpResponse:
    response = get_response(request.user, pk)
    actions.require_response_keeper(request.user)
    names = ResponseForm.base_fields.keys() - {"file"}
    form = _form(request, initial={name: getattr(response, name) for name in names})
    back = f"{response.position.submission.get_absolute_url()}#consultation"
    if form.is_valid():
        with errors_to(form):
            is_new = actions.change_response(
                actor=request.user, response=response, **_answers(form)
            )
            messages.success(
                request, "The response is saved." if is_new else "Nothing had changed."
            )
            return redirect(back)
    lead, seen = str(response.position), response_facts(response)
    return form_page(request, form, str(response), "Save", lead=lead, back=back, seen=seen)


@require_GET
def file(request: SignedInRequest, pk: int) -> HttpResponse:
    return response_file(get_response(request.user, pk))
