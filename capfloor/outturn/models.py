"""The marks and claims that a developer adds to outages."""

from django.db import models

from accounts.models import Protected
from linktarget.engine.outturn.records import Record
from projects.models import Project
from runs.models import Run
from web.writes import Digest, Facts


class ClaimKind(models.TextChoices):
    """Both kinds are excused for the floor. Only an allowed outage is excused for the cap."""

    ALLOWED = "allowed", "Allowed outage"
    EXCEPTIONAL = "exceptional", "Exceptional event"

    @classmethod
    def of(cls, is_exceptional: bool) -> "ClaimKind":
        return cls.EXCEPTIONAL if is_exceptional else cls.ALLOWED


class Annotation(Protected):
    """What the developer adds to an outage, which `Record.key` names in whichever log it is."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    outage_key = models.CharField(max_length=20)
    outage_start = models.BigIntegerField()
    # None leaves either mark as the log has it.
    is_active = models.BooleanField(null=True)
    is_limitation = models.BooleanField(null=True)
    windows_run = models.ForeignKey(Run, models.PROTECT, null=True, related_name="+")
    citation = models.TextField(blank=True)
    claim = models.TextField(blank=True)
    is_exceptional = models.BooleanField(default=False)
    evidence_name = models.CharField(max_length=200, blank=True)
    evidence_sha256 = models.CharField(max_length=64, blank=True)
    evidence = models.BinaryField(default=b"")

    class Meta:
        ordering = ["outage_start", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["project", "outage_key"], name="one_annotation_an_outage"
            )
        ]

    def __str__(self) -> str:
        return f"Annotation of outage {self.outage_key}"

    @property
    def kind(self) -> ClaimKind:
        return ClaimKind.of(self.is_exceptional)

    def facts(self) -> Facts:
        """Return what the outage's page shows of its claim and marks."""
        marks = self.is_active, self.is_limitation, self.citation
        return {
            "The claim": self.kind.label if self.claim else "",
            "The text of its grounds": Digest.of(self.claim),
            "Its evidence": Digest.of(self.evidence_sha256),
            "How the outage is marked": Digest.of(marks),
        }

    def applied_to(self, outage: Record) -> Record:
        return outage._replace(
            active=outage.active if self.is_active is None else self.is_active,
            limitation=outage.limitation if self.is_limitation is None else self.is_limitation,
        )
