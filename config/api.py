"""The JSON API's root."""

from http import HTTPStatus
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest
from ninja import NinjaAPI, Swagger
from ninja.openapi.schema import OpenAPISchema
from ninja.parser import Parser

from accounts.api import PersonalToken
from config.api_errors import REFUSALS, refusal_response
from linktarget import engine
from linktarget.engine.errors import InputError
from linktarget.formats.document import DOCUMENT_LIMIT_BYTES, read_json
from linktarget.formats.text import check_size, decode
from web.api import OTHER_FAILURES


class _Parser(Parser):
    """A body has the limits of a design file, and no repeated key."""

    def parse_body(self, request: HttpRequest) -> dict[str, Any]:
        check_size(len(request.body), DOCUMENT_LIMIT_BYTES, "")
        body = read_json(decode(request.body, ""))
        if not isinstance(body, dict):
            raise InputError("The body must be a JSON object.")
        return body


class _Api(NinjaAPI):
    """The OpenAPI document is public and takes a second to make, so it is made once."""

    _schema: OpenAPISchema | None = None

    def get_openapi_schema(self, **options: Any) -> OpenAPISchema:
        self._schema = self._schema or _with_every_failure(super().get_openapi_schema(**options))
        return self._schema


def _with_every_failure(schema: OpenAPISchema) -> OpenAPISchema:
    for path in schema["paths"].values():
        for answers in (operation["responses"] for operation in path.values()):
            if failure := answers.get(400):
                answers |= {
                    status: failure | {"description": HTTPStatus(status).phrase}
                    for status in OTHER_FAILURES
                }
    return schema


def api_urls() -> tuple[list[Any], str, str]:
    api = _Api(
        title="linktarget API",
        version=engine.__version__,
        description="Percentages run from 0 to 100 and end in `_pct`. Numbers are not rounded.",
        urls_namespace="api",
        auth=PersonalToken(),
        parser=_Parser(),
        docs=Swagger(settings={"validatorUrl": None}),
    )
    for app in (
        "equipment",
        "projects",
        "projects.options",
        "projects.originals",
        "runs",
        "targets",
        "studies",
    ):
        api.add_router("", f"{app}.api.router")
    for topic in (
        "terms",
        "years",
        "comparison",
        "logs",
        "outturn",
        "periods",
        "settlement",
        "portfolio",
    ):
        api.add_router("", f"capfloor.{topic}.api.router")
    for module in (
        *("equipment.draft_api", "targets.impact.api", "targets.evidence_api"),
        *("targets.review_api", "targets.decision_api", "accounts.people_api"),
    ):
        api.add_router("", f"{module}.router")
    for kind in REFUSALS:
        api.add_exception_handler(kind, refusal_response)  # type: ignore[arg-type]
    urls: tuple[list[Any], str, str] = api.urls
    for pattern in urls[0]:
        login_not_required(pattern.callback)  # Tokens sign in here.
    return urls
