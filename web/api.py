"""What every part of the JSON API shares."""

from typing import Annotated, Any

from django.http import HttpRequest
from ninja import Field, Schema
from ninja.pagination import LimitOffsetPagination
from pydantic import BaseModel, ConfigDict, WithJsonSchema

from linktarget.engine.errors import InputError, Problem
from linktarget.formats.text import MEGABYTE
from web.forms import read_upload


class Request(BaseModel):
    """A request's body. A misspelt key is refused, so that nothing is dropped in silence."""

    model_config = ConfigDict(extra="forbid")


class ProblemOut(Schema):
    place: str
    path: list[str | int]
    message: str


class ErrorOut(Schema):
    code: str
    message: str
    problems: list[ProblemOut]


class Failure(Schema):
    """The body of every response whose status is 400 or above."""

    error: ErrorOut


# Ninja builds a model for each status of each route, which slows every start. So a route declares
# 400 alone, and the OpenAPI document says the same of these.
OTHER_FAILURES = (401, 403, 404, 409, 412, 413, 429, 503)


def answers(success: Any, status: int = 200) -> dict[Any, Any]:
    return {status: success, 400: Failure}


WORKBOOK = {
    "responses": {
        200: {
            "description": "The filing workbook.",
            "content": {"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet": {}},
        }
    }
}


class Pages(LimitOffsetPagination):
    class Input(Schema):
        limit: int = Field(50, ge=1, le=200)
        offset: int = Field(0, ge=0, le=10**9)


def inlined_schema(model: type[BaseModel]) -> dict[str, Any]:
    """A model's JSON schema with no references, so that it can stand inside another."""
    schema = model.model_json_schema()
    definitions = schema.pop("$defs", {})

    def inline(node: Any) -> Any:
        if isinstance(node, list):
            return [inline(child) for child in node]
        if not isinstance(node, dict):
            return node
        target = definitions[node["$ref"].rpartition("/")[2]] if "$ref" in node else {}
        return {key: inline(value) for key, value in (target | node).items() if key != "$ref"}

    inlined: dict[str, Any] = inline(schema)
    return inlined


def document_type(schema: dict[str, Any]) -> Any:
    """A mapping that the docs describe by `schema`, and that the engine's own reader validates."""
    return Annotated[dict[str, Any], WithJsonSchema(schema)]


# For `openapi_extra`, where the body is one file, or where the answer is one.
UPLOAD = {
    "requestBody": {
        "required": True,
        "content": {
            "multipart/form-data": {
                "schema": {
                    "type": "object",
                    "required": ["file"],
                    "properties": {"file": {"type": "string", "format": "binary"}},
                }
            }
        },
    }
}
FILE = {"responses": {200: {"description": "The file.", "content": {"*/*": {}}}}}


def uploaded_file(request: HttpRequest, limit_bytes: int = 25 * MEGABYTE) -> tuple[str, bytes]:
    """The name and content of the form's `file`. Check the caller's permission first."""
    uploads = request.FILES.getlist("file")
    if len(uploads) != 1:
        message = "Send one file as multipart/form-data, as curl --form file=@NAME does."
        raise InputError(Problem(message, ("file",)))
    return uploads[0].name or "", read_upload(uploads[0], limit_bytes)
