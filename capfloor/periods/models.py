"""A filed period and each decision on it. None of them ever changes."""

from collections.abc import Mapping
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.models import Organisation, Protected, User
from linktarget.engine.outturn.periods import Period
from linktarget.formats.tables.dates import read_zone
from projects.models import Project
from web.db import DocumentField, Frozen


def licence_pct(figures: Mapping[str, Any]) -> float:
    """Return the availability that priced these frozen figures, whichever version froze them."""
    return float(figures.get("licence_availability_pct", figures["energy_availability_pct"]))


class PeriodKind(models.TextChoices):
    # Empty, since a column that was added later must be so in the rows that were sealed before.
    OUTTURN = "", "Outturn"
    SETTLEMENT = "settlement", "Settlement"


class FiledPeriod(Protected, Frozen):
    """`record` is the outturn's `Statement` or the settlement that was filed, under `record_hash`.

    The figures beside it are the record's, so that a list need not read it. A settlement has its
    `gb_amount`, and the means of its years' availabilities and targets.
    """

    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    start = models.BigIntegerField()
    end = models.BigIntegerField()
    time_zone = models.CharField(max_length=60)
    availability_pct = models.FloatField()
    # Empty where a period was filed on its real hours alone, by version 1.1 or earlier.
    licence_availability_pct = models.FloatField(null=True)
    target_pct = models.FloatField()
    cap_adjustment_pct = models.FloatField(null=True)
    floor_condition_met = models.BooleanField(null=True)
    cap = models.FloatField(null=True)
    currency = models.CharField(max_length=20, blank=True)
    kind = models.CharField(max_length=20, choices=PeriodKind, blank=True, default="")
    gb_amount = models.FloatField(null=True)
    record = DocumentField()
    record_hash = models.CharField(max_length=64)
    filed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    filed_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(end__gt=models.F("start")), name="period_runs_forwards"
            )
        ]

    def __str__(self) -> str:
        return f"{self.name}, {self.get_kind_display().lower()} for {self.period}"

    def get_absolute_url(self) -> str:
        return reverse(f"capfloor:{'filed_settlement' if self.kind else 'period'}", args=[self.pk])

    @property
    def status(self) -> str:
        """Its `Outcome`, or else the word waiting."""
        return self.closure.outcome if hasattr(self, "closure") else "waiting"

    @property
    def period(self) -> Period:
        return Period(self.start, self.end, read_zone(self.time_zone))


class Claim(Frozen):
    """That an outage of a filed period should be excused. The period's record has the kind."""

    period = models.ForeignKey(FiledPeriod, models.PROTECT, related_name="claims")
    outage_key = models.CharField(max_length=20)
    grounds = models.TextField()
    evidence_name = models.CharField(max_length=200, blank=True)
    evidence = models.BinaryField(default=b"")

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["period", "outage_key"], name="one_claim_an_outage")
        ]

    def __str__(self) -> str:
        return f"Claim {self.pk} in {self.period}"


class ClaimDecision(Frozen):
    claim = models.OneToOneField(Claim, models.PROTECT, related_name="decision")
    is_accepted = models.BooleanField()
    # An accepted claim is an allowed outage, unless it is accepted as an exceptional event.
    is_exceptional = models.BooleanField(default=False)
    reason = models.TextField()
    decided_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    decided_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        if self.is_exceptional:
            return "Accepted as an exceptional event"
        return "Accepted" if self.is_accepted else "Refused"


class LimitationRefusal(Frozen):
    """That a limitation of a filed period counts as a forced outage."""

    period = models.ForeignKey(FiledPeriod, models.PROTECT, related_name="refusals")
    outage_key = models.CharField(max_length=20)
    reason = models.TextField()
    decided_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    decided_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["period", "outage_key"], name="one_refusal_a_limitation"
            )
        ]

    def __str__(self) -> str:
        return f"Refused limitation in {self.period}"


class Outcome(models.TextChoices):
    CONFIRMED = "confirmed", "Confirmed"
    RETURNED = "returned", "Returned"
    WITHDRAWN = "withdrawn", "Withdrawn"


class Closure(Frozen):
    """How a filed period ended. A period without one is waiting for the regulator."""

    period = models.OneToOneField(FiledPeriod, models.PROTECT, related_name="closure")
    outcome = models.CharField(max_length=20, choices=Outcome)
    reason = models.TextField(blank=True)
    # A confirmed period's figures, with its accepted claims and refused limitations.
    result = DocumentField(null=True)
    closed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    closed_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.get_outcome_display()

    @property
    def licence_availability_pct(self) -> float | None:
        return licence_pct(self.result) if self.result and not self.period.kind else None


class Publication(Frozen):
    """That a confirmed period's figures are on the public register."""

    period = models.OneToOneField(FiledPeriod, models.PROTECT, related_name="publication")
    published_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    published_at = models.DateTimeField(default=timezone.now)

    class Meta:
        app_label = "portfolio"  # Its table was made by that app.

    def __str__(self) -> str:
        return f"Publication of {self.period}"
