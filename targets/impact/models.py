from django.db import models

from equipment.models import Dataset
from runs.models import Run


class Impact(models.Model):
    """The latest run of a draft's effect. The run has a scope of its own, for stewards alone."""

    draft = models.OneToOneField(Dataset, models.CASCADE, related_name="+")
    run = models.ForeignKey(Run, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"Effect of {self.draft}"
