"""From a study file to inputs that are ready to run, and from those to a result."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import Any, Self, TypedDict, cast

from linktarget.engine.errors import InputError, Problem
from linktarget.engine.schema import Schema, plain_key
from linktarget.engine.studies.study import Json, SeededStudy, Study
from linktarget.formats.bundled import bundled_folder
from linktarget.formats.design_file import check_format
from linktarget.formats.document import DOCUMENT_LIMIT_BYTES, read_document
from linktarget.formats.report import Report
from linktarget.formats.studies.files import Files, FolderFiles
from linktarget.formats.studies.kinds import Kind, all_kinds, load_kind
from linktarget.formats.text import read_file

# A piece of the work, and what it gave. Only the study's own kind looks inside either.
Chunk = Mapping[str, object]
ChunkResult = Mapping[str, object]


class StudyData(TypedDict):
    """What every study's result has. Its other keys are those of its kind's result."""

    name: str
    kind: str


class PreparedData(TypedDict):
    """A `PreparedStudy` as plain data. Its kind's schemas parse `study` and `inputs`."""

    study: Json
    inputs: Mapping[str, object]
    file_hashes: dict[str, str]
    warnings: list[str]


@dataclass(frozen=True)
class PreparedStudy:
    """A checked study with every number that it needs. `to_json` is what a worker receives."""

    study: Study
    inputs: Schema
    file_hashes: dict[str, str]
    warnings: list[str]

    @property
    def kind(self) -> Kind[Study, Schema, Chunk, ChunkResult, Mapping[str, object]]:
        return load_kind(self.study.kind)

    def plan(self) -> list[Chunk]:
        return self.kind.plan(self.inputs)

    def work(self, chunk: Chunk) -> ChunkResult:
        return self.kind.work(self.inputs, chunk)

    def combine(self, parts: Sequence[ChunkResult]) -> StudyData:
        result = {"name": self.study.name, "kind": self.study.kind}
        seed = {"seed": self.study.seed} if isinstance(self.study, SeededStudy) else {}
        return cast(StudyData, {**result, **self.kind.combine(self.inputs, parts), **seed})

    def run(self, track: Callable[[list[Chunk]], Iterable[Chunk]] = iter) -> StudyData:
        """The result, worked out here and now. `track` wraps the chunks, to show progress."""
        return self.combine([self.work(chunk) for chunk in track(self.plan())])

    def report(self, result: StudyData) -> Report:
        report = self.kind.report(self.inputs, result)
        return report.model_copy(update={"warnings": self.warnings + report.warnings})

    def to_json(self) -> PreparedData:
        return {
            "study": self.study.document(),
            "inputs": self.inputs.model_dump(mode="json"),
            "file_hashes": self.file_hashes,
            "warnings": self.warnings,
        }

    @classmethod
    def from_json(cls, data: PreparedData) -> Self:
        study = study_from_data(data["study"])
        inputs = load_kind(study.kind).inputs_type.read(data["inputs"])
        return cls(study, inputs, data["file_hashes"], data["warnings"])


def study_from_data(data: Mapping[str, Any]) -> Study:
    """The study that plain data describes, with none of its other files read."""
    check_format(data)
    name = next((value for key, value in data.items() if plain_key(key) == "kind"), None)
    if not name:
        message = f"Say which study this is. Use one of: {', '.join(all_kinds())}."
        raise InputError(Problem(message, ("kind",)))
    study: Study = load_kind(str(name).strip().lower()).study_type.read(data)
    return study


def with_seed(study: Study, seed: int | None) -> Study:
    """The study with this seed in place of its own, if it draws random numbers."""
    if seed is None or not isinstance(study, SeededStudy):
        return study
    return study.read(study.document() | {"seed": seed})


def prepare_study(study: Study, files: Files) -> PreparedStudy:
    """The study with its other files read and hashed, ready to run."""
    inputs = load_kind(study.kind).prepare(study, files)
    hashes = {name: sha256(content).hexdigest() for name, content in files.contents.items()}
    return PreparedStudy(study, inputs, hashes, files.warnings)


def read_study(
    content: bytes, source: str, files: Files, *, seed: int | None = None
) -> PreparedStudy:
    """The study in these bytes, ready to run.

    `seed` replaces the file's own, in a study that draws random numbers.
    """
    document = read_document(content, source)
    with document.locating_errors():
        return prepare_study(with_seed(study_from_data(document.data), seed), files)


def open_study(path: Path, *, seed: int | None = None) -> PreparedStudy:
    """The study in this file, ready to run. The files that it names are found beside it."""
    content = read_file(path, DOCUMENT_LIMIT_BYTES)
    return read_study(content, str(path), FolderFiles(path.parent), seed=seed)


def example_of(kind: str) -> tuple[Json, dict[str, bytes]]:
    """The document of a kind's example, and the files that it names."""
    path = bundled_folder("examples") / all_kinds()[kind].example
    files = FolderFiles(path.parent)
    return read_study(path.read_bytes(), path.name, files).study.document(), files.contents
