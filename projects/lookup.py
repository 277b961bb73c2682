"""How any app's view finds a project."""

from accounts.access import Visitor, get_visible, require
from accounts.models import Role
from projects.models import Project


def get_project(visitor: Visitor, pk: int) -> Project:
    rows = Project.objects.select_related("scope", "dataset", "head__dataset")
    return get_visible(visitor, rows.defer("dataset__snapshot", "head__dataset__snapshot"), pk=pk)


def get_editable_project(visitor: Visitor, pk: int) -> Project:
    project = get_project(visitor, pk)
    require(visitor, Role.DEVELOPER, project)
    return project
