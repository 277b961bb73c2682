"""`reconcile`: an original SKM/GHD workbook's own figures beside those that its inputs give."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from linktarget.designs import FilePath, as_path, workbook_path
from linktarget.engine.questions import Answers, refuse_unasked
from linktarget.formats.designs import DESIGN_LIMIT_BYTES
from linktarget.formats.display import Block
from linktarget.formats.original import report
from linktarget.formats.original.reader import Original, read_original
from linktarget.formats.report import bar_chart
from linktarget.formats.text import read_file, write_file
from linktarget.results import Result, figure_of, frame_of

if TYPE_CHECKING:
    from pandas import DataFrame
    from plotly.graph_objects import Figure


class ReconciliationResult(Result[report.ReconciliationData]):
    """Each project of a workbook, with the workbook's figures beside ours.

    Attributes
    ----------
    projects : list of dict
        Each has `name`, `target_pct`, `agrees`, `rows`, `questions`, `notes`, `problems`, and
        `design`, which `load` takes. Figures are in percent, and differences in points.

    Examples
    --------
    >>> import linktarget as lt
    >>> total = lt.reconcile(lt.example("original-layout")).to_frame().iloc[-1]
    >>> total.subject, f"{total.workbook_pct:.2f}", f"{total.calculated_pct:.2f}"
    ('Overall availability', '92.93', '92.93')
    """

    projects: list[report.ProjectData]

    def __init__(self, original: Original, content: bytes) -> None:
        self._original, self._content = original, content
        warnings = [warning for project in original.projects for warning in project.warnings]
        super().__init__(report.describe_original(original), warnings)

    def to_frame(self) -> "DataFrame":
        """Return a row for each of each project's items, its maintenance and its total."""
        return frame_of({"project": p["name"], **row} for p in self.projects for row in p["rows"])

    def plot(self) -> "Figure":
        """Return a bar for each row: the workbook's figure less ours, in points."""
        points = {
            f"{project['name']}: {row['subject']} ({row['cell']})": round(difference, 4)
            for project in self.projects
            for row in project["rows"]
            if (difference := row["difference_points"]) is not None
        }
        return figure_of(
            bar_chart(points, "Difference (points)"), "The workbook against its inputs"
        )

    def to_excel(self, path: FilePath) -> Path:
        """Write the reconciliation to a workbook, and return its path."""
        path, name = workbook_path(path), Path(self._original.source).name
        write_file(path, report.write_reconciliation(self._original.projects, name, self._content))
        return path

    def to_blocks(self) -> Iterator[Block]:
        projects = self._original.projects
        yield "\n".join(f"{project.name}: {report.verdict(project)}" for project in projects)
        for project in projects:
            yield from report.table_of(project).blocks()


def reconcile(
    workbook: FilePath, *, project: str | None = None, answers: Answers | None = None
) -> ReconciliationResult:
    """Read a workbook in the original SKM/GHD layout, and check it against its own inputs.

    Parameters
    ----------
    workbook : path
        An .xlsx, .xlsm or .xls file. No macro is run.
    project : str, optional
        The name of one project, which is its sheet's. By default, all of them.
    answers : dict, optional
        The choice for each of the reader's questions, by the question's id.

    Returns
    -------
    ReconciliationResult
        For each project, the workbook's figure and ours in percent, row by row and in total, and
        the likely cause of each difference.

    Examples
    --------
    >>> import linktarget as lt
    >>> (project,) = lt.reconcile(lt.example("original-layout")).projects
    >>> project["target_pct"], project["agrees"]
    (92.93, True)
    """
    path = as_path(workbook)
    content = read_file(path, DESIGN_LIMIT_BYTES)
    original = read_original(content, str(path), answers)
    refuse_unasked(answers or (), original.asked)
    return ReconciliationResult(original.only(project), content)
