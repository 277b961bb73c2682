"""The base of every typed input: immutable, tolerant of spelling and strict about meaning."""

import math
import re
from collections.abc import Mapping
from enum import StrEnum
from functools import cache
from typing import Annotated, Any, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)
from pydantic_core import ErrorDetails

from linktarget.engine.errors import InputError, Problem, quote, suggest
from linktarget.engine.numbers import read_number, show_number

FORMAT_VERSION = 1
# Far above any real figure, and low enough that no product of a few of them overflows.
LARGEST_AMOUNT = 1e15

# Tags for the two forms of a value that may be one number or one for each case.
ONE_NUMBER, BY_CASE = "[one number]", "[by case]"
_NOT_KEYS = ("[key]", ONE_NUMBER, BY_CASE)

_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Choice(StrEnum):
    """A set of words that are read in any letter case, with spaces or hyphens."""

    @classmethod
    def _missing_(cls, value: object) -> Self | None:
        wanted = re.sub(r"[\s_]+", "-", str(value).strip().casefold())
        for member in cls:
            if wanted in (member.replace("_", "-"), member.manual_name.lower().replace(" ", "-")):
                return member
        return None

    @property
    def manual_name(self) -> str:
        """What GHD's manual calls the choice. It is read too."""
        return self.replace("-", " ").capitalize()


def in_unit(unit: str = "") -> BeforeValidator:
    """A validator that accepts a finite number, or text that holds one, with or without `unit`."""

    def to_number(value: object) -> float:
        if isinstance(value, str):
            value = read_number(value, unit=unit)
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise ValueError(f"{quote(value)} is not a number. Write it in digits, such as 4.9.")
        if abs(value) > LARGEST_AMOUNT or math.isnan(value):
            raise ValueError("This is not a usable number. Write a finite one, below 1e15.")
        return value + 0  # Turns -0.0 into 0.0, so that equal inputs hash alike.

    return BeforeValidator(to_number)


def clean_text(value: object) -> str:
    """The text, trimmed and with plain line ends. A control character raises a `ValueError`."""
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValueError("Text is expected here. Put it in quotes.")
    text = str(value).replace("\r\n", "\n").replace("\r", "\n").strip()
    if found := _UNPRINTABLE.search(text):
        raise ValueError(f"The text holds the control character {found[0]!a}. Remove it.")
    return text


def _to_line(value: object) -> str:
    return " ".join(clean_text(value).split())


def _to_key(value: object) -> str:
    return _to_line(value).lower()


def _known_format(version: int) -> int:
    if version > FORMAT_VERSION:
        raise ValueError(
            f"Format {version} is newer than this linktarget reads (format {FORMAT_VERSION}). "
            "Upgrade linktarget to open the file."
        )
    return version


def _refuse_repeats(value: object) -> object:
    if isinstance(value, Mapping):
        seen = set()
        for key in value:
            if (plain := _to_key(key)) in seen:
                raise InputError(Problem("This name is given twice. Rename one.", (str(key),)))
            seen.add(plain)
    return value


Text = Annotated[str, Field(max_length=5000), BeforeValidator(clean_text)]
Line = Annotated[str, Field(max_length=200), BeforeValidator(_to_line)]
Name = Annotated[str, Field(min_length=1, max_length=200), BeforeValidator(_to_line)]
Key = Annotated[str, Field(min_length=1, max_length=100), BeforeValidator(_to_key)]
FormatVersion = Annotated[int, Field(ge=1), in_unit(), AfterValidator(_known_format)]

Amount = Annotated[float, Field(ge=0), in_unit()]
Percent = Annotated[float, Field(ge=0, le=100), in_unit("%")]
Hours = Annotated[float, Field(ge=0), in_unit("hours")]
Days = Annotated[float, Field(ge=0), in_unit("days")]
PerYear = Annotated[float, Field(ge=0), in_unit("a year")]
PerKmYear = Annotated[float, Field(ge=0), in_unit("per km-year")]
Megawatts = Annotated[float, Field(ge=0), in_unit("MW")]
Kilometres = Annotated[float, Field(ge=0, le=10_000), in_unit("km")]
Units = Annotated[int, Field(ge=0, le=1000), in_unit("units")]

_Value = TypeVar("_Value")
# A mapping from names that users choose, which must differ in more than letter case.
ByKey = Annotated[dict[Key, _Value], BeforeValidator(_refuse_repeats)]


