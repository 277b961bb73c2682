"""How a kind of study declares its form.

`studies/layouts/<kind>.py` holds `LAYOUT`, which arranges the keys of the study's file. The kind's
schema checks what is typed and supplies the hints and defaults, so a form has no rules of its own.
The module may also hold `for_project(document, design)`, which puts a design's figures into a
study, and `TAKES`, a sentence that says which, with `TAKES_OF_NETWORK` if that differs.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any, get_args

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from linktarget.engine.design import Design
from linktarget.engine.studies.study import Json


@dataclass(frozen=True)
class Input:
    """One number, or with `text` one line. Any node's key may be dotted: "spare.shared_by"."""

    key: str
    label: str
    unit: str = ""
    text: bool = False
    # From 0 to 1, which a pasted column may give as percentages.
    is_share: bool = False


@dataclass(frozen=True)
class Paragraph(Input):
    """Text of several lines."""


@dataclass(frozen=True)
class Items(Input):
    """A list of numbers, or with `text` of names, in one box."""


@dataclass(frozen=True)
class Select:
    key: str
    label: str
    options: Mapping[str, str]


@dataclass(frozen=True)
class Upload:
    """A file's name. A table may have the same key, and the user then fills in one of the two."""

    key: str
    label: str


@dataclass(frozen=True)
class Rows:
    """A list as a table, or with `keyed_by` a mapping from the names in a column of that label.

    Several tables may share a key, if `holds` tells each one's rows from the others'.
    """

    key: str
    label: str
    children: Sequence["Node"]
    noun: str = "row"
    keyed_by: str = ""
    holds: Callable[[Json], bool] = lambda row: True

    @property
    def nodes(self) -> Sequence["Node"]:
        name = [Input(NAME, self.keyed_by, text=True)] if self.keyed_by else []
        return [*name, *self.children]


@dataclass(frozen=True)
class Cards(Rows):
    """Like `Rows`, for entries that hold lists of their own."""


@dataclass(frozen=True)
class Section:
    title: str
    children: Sequence["Node"]
    help: str = ""


Node = Input | Select | Upload | Rows
Layout = Sequence[Section]

# Stands for the name under which a mapping holds a row.
NAME = ""

_HEADING = Section("Study", [Input("name", "Name", text=True), Paragraph("notes", "Notes")])


def layout_of(kind: str) -> Layout:
    return [_HEADING, *import_module(f"studies.layouts.{kind}").LAYOUT]


def nodes_of(layout: Layout) -> list[Node]:
    return [node for section in layout for node in section.children]


def fit_to_project(document: Json, design: Design) -> Json:
    fit = getattr(import_module(f"studies.layouts.{document['kind']}"), "for_project", None)
    return fit(document, design) if fit else document


def taken_from_design(kind: str, *, is_network: bool = False) -> str:
    layout = import_module(f"studies.layouts.{kind}")
    takes: str = getattr(layout, "TAKES", "")
    usual = f"It is a network, so 'the link' here is its first transfer alone. {takes}"
    return getattr(layout, "TAKES_OF_NETWORK", usual) if is_network else takes


def schemas_in(annotation: Any) -> Iterator[type[BaseModel]]:
    """The schemas that a type holds, however deep in lists, mappings and unions."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from schemas_in(argument)


@cache
def field_at(annotation: Any, key: str) -> FieldInfo:
    """The schema's field for a dotted key, or an empty one."""
    found = FieldInfo()
    for step in key.split("."):
        fields = (pair for schema in schemas_in(annotation) for pair in schema.model_fields.items())
        found = next(
            (field for name, field in fields if step == (field.alias or name)), FieldInfo()
        )
        annotation = found.annotation
    return found
