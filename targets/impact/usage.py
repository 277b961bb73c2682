"""Tells the equipment databases which of their entries projects use."""

from django.db.models import Exists, OuterRef

from equipment.usage import register
from projects.models import Project, Revision
from targets.models import Submission


def _is_used_by_a_project(section: str, key: str) -> bool:
    """By a project as it stands, or as it was filed."""
    live = Revision.objects.filter(
        Exists(Project.objects.filter(head=OuterRef("pk")))
        | Exists(Submission.objects.filter(revision=OuterRef("pk")))
    )
    if section == "arrangements":
        return live.filter(arrangement=key).exists()
    return (
        live.filter(items__equipment=key).exclude(own_entries__key=key).exists()
        or live.filter(own_entries__based_on=key).exists()
    )


register(_is_used_by_a_project)
