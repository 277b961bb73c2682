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

    # Whether the regulator's portfolio may show the hours that the current year has lost.
    shares_this_year = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"Cap and floor of {self.project}"


class PriceSeries(models.Model):
    """A price index or an exchange rate, which the regulator keeps once for all links."""

    name = models.CharField(max_length=100, unique=True)
    # By "2024", "2024-Q1" or "2024-01".
    values = DocumentField(default=dict)

    class Meta:
        ordering = ["name"]
        verbose_name_plural = "price series"

    def __str__(self) -> str:
        return self.name


class LinkRegime(Protected):
    """A link's cap and floor regime, which only its company and the regulator see.

    `terms` are the regulator's, as the document of a `RegimeTerms`. `revenues` are the
    developer's, with one entry for each year from the first.
    """

    project = models.OneToOneField(Project, models.PROTECT, related_name="+")
    terms = DocumentField()
    currency = models.CharField(max_length=20, blank=True)
    index = models.ForeignKey(PriceSeries, models.PROTECT, related_name="+")
    foreign_index = models.ForeignKey(PriceSeries, models.PROTECT, null=True, related_name="+")
    exchange_rate = models.ForeignKey(PriceSeries, models.PROTECT, null=True, related_name="+")
    revenues = DocumentField(default=list)

    def __str__(self) -> str:
        return f"Regime of link {self.project_id}"
