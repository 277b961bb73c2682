"""How a kind of study is declared, and how it is found.

A kind is a package in this one, named as in a file's `kind`. Its `__init__` holds
`ABOUT` and imports nothing heavy. Its `kind` module holds `KIND`, and loads on first use.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import Any, Generic, cast

from typing_extensions import TypeVar

from linktarget.engine.errors import InputError, Problem, quote, suggest
from linktarget.engine.schema import Schema
from linktarget.engine.studies.study import Json, Study
from linktarget.formats import studies
from linktarget.formats.report import Report
from linktarget.formats.studies.files import Files

StudyT = TypeVar("StudyT", bound=Study)
InputsT = TypeVar("InputsT", bound=Schema)
# TypedDicts, since all three travel between processes as JSON.
ChunkT = TypeVar("ChunkT", bound=Mapping[str, object], default=Json)
PartT = TypeVar("PartT", bound=Mapping[str, object], default=Json)
ResultT = TypeVar("ResultT", bound=Mapping[str, object], default=Json)


@dataclass(frozen=True)
class About:
    title: str
    question: str
    method: str  # The source of the method, as a citation.
    example: str  # A file in examples/.
    # The title of the table that a result gives as its frame. By default, the first.
    main_table: str = ""
    # The keys that say what is being studied, in words. By them an example is recognised.
    subject: Mapping[str, str] = field(default_factory=dict)
    # The method's terms in plain words, which are shown wherever one is used.
    terms: Mapping[str, str] = field(default_factory=dict)


class Kind(ABC, Generic[StudyT, InputsT, ChunkT, PartT, ResultT]):
    """A study file becomes inputs, the inputs become chunks of work, and those one result."""

    study_type: type[StudyT]
    inputs_type: type[InputsT]

    @abstractmethod
    def prepare(self, study: StudyT, files: Files) -> InputsT:
        """Every number that the work needs. Bad input is refused here, before any work starts."""

    def plan(self, inputs: InputsT) -> list[ChunkT]:
        """The chunks. Progress and cancelling happen between them."""
        return [cast(ChunkT, {})]

    @abstractmethod
    def work(self, inputs: InputsT, chunk: ChunkT) -> PartT:
        """Pure: a chunk may run in any process, in any order, and more than once."""

    def combine(self, inputs: InputsT, parts: Sequence[PartT]) -> ResultT:
        """The result that `--json` prints, from the chunks' results in the plan's order."""
        (only,) = parts
        return cast(ResultT, only)

    @abstractmethod
    def report(self, inputs: InputsT, result: ResultT) -> Report:
        """The result as people read it."""


@cache
def all_kinds() -> dict[str, About]:
    """What each kind of study is about, by its name in a file."""
    packages = (module.name for module in iter_modules(studies.__path__) if module.ispkg)
    return {name: import_module(f"linktarget.formats.studies.{name}").ABOUT for name in packages}


def load_kind(name: str) -> Kind[Any, Any, Any, Any, Any]:
    """The kind with this name. An unknown one is an `InputError` that suggests the nearest."""
    if name not in all_kinds():
        message = f"Unknown kind of study {quote(name)}. {suggest(name, all_kinds())}"
        raise InputError(Problem(message, ("kind",)))
    kind: Kind[Any, Any, Any, Any, Any] = import_module(
        f"linktarget.formats.studies.{name}.kind"
    ).KIND
    return kind
