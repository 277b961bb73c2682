"""The maintenance windows that a project's studies found, which an active outage may cite."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from itertools import islice

from pydantic import BaseModel

from linktarget.engine.errors import InputError, Problem
from linktarget.engine.outturn.records import Record
from projects.models import Project
from runs.models import Run
from studies.lookup import finished_runs

_MOST_RUNS = 100


class _Window(BaseModel):
    start: datetime
    end: datetime


class _Findings(BaseModel):
    """The part of a windows study's result that a citation rests on."""

    name: str
    link_available_pct: float
    dated_windows: list[_Window] | None


@dataclass(frozen=True)
class WindowsRun:
    run: Run

    def __str__(self) -> str:
        return f"{self._findings.name} (run of {self.run.created_at:%Y-%m-%d %H:%M})"

    @cached_property
    def _findings(self) -> _Findings:
        return _Findings.model_validate(self.run.result)

    @property
    def has_dates(self) -> bool:
        return self._findings.dated_windows is not None

    def cite(self, record: Record, rating_mw: float) -> str:
        """Names the window that holds the outage, or refuses one that the study does not cover."""
        assumed_pct = self._findings.link_available_pct
        if 100 * record.lowest_available_mw(rating_mw) / rating_mw < assumed_pct - 1e-9:
            message = f"The study assumed that {assumed_pct:g}% of the link stays in service."
            raise _refusal(f"{message} This outage left less. Cite a study of a bipole outage.")
        for window in self._findings.dated_windows or ():
            start, end = window.start, window.end
            has_ended = record.end is not None and record.end <= end.timestamp()
            if start.timestamp() <= record.start and has_ended:
                return f"{self}: window from {start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M} UTC"
        raise _refusal(
            "The outage is not inside any of this study's windows. Cite another, or none."
        )


def _refusal(message: str) -> InputError:
    return InputError(Problem(message, ("windows_run",)))


def windows_runs(project: Project) -> dict[str, WindowsRun]:
    """The newest finished runs whose windows have dates, by id."""
    dated = (run for run in map(WindowsRun, finished_runs(project, "windows")) if run.has_dates)
    return {str(found.run.pk): found for found in islice(dated, _MOST_RUNS)}
