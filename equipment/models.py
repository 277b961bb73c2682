"""The equipment databases. A draft is rows of these tables; a published dataset is a snapshot."""

from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.models import Protected, User
from web.db import DocumentField, FrozenError


class Dataset(Protected):
    """A draft until it is published. From then on `snapshot` is its content, for ever."""

    key = models.SlugField(max_length=100, unique=True)
    title = models.CharField(max_length=200)
    note = models.TextField(blank=True)
    # The published dataset that this one updates. The bundled ones have none.
    based_on = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    cap_rule = models.CharField(max_length=20, blank=True)
    snapshot = DocumentField(null=True)
    snapshot_hash = models.CharField(max_length=64, blank=True)
    is_default = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)
    published_at = models.DateTimeField(null=True)
    published_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    # The one thing about a published dataset that may change.
    UNSEALED = ("is_default",)

    class Meta:
        ordering = ["-published_at", "-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["is_default"],
                condition=models.Q(is_default=True),
                name="one_default_dataset",
            ),
            models.CheckConstraint(
                condition=models.Q(published_at__isnull=False, snapshot__isnull=False)
                | models.Q(published_at__isnull=True, snapshot__isnull=True, is_default=False),
                name="dataset_is_draft_or_published",
            ),
        ]

    def __str__(self) -> str:
        return self.title

    def save(self, **options: Any) -> None:
        if Dataset.objects.filter(pk=self.pk, published_at__isnull=False).exists():
            raise FrozenError("A published dataset never changes.")
        super().save(**options)

    def get_absolute_url(self) -> str:
        return reverse("equipment:detail", args=[self.key])

    @property
    def label(self) -> str:
        """Its title with its key, since two datasets can have one title."""
        return f"{self.title} ({self.key})"

    @property
    def is_draft(self) -> bool:
        return self.published_at is None


class KeyedRow(models.Model):
    dataset = models.ForeignKey(Dataset, models.CASCADE)
    position = models.PositiveIntegerField()
    key = models.CharField(max_length=100)
    name = models.CharField(max_length=200)
    retired = models.BooleanField(default=False)

    class Meta:
        abstract = True
        ordering = ["position"]

    def __str__(self) -> str:
        return self.name


class EquipmentRow(KeyedRow):
    equipment_class = models.CharField(max_length=30)

    class Meta(KeyedRow.Meta):
        db_table = "equipment_entry"
        default_related_name = "entry_set"
        constraints = [models.UniqueConstraint(fields=["dataset", "key"], name="entry_key_unique")]


Entry = EquipmentRow  # Its name in version 1.0.0.


class Arrangement(KeyedRow):
    layout = models.CharField(max_length=30)

    class Meta(KeyedRow.Meta):
        constraints = [
            models.UniqueConstraint(fields=["dataset", "key"], name="arrangement_key_unique")
        ]


class Component(models.Model):
    entry = models.ForeignKey(EquipmentRow, models.CASCADE, related_name="components")
    position = models.PositiveIntegerField()
    name = models.CharField(max_length=200)
    units = models.PositiveIntegerField()

    class Meta:
        ordering = ["position"]

    def __str__(self) -> str:
        return self.name


class Figure(models.Model):
    """A cited value: of an entry, a component or an arrangement, or else of its `section`."""

    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="figures")
    section = models.CharField(max_length=30)
    entry = models.ForeignKey(EquipmentRow, models.CASCADE, null=True, related_name="+")
    component = models.ForeignKey(Component, models.CASCADE, null=True, related_name="+")
    arrangement = models.ForeignKey(Arrangement, models.CASCADE, null=True, related_name="+")
    quantity = models.CharField(max_length=50)
    value = models.FloatField()
    status = models.CharField(max_length=20)
    source = models.CharField(max_length=500)

    class Meta:
        constraints = [
            models.CheckConstraint(condition=models.Q(value__gte=0), name="figure_not_negative"),
            models.CheckConstraint(condition=~models.Q(source=""), name="figure_is_cited"),
        ]

    def __str__(self) -> str:
        return f"{self.quantity} = {self.value}"
