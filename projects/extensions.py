"""What the apps above this one add to a project's pages. Each registers in its `ready()`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from accounts.models import User
from linktarget.engine.design import Design
from linktarget.formats.workbook.filing import Filing
from projects.models import Project, Revision


@dataclass(frozen=True)
class Standing:
    """Where a project stands with the regulator. `status` is also its tag's class."""

    status: str
    label: str
    next_step: str
    next_url: str
    # These two are of the latest approval, which may be still to begin.
    approved_target_pct: float | None = None
    applies_from: date | None = None
    # Whether today's design differs from the approved one, or else from the one that waits.
    differs: bool | None = None
    target_in_force_pct: float | None = None
    is_still_to_begin: bool = False


@dataclass(frozen=True)
class RowNote:
    """A remark beside an item in the editor. With no `item_index` it stands above the table.

    The index is in the project's latest revision, whose row ids find it for an earlier remark.
    """

    item_index: int | None
    label: str
    text: str
    url: str = ""


# Takes a whole page of projects, so that its queries need not grow with them.
StandingSource = Callable[[Sequence[Project]], Mapping[int, Standing]]
NoteSource = Callable[[User, Project, Design], Iterable[RowNote]]

STANDING_SOURCES: list[StandingSource] = []
NOTE_SOURCES: list[NoteSource] = []
# Each takes `actor`, `project`, `name` and `content`, and keeps the file for the next filing.
EVIDENCE_KEEPERS: list[Callable[..., object]] = []
FILING_SOURCES: list[Callable[[Revision], Filing | None]] = []


def standings(projects: Sequence[Project]) -> dict[int, Standing]:
    """Return each project's standing with the regulator, keyed by project id."""
    return {pk: found for source in STANDING_SOURCES for pk, found in source(projects).items()}


def row_notes(user: User, project: Project, design: Design) -> list[RowNote]:
    return [note for source in NOTE_SOURCES for note in source(user, project, design)]


def filing_for(revision: Revision) -> Filing | None:
    """Return the approved or waiting filing that has this revision's design, if there is one."""
    return next((found for source in FILING_SOURCES if (found := source(revision))), None)
