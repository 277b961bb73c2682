"""What the editor's script starts from, and how its edits become a design."""

from dataclasses import asdict
from typing import Any, TypedDict

from accounts.models import User
from equipment.catalogue import content_of
from linktarget.engine.changes import follow_spares
from linktarget.engine.dataset import Dataset
from linktarget.engine.design import Design
from linktarget.engine.errors import InputError, KeyPath, Problem
from linktarget.engine.matching import RowIds
from linktarget.engine.merging import editable_document
from linktarget.engine.numbers import show_number
from linktarget.engine.validation import validate_design
from linktarget.engine.vocabulary import EquipmentClass
from projects.cells import read_cells, take_ids
from projects.extensions import row_notes
from projects.live import LiveResult, live_result
from projects.models import Project, Revision
from projects.storage import datasets_of, design_of, row_ids_of


class Remark(TypedDict):
    path: KeyPath
    place: str
    message: str


class Errors(TypedDict):
    errors: list[Remark]


class Choice(TypedDict):
    key: str
    name: str
    retired: bool


EquipmentChoice = TypedDict(
    "EquipmentChoice",
    {"key": str, "name": str, "class": str, "retired": bool, "values": dict[str, str]},
)


class Catalogue(TypedDict):
    """Lists, since JavaScript puts keys that look like numbers first."""

    arrangements: list[Choice]
    equipment: list[EquipmentChoice]
    classes: list[Choice]
    maintenance: dict[str, str]


class StartingState(TypedDict):
    base: int
    design: dict[str, Any]
    live: LiveResult | None
    catalogue: Catalogue
    notes: list[dict[str, object]]


def read_edits(
    project: Project,
    revision: Revision | None,
    document: object,
    notes: list[Problem] | None = None,
) -> Design:
    """Return the design that was typed over a revision, without its rows' ids."""
    return read_draft(project, revision, document, [] if notes is None else notes)[0]


def read_draft(
    project: Project, revision: Revision | None, document: object, notes: list[Problem]
) -> tuple[Design, RowIds | None]:
    """Return the design that was typed over a revision, and its rows' ids if it came with them.

    `notes` gains how cells were read, even if there are errors.
    """
    if not isinstance(document, dict):
        raise InputError("The design is missing. Reload the page.")
    row_ids, datasets = take_ids(document), datasets_of(project, revision)
    assert datasets["dataset"] is not None
    cells = read_cells(document, datasets["dataset"])
    notes += cells.notes
    faults = {fault.path: fault for fault in cells.faults}
    try:
        design = Design.read(document | datasets)
        if revision and row_ids and row_ids.fits(design) and design.operations.spares:
            matches = row_ids.matches(row_ids_of(revision))
            design, moves = follow_spares(design_of(revision), design, matches)
            notes += [Problem(f"{move}.", ("operations",)) for move in moves]
        design = validate_design(design)
    except InputError as error:
        others = (problem for problem in error.problems if problem.path not in faults)
        raise InputError([*cells.faults, *others]) from None
    if faults:
        raise InputError(cells.faults)
    return design, row_ids


def draft_document(design: Design, row_ids: RowIds) -> dict[str, Any]:
    """Return a design as the editor's script holds it: with no dataset, and an id in each row."""
    document = editable_document(design)
    lists = [(document["items"], row_ids.items)]
    lists += [(document["equipment"][k]["components"], v) for k, v in row_ids.components.items()]
    for rows, ids in lists:
        for row, row_id in zip(rows, ids, strict=True):
            row["id"] = row_id
    return document


def starting_state(project: Project, user: User | None = None) -> StartingState:
    design = design_of(project.head) if project.head else None
    notes = row_notes(user, project, design) if user and design else []
    row_ids = row_ids_of(project.head)
    return {
        "base": project.head_number,
        "design": draft_document(design, row_ids) if design else {"name": project.name},
        "live": live_result(design) if design else None,
        "catalogue": _catalogue(design.dataset if design else content_of(project.dataset)),
        "notes": [asdict(note) for note in notes],
    }


def _catalogue(dataset: Dataset) -> Catalogue:
    return {
        "arrangements": [
            {"key": key, "name": found.name, "retired": found.retired}
            for key, found in dataset.all_arrangements.items()
        ],
        "equipment": [
            {
                "key": key,
                "name": entry.name,
                "class": entry.equipment_class,
                "retired": entry.retired,
                "values": {name: show_number(f.value) for name, f in entry.quantities().items()},
            }
            for key, entry in dataset.equipment.items()
        ],
        "classes": [{"key": kind, "name": kind.label, "retired": False} for kind in EquipmentClass],
        "maintenance": {name: show_number(f.value) for name, f in dataset.maintenance if f},
    }


def describe(problem: Problem) -> Remark:
    return {"path": problem.path, "place": problem.place, "message": problem.message}


def describe_errors(error: InputError) -> Errors:
    return {"errors": [describe(problem) for problem in error.problems]}
