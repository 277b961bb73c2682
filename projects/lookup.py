"""How any app's view finds a project."""

from django.db.models import QuerySet
from django.http import Http404

from accounts.access import Visitor, can_see, owns, require
from projects.models import Project
from web.prepared import prepared


@prepared
def _project(pk: int) -> QuerySet[Project]:
    rows = Project.objects.select_related("scope", "dataset", "head").defer("dataset__snapshot")
    return rows.filter(pk=pk).order_by()


def get_project(visitor: Visitor, pk: int) -> Project:
    """A project that this visitor may not see is not found, so its existence stays private."""
    project = next(iter(_project(pk)), None)
    if project is None or not (owns(visitor, project.scope) or can_see(visitor, project)):
        raise Http404
    if project.head and project.head.dataset_id == project.dataset_id:
        project.head.dataset = project.dataset  # Saves a join on almost every request.
    return project


def get_editable_project(visitor: Visitor, pk: int) -> Project:
    project = get_project(visitor, pk)
    require(visitor, project.editing_role, project)
    return project
