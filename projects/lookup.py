"""How any app's view finds a project."""

from accounts.access import Visitor, get_visible, require
from projects.models import Project


def get_project(visitor: Visitor, pk: int) -> Project:
    rows = Project.objects.select_related("scope", "dataset", "head").defer("dataset__snapshot")
    project = get_visible(visitor, rows, pk=pk)
    if project.head and project.head.dataset_id == project.dataset_id:
        project.head.dataset = project.dataset  # Saves a join on almost every request.
    return project


def get_editable_project(visitor: Visitor, pk: int) -> Project:
    project = get_project(visitor, pk)
    require(visitor, project.editing_role, project)
    return project
