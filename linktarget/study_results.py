"""`study`: one of the supporting studies, run here and now."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from linktarget.designs import FilePath, as_path, workbook_path
from linktarget.engine.errors import InputError, quote, suggest
from linktarget.formats.display import Block
from linktarget.formats.document import plain_data
from linktarget.formats.report import Report, Table
from linktarget.formats.studies.files import FolderFiles
from linktarget.formats.studies.kinds import all_kinds
from linktarget.formats.studies.study_file import (
    Chunk,
    PreparedStudy,
    StudyData,
    open_study,
    prepare_study,
    study_from_data,
    with_seed,
)
from linktarget.formats.text import write_file
from linktarget.results import ReportedResult
from linktarget.workers import run_all, with_progress

if TYPE_CHECKING:
    from pandas import DataFrame


class StudyResult(ReportedResult[StudyData]):
    """A study's result. Its other keys depend on its kind, and each kind's page lists them.

    Attributes
    ----------
    conclusion : str
        The answer in words.
    table_titles : list of str
        The tables that `to_frame` can give. Each column's header has its unit.

    Examples
    --------
    >>> import linktarget as lt
    >>> lt.study(lt.example("island-exposure")).kind
    'exposure'
    """

    name: str
    kind: str

    def __init__(self, prepared: PreparedStudy, data: StudyData) -> None:
        self._prepared = prepared
        self._report = prepared.report(data)
        self.conclusion = self._report.conclusion
        super().__init__(data, self._report.warnings)

    @property
    def table_titles(self) -> list[str]:
        """The titles that `to_frame` takes."""
        return [table.title for table in self._report.tables()]

    def to_frame(self, title: str | None = None) -> "DataFrame":
        """The main table, or the one with this title. Each column's header has its unit."""
        from pandas import DataFrame

        table = self._main_table() if title is None else self._table(title)
        return DataFrame(table.rows, columns=[column.header for column in table.columns])

    def to_excel(self, path: FilePath) -> Path:
        """Writes the conclusion, the inputs and every table to a workbook. Returns its path."""
        from linktarget.formats.studies.excel import write_study_workbook

        path, prepared = workbook_path(path), self._prepared
        document = prepared.study.document()
        write_file(path, write_study_workbook(document, prepared.file_hashes, self._report))
        return path

    def report(self) -> Report:
        return self._report

    def to_blocks(self) -> Iterator[Block]:
        return self._report.blocks(self.name, all_kinds()[self.kind].terms)

    def _main_table(self) -> Table:
        tables = [part for part in self._report.parts if isinstance(part, Table)]
        title = all_kinds()[self.kind].main_table
        return next((table for table in tables if table.title == title), tables[0])

    def _table(self, title: str) -> Table:
        tables = {table.title.casefold(): table for table in reversed(self._report.tables())}
        if title.casefold() not in tables:
            raise InputError(f"Unknown table {quote(title)}. {suggest(title, self.table_titles)}")
        return tables[title.casefold()]


def study(
    file: FilePath | Mapping[str, Any],
    *,
    seed: int | None = None,
    track: Callable[[list[Chunk]], Iterable[Chunk]] = with_progress,
    workers: int | None = None,
) -> StudyResult:
    """Run one of the supporting studies. Each kind's page in the manual has its units and source.

    Parameters
    ----------
    file : path or dict
        A .yaml or .json study file, or a dict with its keys. The tables that it names are found
        beside the file, or for a dict in the working folder.
    seed : int, optional
        Replaces the study's own, in a kind that draws random numbers.
    track, workers
        As for `simulate`. The result is the same on any number of workers.

    Returns
    -------
    StudyResult

    Examples
    --------
    >>> import linktarget as lt
    >>> result = lt.study(lt.example("island-exposure"))
    >>> result.to_frame().empty
    False
    """
    if isinstance(file, Mapping):
        given = with_seed(study_from_data(plain_data(file)), seed)
        prepared = prepare_study(given, FolderFiles(Path()))
    else:
        prepared = open_study(as_path(file, "a study file's path or a dict"), seed=seed)
    return StudyResult(
        prepared, prepared.combine(run_all(prepared.work, prepared.plan(), workers, track))
    )
