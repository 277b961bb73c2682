"""Makes projects, or a revision, from an original workbook that has been reconciled."""

from collections.abc import Sequence

from accounts.access import require
from accounts.audit import action
from accounts.models import Role, User
from linktarget.engine.errors import InputError
from linktarget.formats.original.reader import Original, OriginalProject
from linktarget.formats.original.report import verdict
from projects.actions import create_project, save_design
from projects.extensions import EVIDENCE_KEEPERS
from projects.models import Project
from projects.originals.lookup import UploadedWorkbook
from web.writes import Digest, Facts, require_seen


def facts_of(original: Original, into: Project | None) -> Facts:
    """Return what the reconciliation's page shows of each project, and the revision it follows."""
    facts: dict[str, object] = {"The latest revision": into.head_number} if into else {}
    for project in original.projects:
        facts[f"The result for {project.name}"] = verdict(project)
        facts[f"The design of {project.name}"] = Digest.of(project.design)
    return facts


@action
def import_projects(
    *,
    actor: User,
    upload: UploadedWorkbook,
    original: Original,
    chosen: Sequence[OriginalProject],
    keeps_evidence: bool,
    into: Project | None = None,
) -> list[Project]:
    """Make a project of each one chosen, all or none, or save one as a revision of `into`.

    With `keeps_evidence`, each one's reconciliation is attached for its next filing.
    """
    require(actor, Role.DEVELOPER, into)
    if into:
        into.refresh_from_db()
    require_seen(lambda: facts_of(original, into))
    if not chosen or (into and len(chosen) > 1):
        raise InputError(f"Choose {'one' if into else 'at least one'} of the workbook's projects.")
    projects, link_name = [], upload.link_name if len(chosen) == 1 else ""
    for found in chosen:
        design, note = found.checked_design(), f"Imported {found.name} from {upload.name}"
        if project := into:
            design, base = design.model_copy(update={"name": project.name}), project.head_number
            save_design(actor=actor, project=project, design=design, base_number=base, note=note)
        else:
            project = create_project(actor=actor, name=link_name, design=design, note=note)
        for keep in EVIDENCE_KEEPERS if keeps_evidence else ():
            content, name = upload.reconciliation([found])
            keep(actor=actor, project=project, name=name, content=content)
        projects.append(project)
    return projects
