"""What a project states about its own regime."""

from django.db import models

from accounts.models import Protected
from linktarget.engine.outturn.versions import Ids
from projects.models import Project
from web.db import DocumentField


class Terms(Protected):
    """What a project states about its own regime. Amounts are a year's revenue."""

    project = models.OneToOneField(Project, models.PROTECT, related_name="+")
    cap = models.FloatField(null=True)
    floor = models.FloatField(null=True)
    currency = models.CharField(max_length=20, blank=True)
    time_zone = models.CharField(max_length=60, default="UTC")
    first_month = models.PositiveSmallIntegerField(default=1)
    # How its logs are read: what an id means, and the columns and words that have been matched.
    ids = models.CharField(max_length=10, default=Ids.AUTO.value)
    matching = DocumentField(default=dict)
    # What today's rules changed in the years of format 1 logs. None until that is worked out.
    rule_changes = DocumentField(null=True)

    def __str__(self) -> str:
        return f"Cap and floor of {self.project}"
