"""A project is a line of revisions. Each revision is a whole design, and never changes."""

from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.models import Organisation, Protected, Role, User
from equipment.models import Dataset
from linktarget.engine.formulae import round_target_pct
from runs.models import Run
from web.db import DocumentField, Frozen
from web.writes import Facts


class Project(Protected):
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="projects")
    name = models.CharField(max_length=200)
    dataset = models.ForeignKey(Dataset, models.PROTECT, related_name="+")
    # None until the first design is saved.
    head = models.OneToOneField("Revision", models.PROTECT, null=True, related_name="+")
    is_archived = models.BooleanField(default=False)
    updated_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-updated_at", "-pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("projects:result", args=[self.pk])

    @property
    def is_case(self) -> bool:
        """Whether this is the regulator's own version of a filed design, which no company owns."""
        return self.scope.owner_id is None

    @property
    def editing_role(self) -> Role:
        return Role.REVIEWER if self.is_case else Role.DEVELOPER

    @property
    def head_number(self) -> int:
        return self.head.number if self.head else 0

    @property
    def facts(self) -> Facts:
        """What someone who saves over the design must have seen."""
        return {"The latest revision": self.head_number}


class Revision(Frozen):
    """`projects.storage` turns one, with its rows, into a `Design` and back."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="revisions")
    number = models.PositiveIntegerField()
    note = models.CharField(max_length=300, blank=True)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    name = models.CharField(max_length=200)
    dataset = models.ForeignKey(Dataset, models.PROTECT, related_name="+")
    # The project's own copy of `dataset`, where it has one.
    own_dataset = DocumentField(null=True)
    dataset_justification = models.TextField(blank=True)
    dataset_confidential = models.BooleanField(default=False)
    dataset_public_summary = models.TextField(blank=True, default="")
    capacity_mw = models.FloatField(null=True)
    capacity_mva = models.FloatField(null=True)
    arrangement = models.CharField(max_length=100)
    maintenance = DocumentField()
    sensitivity = DocumentField()
    voltage_kv = models.FloatField(null=True)
    # Each of these is null where the design does not use it.
    stations = DocumentField(null=True)
    operations = DocumentField(null=True)
    answers = DocumentField(null=True)
    network = DocumentField(null=True)
    # The `RowIds` of its items and components, which no hash covers.
    row_ids = DocumentField(default=dict)

    availability_pct = models.FloatField()
    assessment = models.ForeignKey(Run, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-number"]
        constraints = [
            models.UniqueConstraint(fields=["project", "number"], name="revision_number_unique")
        ]

    def __str__(self) -> str:
        return f"{self.name}, revision {self.number}"

    @property
    def target_pct(self) -> float:
        return round_target_pct(self.availability_pct)


class ItemRow(Frozen):
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="items")
    position = models.PositiveIntegerField()
    name = models.CharField(max_length=200)
    equipment = models.CharField(max_length=100)
    units = models.PositiveIntegerField()
    length_km = models.FloatField(null=True)
    available_capacity_pct = models.FloatField(null=True)
    failure_rate = models.CharField(max_length=20)
    laying = models.CharField(max_length=20)
    burial = models.CharField(max_length=20)
    repair_time = models.CharField(max_length=20)
    site = models.CharField(max_length=20, blank=True)
    at = models.CharField(max_length=100, blank=True, default="")
    justification = models.TextField(blank=True)
    confidential = models.BooleanField(default=False)
    public_summary = models.TextField(blank=True, default="")

    class Meta:
        ordering = ["position"]

    def __str__(self) -> str:
        return self.name


class OwnEntryRow(Frozen):
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="own_entries")
    position = models.PositiveIntegerField()
    key = models.CharField(max_length=100)
    name = models.CharField(max_length=200, blank=True)
    based_on = models.CharField(max_length=100, blank=True)
    equipment_class = models.CharField(max_length=30, blank=True)
    failures_per_year = models.FloatField(null=True)
    mttr_hours = models.FloatField(null=True)
    external_failures_per_km_year = models.FloatField(null=True)
    internal_failures_per_km_year = models.FloatField(null=True)
    mttr_days = models.FloatField(null=True)
    mttr_high_days = models.FloatField(null=True)
    justification = models.TextField(blank=True)
    confidential = models.BooleanField(default=False)
    public_summary = models.TextField(blank=True, default="")

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["revision", "key"], name="own_key_unique")]

    def __str__(self) -> str:
        return self.name or self.key


class ComponentRow(Frozen):
    entry = models.ForeignKey(OwnEntryRow, models.PROTECT, related_name="components")
    position = models.PositiveIntegerField()
    name = models.CharField(max_length=200)
    units = models.PositiveIntegerField()
    failures_per_year = models.FloatField()
    mttr_hours = models.FloatField()
    available_capacity_pct = models.FloatField(null=True)

    class Meta:
        ordering = ["position"]

    def __str__(self) -> str:
        return self.name
