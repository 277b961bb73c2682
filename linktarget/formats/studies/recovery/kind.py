from collections.abc import Sequence
from typing import TypedDict

from linktarget.engine.studies.recovery import missions
from linktarget.engine.studies.recovery.missions import Chunk, Tally
from linktarget.engine.studies.recovery.result import RecoveryResult, combine
from linktarget.engine.studies.recovery.variant import RecoveryStudy
from linktarget.formats.report import Report
from linktarget.formats.studies.files import Files
from linktarget.formats.studies.kinds import Kind
from linktarget.formats.studies.recovery.report import recovery_report


class Part(TypedDict):
    stations: list[Tally]


class Recovery(Kind[RecoveryStudy, RecoveryStudy, Chunk, Part, RecoveryResult]):
    """A chunk is a run of missions, which the station and its variant both go through."""

    study_type = inputs_type = RecoveryStudy

    def prepare(self, study: RecoveryStudy, files: Files) -> RecoveryStudy:
        return study

    def plan(self, inputs: RecoveryStudy) -> list[Chunk]:
        return missions.plan(inputs)

    def work(self, inputs: RecoveryStudy, chunk: Chunk) -> Part:
        return {"stations": [missions.work(station, chunk) for station in inputs.stations()]}

    def combine(self, inputs: RecoveryStudy, parts: Sequence[Part]) -> RecoveryResult:
        result, *variants = (
            combine(station, [part["stations"][index] for part in parts])
            for index, station in enumerate(inputs.stations())
        )
        return {**result, "variant": variants[0] if variants else None}

    def report(self, inputs: RecoveryStudy, result: RecoveryResult) -> Report:
        return recovery_report(inputs, result)


KIND = Recovery()
