from collections.abc import Sequence

from linktarget.engine.errors import InputError, Problem, quote
from linktarget.engine.studies.windows import result, states
from linktarget.engine.studies.windows.inputs import WindowsInputs
from linktarget.engine.studies.windows.result_types import Chunk, Part, WindowsResult
from linktarget.formats.report import Report
from linktarget.formats.studies.files import Files
from linktarget.formats.studies.kinds import Kind
from linktarget.formats.studies.windows.grid_tables import (
    Rows,
    add_generators,
    read_branches,
    read_buses,
    read_link,
)
from linktarget.formats.studies.windows.load import read_periods
from linktarget.formats.studies.windows.matpower import read_matpower
from linktarget.formats.studies.windows.report import windows_report
from linktarget.formats.studies.windows.schema import WindowsStudy

_MOST_BUSES_NAMED = 10
_LOW_PEAK_PCT = 2


class Windows(Kind[WindowsStudy, WindowsInputs, Chunk, Part, WindowsResult]):
    """A chunk is a run of states, each taken through every period."""

    study_type = WindowsStudy
    inputs_type = WindowsInputs

    def prepare(self, study: WindowsStudy, files: Files) -> WindowsInputs:
        tables = _read_tables(study, files)
        document = study.model_dump(include={*WindowsInputs.model_fields})
        for key, rows in tables.items():
            document[key] = rows.values[0] if key == "link" else rows.values
        if study.generators:
            add_generators(files, study.generators, document["buses"], study.wind_solar_share_pct)
        if study.load:
            grid_load_mw = sum(bus["load_mw"] or 0 for bus in document["buses"])
            document |= read_periods(
                files, study.load, grid_load_mw=grid_load_mw, period_hours=study.period_hours
            )
            if study.start and (own := document["start"]) not in (None, study.start):
                files.warn(
                    f"{study.load.file}: The load begins on {own:%Y-%m-%d %H:%M} UTC, and is moved "
                    "to the study's start. Remove the start to keep the file's dates."
                )
            document["start"] = study.start or document["start"]
        try:
            inputs = WindowsInputs.read(document)
            states.check_intact_grid(inputs)
        except InputError as error:
            raise InputError(_trace_back(p, study, tables) for p in error.problems) from None
        if loose := [quote(name) for name in inputs.unconnected_buses[:_MOST_BUSES_NAMED]]:
            files.warn(f"Nothing joins these buses to the grid: {', '.join(loose)}.")
        if study.load_pct and max(study.load_pct) < _LOW_PEAK_PCT:
            files.warn(
                f"The highest load is {max(study.load_pct):g}% of the buses' loads. "
                "If these are shares of 1, multiply them by 100."
            )
        return inputs

    def plan(self, inputs: WindowsInputs) -> list[Chunk]:
        return states.plan(inputs)

    def work(self, inputs: WindowsInputs, chunk: Chunk) -> Part:
        return states.work(inputs, chunk)

    def combine(self, inputs: WindowsInputs, parts: Sequence[Part]) -> WindowsResult:
        return result.combine(inputs, parts)

    def report(self, inputs: WindowsInputs, result: WindowsResult) -> Report:
        return windows_report(inputs, result)


def _read_tables(study: WindowsStudy, files: Files) -> dict[str, Rows]:
    readers = {"buses": read_buses, "branches": read_branches, "link": read_link}
    tables = {
        key: read(files, name)
        for key, read in readers.items()
        if isinstance(name := getattr(study, key), str)
    }
    if study.matpower and study.outage_rates:
        tables |= read_matpower(
            files,
            study.matpower,
            study.outage_rates,
            wind_solar_share_pct=study.wind_solar_share_pct,
            needs_link=study.link is None,
        )
    return tables


def _trace_back(problem: Problem, study: WindowsStudy, tables: dict[str, Rows]) -> Problem:
    """Points a problem in the assembled inputs at the file and the row that it came from."""
    match problem.path:
        case ("load_pct", *_) if study.load:
            return Problem(problem.message, ("load", "file"))
        case (str(key), *within) if key in tables:
            rows = tables[key]
            if key == "link":
                within = [0, *within]
            place = [rows.places[step] if isinstance(step, int) else step for step in within]
            message = f"{', '.join([rows.source, *place])}: {problem.message}"
            return Problem(message, (key if getattr(study, key) else "matpower",))
    return problem


KIND = Windows()
