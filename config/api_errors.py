"""One shape for every error of the API, wherever it arises."""

from collections.abc import Callable, Iterable
from http import HTTPStatus

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from ninja.errors import HttpError, ValidationError

from linktarget.engine.errors import InputError, Problem
from web.errors import ChangedError, ConflictError, TooManyError

# Fixed here, since Python's own names for statuses change between versions.
_CODES = {
    400: "bad-input",
    401: "not-signed-in",
    403: "forbidden",
    404: "not-found",
    405: "wrong-method",
    409: "conflict",
    412: "changed",
    413: "too-large",
    429: "too-many",
    503: "unavailable",
}
_MESSAGES = {
    401: "Send a personal token as 'Authorization: Bearer TOKEN'. Make one on your account's page.",
    404: "There is no such thing, or it belongs to another organisation.",
    503: "The database cannot be reached. Nothing was half saved. Try again shortly.",
}
_MOST_PROBLEMS = 100
REFUSALS = (InputError, ValidationError, ConflictError, PermissionDenied, Http404, HttpError)


def _failure(status: int, message: str = "", problems: Iterable[Problem] = ()) -> JsonResponse:
    error = {
        "code": _CODES.get(status, "error"),
        "message": message or _MESSAGES.get(status) or f"{HTTPStatus(status).phrase}.",
        "problems": [
            {"place": problem.where, "path": problem.path, "message": problem.message}
            for problem in list(problems)[:_MOST_PROBLEMS]
        ],
    }
    return JsonResponse({"error": error}, status=status)


def refusal_response(request: HttpRequest, error: Exception) -> HttpResponse:
    if isinstance(error.__cause__, InputError):  # The body could not be parsed.
        error = error.__cause__
    if isinstance(error, ValidationError):
        # A location starts with where the value came from and, in a body, the argument's name.
        error = InputError(
            Problem(
                f"{found['msg']}.", tuple(found["loc"][2 if found["loc"][0] == "body" else 1 :])
            )
            for found in error.errors
        )
    if isinstance(error, InputError):
        return _failure(400, str(error), error.problems)
    if isinstance(error, ChangedError):
        return _failure(412, str(error))
    if isinstance(error, ConflictError):
        return _failure(429 if isinstance(error, TooManyError) else 409, str(error))
    if isinstance(error, PermissionDenied):
        return _failure(403, str(error))
    return _failure(error.status_code if isinstance(error, HttpError) else 404)


def error_shape_middleware(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """Reshapes the error pages that Django and the other middleware make."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        is_page = response.status_code >= 400 and not isinstance(response, JsonResponse)
        if is_page and request.path.startswith("/api/"):
            response.content = _failure(
                response.status_code, getattr(response, "message", "")
            ).content
            response["Content-Type"] = "application/json"
            response["Content-Length"] = len(response.content)
        return response

    return middleware