def plain_key(key: object) -> str:
    """The one spelling of a schema's key: "Length-KM" is "length_km"."""
    return re.sub(r"[\s-]+", "_", str(key).strip().casefold())


@cache
def _keys_of(schema: type[BaseModel]) -> dict[str, str]:
    """Each accepted key, with the name under which the field is written."""
    keys = {}
    for name, field in schema.model_fields.items():
        keys[name] = keys[field.alias or name] = field.alias or name
    return keys


class Schema(BaseModel):
    """Reads keys in any letter case and treats an empty value as one that was left out."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        validate_by_name=True,
        serialize_by_alias=True,
        use_attribute_docstrings=False,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _tidy_keys(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        known = _keys_of(cls)
        tidy: dict[str, Any] = {}
        problems = []
        for key, value in given.items():
            name = known.get(key) or known.get(plain_key(key))
            if name is None:
                problems.append(Problem(_unknown_key(str(key), known), (str(key),)))
            elif name in tidy:
                problems.append(Problem("This key is given twice. Remove one.", (str(key),)))
            else:
                tidy[name] = value
        if problems:
            raise InputError(problems)
        return {name: value for name, value in tidy.items() if value is not None and value != ""}

    @classmethod
    def read(cls, document: object) -> Self:
        """Validates a document, raising an `InputError` that lists its problems."""
        try:
            return cls.model_validate(document)
        except ValidationError as error:
            raise InputError(problems_of(error)) from None

    def document(self) -> dict[str, Any]:
        """Plain data that `read` turns back into an equal object, with defaults left out."""
        return self.model_dump(mode="json", exclude_defaults=True)


def _unknown_key(key: str, known: dict[str, str]) -> str:
    if key[:1].isdigit():
        return (
            f"Unknown key {quote(key)}. Inside {{ }} a comma ends a value: "
            "write the number before it with a decimal point, or in quotes."
        )
    return f"Unknown key {quote(key)}. {suggest(plain_key(key), dict.fromkeys(known.values()))}"


def problems_of(error: ValidationError) -> list[Problem]:
    """Pydantic's findings, reworded to say how to mend each."""
    problems: list[Problem] = []
    details = error.errors(include_url=False)
    for detail in details:
        path = tuple(step for step in detail["loc"] if step not in _NOT_KEYS)
        cause = detail.get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            problems += [Problem(p.message, path + p.path, p.place) for p in cause.problems]
        elif not (detail["type"] == "too_short" and len(details) > 1 and detail["input"]):
            # A list whose entries all failed is also reported as too short, which it is not.
            problems.append(Problem(str(cause) if cause else _reword(detail), path))
    return problems


def _reword(detail: ErrorDetails) -> str:
    context = detail.get("ctx", {})
    given = detail["input"]
    shown = show_number(given) if isinstance(given, float) else quote(given).strip("'")
    match detail["type"]:
        case "missing" | "string_too_short":
            return "This is missing. Add it."
        case "greater_than_equal" if context["ge"] == 0:
            return f"{shown} is negative. Write 0 or more."
        case "greater_than_equal":
            return f"{shown} is too small. Write {context['ge']:,.15g} or more."
        case "greater_than":
            return f"{shown} is too small. Write more than {context['gt']:,.15g}."
        case "less_than_equal":
            limit = f"{context['le']:,.15g}"
            return f"{shown} is above the limit of {limit}. Write {limit} or less."
        case "int_from_float":
            return f"{shown} is not a whole number. Write a whole one."
        case "enum" | "literal_error":
            choices = re.findall(r"'([^']*)'", context["expected"])
            return f"{quote(given)} is not a choice here. Use one of: {', '.join(choices)}."
        case "string_too_long":
            return f"The text is past the limit of {context['max_length']:,} characters. Cut it."
        case "too_long":
            return f"The list is past the limit of {context['max_length']:,} entries. Shorten it."
        case "too_short":
            return f"The list is too short. Give at least {context['min_length']}."
        case "model_type" | "dict_type" | "model_attributes_type":
            return "Keys with values are expected here, such as 'name: value'."
        case "tuple_type" | "list_type":
            return "A list is expected here. Start each entry with '- ', or use [ ]."
    return f"{detail['msg']}."
