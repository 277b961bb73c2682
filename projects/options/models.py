from django.db import models

from accounts.models import Protected
from projects.models import Project
from web.db import DocumentField


class Option(Protected):
    """A few `Changes` to its project's main design, with a price. It is never filed."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="options")
    name = models.CharField(max_length=200)
    changes = DocumentField()
    # The row id of each item in `changes`, so that a change follows its item to a new name.
    item_ids = DocumentField(default=list)
    cost = models.FloatField(default=0)
    yearly_cost = models.FloatField(default=0)
    # The costs' unit, such as "GBP million". With none, they are in each comparison's.
    currency = models.CharField(max_length=20, blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["project", "name"], name="option_name_unique")
        ]

    def __str__(self) -> str:
        return self.name
