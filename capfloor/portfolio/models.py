"""The day on which a link entered service, which the regulator sets."""

from django.db import models

from accounts.models import Protected
from projects.models import Project


class InService(Protected):
    """The day from which a link owes returns. None is its first filed period's start."""

    project = models.OneToOneField(Project, models.PROTECT, related_name="+")
    day = models.DateField(null=True)

    def __str__(self) -> str:
        return f"In-service date of project {self.project_id}"
