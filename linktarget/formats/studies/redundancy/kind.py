from collections.abc import Sequence
from typing import TypedDict, cast

from linktarget.engine.studies.redundancy.network import Network
from linktarget.engine.studies.redundancy.results import (
    BlockResults,
    RedundancyResult,
    RepairLimitResult,
    SweepResult,
    block_results,
    check_study,
    repair_limit_result,
    sweep_result,
)
from linktarget.engine.studies.redundancy.schema import RedundancyStudy
from linktarget.formats.report import Report
from linktarget.formats.studies.files import Files
from linktarget.formats.studies.kinds import Kind
from linktarget.formats.studies.redundancy.report import redundancy_report


class Chunk(TypedDict, total=False):
    sweep: int
    limit: int


Part = BlockResults | SweepResult | RepairLimitResult


class Redundancy(Kind[RedundancyStudy, RedundancyStudy, Chunk, Part, RedundancyResult]):
    """Each sweep and each repair limit is a chunk."""

    study_type = inputs_type = RedundancyStudy

    def prepare(self, study: RedundancyStudy, files: Files) -> RedundancyStudy:
        check_study(study)
        return study

    def plan(self, inputs: RedundancyStudy) -> list[Chunk]:
        sweeps = (Chunk(sweep=index) for index in range(len(inputs.sweeps)))
        limits = (Chunk(limit=index) for index in range(len(inputs.repair_limits)))
        return [Chunk(), *sweeps, *limits]

    def work(self, inputs: RedundancyStudy, chunk: Chunk) -> Part:
        network = Network(inputs)
        if "sweep" in chunk:
            return sweep_result(network, inputs.sweeps[chunk["sweep"]])
        if "limit" in chunk:
            return repair_limit_result(network, inputs.repair_limits[chunk["limit"]])
        return block_results(network)

    def combine(self, inputs: RedundancyStudy, parts: Sequence[Part]) -> RedundancyResult:
        blocks, *answers = parts
        sweeps = len(inputs.sweeps)
        return {
            **cast(BlockResults, blocks),
            "sweeps": cast(list[SweepResult], answers[:sweeps]),
            "repair_limits": cast(list[RepairLimitResult], answers[sweeps:]),
        }

    def report(self, inputs: RedundancyStudy, result: RedundancyResult) -> Report:
        return redundancy_report(Network(inputs), result)


KIND = Redundancy()
