"""What every write passes through, and the page that says why one was refused."""

from collections.abc import Callable
from http import HTTPStatus
from urllib.parse import urlsplit

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponse, HttpResponseBase, RawPostDataException
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin
from django.utils.http import url_has_allowed_host_and_scheme

from linktarget.engine.errors import InputError
from web.errors import ChangedError, ConflictError, TooManyError
from web.repeats import Repeatable
from web.writes import ETAG, KEY_FIELD, SEEN_FIELD, is_for_api, serving

_READING = ("GET", "HEAD", "OPTIONS")
_NOT_TYPED = ("csrfmiddlewaretoken", KEY_FIELD, SEEN_FIELD)
_CLAIM = "linktarget.claim"


class WriteMiddleware:
    """Tells a write's action what its sender saw, and answers a repeat as it did the first."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if request.method in _READING:
            return self._answer(request)
        session_key = request.session.session_key
        with serving(request) as write:
            response = self._answer(request)
        if claim := request.META.pop(_CLAIM, None):
            is_new = request.session.session_key not in (session_key, None)
            if is_new:
                request.session.save()  # A repeat may read it before this request has ended.
            new_key = request.session.session_key if is_new else None
            claim.settle(response, has_acted=write.has_acted, new_session_key=new_key)
        return response

    def _answer(self, request: HttpRequest) -> HttpResponseBase:
        response = self.get_response(request)
        if ETAG in request.META and response.status_code < HTTPStatus.BAD_REQUEST:
            response["ETag"] = request.META[ETAG]
        return response

    def process_view(self, request: HttpRequest, *_: object) -> HttpResponse | None:
        if request.method in _READING or (write := Repeatable.of(request)) is None:
            return None
        try:
            answer = write.claim_or_answer(request)
        except ConflictError as error:
            return refusal_page(request, [str(error)], HTTPStatus.CONFLICT, outcome="")
        if answer is None:
            request.META[_CLAIM] = write
        return answer


class SignInMiddleware(LoginRequiredMiddleware):
    """Gives back the text of a form that was sent after its session had ended."""

    def handle_no_permission(  # type: ignore[override]  # It need not be a redirect.
        self, request: HttpRequest, view_func: Callable[..., HttpResponseBase]
    ) -> HttpResponse:
        if KEY_FIELD not in request.POST:
            return super().handle_no_permission(request, view_func)
        return form_expired(request)


class RefusalMiddleware(MiddlewareMixin):
    """Turns a refusal that no form caught into a page that says why."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, InputError):
            return refusal_page(request, error.lines(), HTTPStatus.BAD_REQUEST)
        if isinstance(error, RawPostDataException):
            return refusal_page(
                request, ["This takes JSON, and not a form."], HTTPStatus.BAD_REQUEST
            )
        if isinstance(error, ChangedError):
            heading = "This changed after you saw it"
            return refusal_page(request, error.changes, HTTPStatus.CONFLICT, heading=heading)
        if isinstance(error, ConflictError):
            is_limit = isinstance(error, TooManyError)
            status = HTTPStatus.TOO_MANY_REQUESTS if is_limit else HTTPStatus.CONFLICT
            return refusal_page(request, [str(error)], status)
        return None


def form_expired(request: HttpRequest, reason: str = "") -> HttpResponse:
    """The page for a form whose session or CSRF token has lapsed."""
    lines = ["Your session ended while the page was open, or this site's cookies are not allowed."]
    return refusal_page(request, lines, HTTPStatus.FORBIDDEN, heading="This form has expired")


def refusal_page(
    request: HttpRequest,
    lines: list[str],
    status: int,
    *,
    heading: str = "That could not be done",
    outcome: str = "Nothing was changed.",
) -> HttpResponse:
    """Says why, shows what was typed, and leads back to the page that had the form."""
    came_from = request.headers.get("Referer", "")
    is_ours = url_has_allowed_host_and_scheme(came_from, {request.get_host()})
    context = {
        "heading": heading,
        "lines": lines,
        "outcome": outcome,
        "back": urlsplit(came_from)._replace(scheme="", netloc="").geturl() if is_ours else "",
        # Another site must not be able to put its own words on this page.
        "typed": _typed_text(request) if is_ours or not came_from else [],
    }
    response = render(request, "web/refused.html", context, status=status)
    response.message = " ".join(lines)  # type: ignore[attr-defined]  # For the API's own shape.
    return response


def _typed_text(request: HttpRequest) -> list[tuple[str, str]]:
    if is_for_api(request) or KEY_FIELD not in request.POST:
        return []
    return [
        (name.replace("_", " ").capitalize(), text)
        for name, text in request.POST.dict().items()
        if isinstance(text, str) and text.strip()
        if name not in _NOT_TYPED and "password" not in name
    ]
