from collections.abc import Sequence
from typing import TypedDict, cast

import numpy as np

from linktarget.engine.errors import InputError, Problem
from linktarget.engine.studies.exposure.results import (
    ExposureResult,
    GeneratorsResult,
    YearResult,
    exposure_result,
    loss_of_load_results,
)
from linktarget.engine.studies.exposure.schema import ExposureInputs, ExposureStudy
from linktarget.formats.report import Report
from linktarget.formats.series import read_series_file
from linktarget.formats.studies.exposure.report import exposure_report
from linktarget.formats.studies.files import Files
from linktarget.formats.studies.kinds import Kind
from linktarget.formats.tables.dates import read_zone


class Chunk(TypedDict, total=False):
    year: int
    generators: bool


Part = YearResult | GeneratorsResult


class Exposure(Kind[ExposureStudy, ExposureInputs, Chunk, Part, ExposureResult]):
    """The chunks are the study's own year, each forecast year, and last the generators."""

    study_type = ExposureStudy
    inputs_type = ExposureInputs

    def prepare(self, study: ExposureStudy, files: Files) -> ExposureInputs:
        try:
            zone = read_zone(study.timezone)
        except ValueError as error:
            raise InputError(Problem(str(error), ("timezone",))) from None
        file = read_series_file(files.read(study.load, ("load",)), study.load, zone)
        try:
            series = file.series(study.load_columns)
        except InputError as error:
            if any("row " in problem.place for problem in error.problems):
                raise
            # No cell is at fault, so the choice of columns is.
            raise InputError(Problem(str(error), ("load_columns",))) from None
        for note in file.notes:
            files.warn(f"{study.load}: {note}")
        if (study.peak_mw or study.years) and not series.values_mw.any():
            message = "The load is 0 throughout, so it cannot be scaled to a peak. Check the file."
            raise InputError(Problem(message, ("load",)))

        calendar = {}
        if (days := file.days) is not None:
            steps_by_day = np.bincount((days - days.min()).astype(int)).tolist()
            calendar = {"first_day": days.min().item(), "steps_by_day": steps_by_day}
        load_mw = series.values_mw.tolist()
        return ExposureInputs(
            study=study, load_mw=load_mw, step_hours=series.step_hours, **calendar
        )

    def plan(self, inputs: ExposureInputs) -> list[Chunk]:
        years = [Chunk(year=index) for index in range(len(inputs.study.years))]
        return [Chunk(), *years, *([Chunk(generators=True)] if inputs.study.generators else [])]

    def work(self, inputs: ExposureInputs, chunk: Chunk) -> Part:
        if "generators" in chunk:
            return loss_of_load_results(inputs)
        if "year" in chunk:
            forecast = inputs.study.years[chunk["year"]]
            return YearResult({"year": forecast.year, **exposure_result(inputs, forecast)})
        return exposure_result(inputs, None)

    def combine(self, inputs: ExposureInputs, parts: Sequence[Part]) -> ExposureResult:
        years = cast(list[YearResult], list(parts[: 1 + len(inputs.study.years)]))
        if not inputs.study.generators:
            return cast(ExposureResult, {**years[0], "years": years[1:]})
        generators = cast(GeneratorsResult, parts[-1])
        years = [{**year, **loss} for year, loss in zip(years, generators["losses"], strict=True)]
        rounded_to_mw = generators["rounded_to_mw"]
        return {**years[0], "generators_rounded_to_mw": rounded_to_mw, "years": years[1:]}

    def report(self, inputs: ExposureInputs, result: ExposureResult) -> Report:
        return exposure_report(inputs, result)


KIND = Exposure()
