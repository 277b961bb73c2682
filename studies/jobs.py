"""A study as a run.

Its input is a `PreparedStudy`, with the `files` that it was read from. Its result is what
`linktarget study --json` prints, with the `report` that the page shows.
"""

import zlib
from base64 import b64decode, b64encode
from collections.abc import Mapping
from typing import NotRequired, cast

from django.urls import reverse

from linktarget.formats.report import Report
from linktarget.formats.studies.study_file import ChunkResult, PreparedData, PreparedStudy
from runs.kinds import JobKind, register
from runs.models import Run


class StudyInput(PreparedData):
    # Each file, compressed and in Base64.
    files: dict[str, str]
    # The number of the revision that the study came from.
    revision: NotRequired[int]
    # The form's names for the values that are still the example's.
    example_values: NotRequired[list[str]]


def input_of(run: Run) -> StudyInput:
    return cast(StudyInput, run.input)


def run_input(prepared: PreparedStudy, files: Mapping[str, bytes]) -> StudyInput:
    packed = {name: b64encode(zlib.compress(content)).decode() for name, content in files.items()}
    return cast(StudyInput, {**prepared.to_json(), "files": packed})


def files_of(run: Run) -> dict[str, bytes]:
    packed = input_of(run)["files"]
    return {name: zlib.decompress(b64decode(text)) for name, text in packed.items()}


def report_of(run: Run) -> Report:
    return Report.model_validate(run.result["report"])


def _combine(given: StudyInput, parts: list[ChunkResult]) -> Mapping[str, object]:
    prepared = PreparedStudy.from_json(given)
    result = prepared.combine(parts)
    return {**result, "report": prepared.report(result).model_dump(mode="json")}


STUDY = register(
    JobKind(
        name="study",
        plan=lambda given: PreparedStudy.from_json(given).plan(),
        work=lambda given, chunk: PreparedStudy.from_json(given).work(chunk),
        combine=_combine,
        url=lambda run_id: reverse("studies:run", args=[run_id]),
        is_evidence=True,
    )
)
