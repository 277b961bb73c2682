"""A workbook's reconciliation as JSON, and as one description for the terminal, page and file."""

from collections.abc import Iterator, Sequence
from hashlib import sha256
from typing import Any, TypedDict

from linktarget.engine.availability import target_pct
from linktarget.engine.questions import QuestionData
from linktarget.formats.design_file import design_to_data
from linktarget.formats.original.reader import Original, OriginalProject
from linktarget.formats.original.reconciling import Check, case_in_words
from linktarget.formats.report import Column, Table
from linktarget.formats.report_sheets import sheet_of
from linktarget.formats.tables.writing import OutputSheet, write_workbook

_COLUMNS = {
    "subject": Column(header="Row"),
    "cell": Column(header="Cell"),
    "workbook_pct": Column(header="Workbook (%)", spec=".4f"),
    "calculated_pct": Column(header="Calculated (%)", spec=".4f"),
    "difference_points": Column(header="Difference (points)", spec="+.4f"),
    "cause": Column(header="Likely cause"),
}


class CheckData(TypedDict):
    """A row's unavailability, or the overall availability. `cause` is empty where they agree."""

    subject: str
    cell: str
    workbook_pct: float | None
    calculated_pct: float
    difference_points: float | None
    cause: str


class ProjectData(TypedDict):
    """Where `problems` stopped the reading, there is no design, target or row."""

    name: str
    target_pct: float | None
    agrees: bool
    rows: list[CheckData]
    questions: list[QuestionData]
    notes: list[str]
    problems: list[str]
    design: dict[str, Any] | None


class ReconciliationData(TypedDict):
    """`questions` here asks where the projects are, if none was found."""

    projects: list[ProjectData]
    questions: list[QuestionData]


def describe_original(original: Original) -> ReconciliationData:
    projects: list[ProjectData] = [
        {
            "name": project.name,
            "target_pct": target_pct(project.design) if project.design else None,
            "agrees": bool(project.reconciliation and project.reconciliation.agrees),
            "rows": _rows(project),
            "questions": [question.data() for question in project.questions],
            "notes": project.notes,
            "problems": project.error.lines() if project.error else [],
            "design": design_to_data(project.design) if project.design else None,
        }
        for project in original.projects
    ]
    return {"projects": projects, "questions": [each.data() for each in original.questions]}


def _rows(project: OriginalProject) -> list[CheckData]:
    found = project.reconciliation
    return [_describe(check) for check in (*found.rows, found.overall)] if found else []


def _describe(check: Check) -> CheckData:
    return {
        "subject": check.subject,
        "cell": check.cell,
        "workbook_pct": check.shown_pct,
        "calculated_pct": check.ours_pct,
        "difference_points": check.difference_points,
        "cause": check.cause,
    }


def verdict(project: OriginalProject) -> str:
    """Return the project's target, and whether the workbook's own figure bears it out."""
    if project.design is None or project.reconciliation is None:
        return f"It could not be read. {project.error}"
    found, target = project.reconciliation, f"The target is {target_pct(project.design):.2f}%."
    if found.overall.shown_pct is None:
        return f"{target} The workbook's own overall availability was not found."
    shown = f"The workbook shows {found.overall.shown_pct:.2f}%"
    if found.agrees:
        return f"{target} {shown} in the case that it was saved in, and every figure agrees."
    differing = ", ".join(check.subject for check in found.differences)
    return (
        f"{target} {shown}, where its inputs give {found.overall.ours_pct:.2f}%. See: {differing}."
    )


def table_of(project: OriginalProject) -> Table:
    """Return the workbook's figures beside ours, row by row and in total."""
    found = project.reconciliation
    case = f", with {case_in_words(found.case)}" if found else ""
    note = f"Each row's unavailability, and then the overall availability{case}."
    rows = (
        row if row["cause"] or row["workbook_pct"] is None else row | {"difference_points": None}
        for row in _rows(project)
    )
    return Table.of(project.name, _COLUMNS, rows, note=note)


def write_reconciliation(projects: Sequence[OriginalProject], name: str, content: bytes) -> bytes:
    """Return a workbook of these projects' reconciliations. It names the file by its hash."""
    notes = [f"Of {name}, whose SHA-256 is {sha256(content).hexdigest()}."]
    lines = [[project.name, *line] for project in projects for line in _findings(project)]
    summary = OutputSheet(
        "Summary", ("Project", "Subject", "Finding"), lines, "Reconciliation", notes
    )
    return write_workbook([summary, *(sheet_of(table_of(project)) for project in projects)])


def _findings(project: OriginalProject) -> Iterator[tuple[str, str]]:
    yield "Result", verdict(project)
    yield from (("Note", note) for note in project.notes)
    for question in project.questions:
        yield "Open question", f"{question.message} Until it is answered: {question.taken_label}."
    for question in project.settled:
        if question.id in project.answered:
            yield "Answered", f"{question.subject}: {question.taken_label}."
