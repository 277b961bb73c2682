"""The equipment databases."""

from django.db import models
from django.utils import timezone

from accounts.models import Protected, User
from web.db import DocumentField


class Dataset(Protected):
    """A draft until it is published. From then on `snapshot` is its content, for ever."""

    key = models.SlugField(max_length=100, unique=True)
    title = models.CharField(max_length=200)
    snapshot = DocumentField(null=True)
    snapshot_hash = models.CharField(max_length=64, blank=True)
    is_default = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)
    published_at = models.DateTimeField(null=True)
    published_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-published_at", "-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["is_default"],
                condition=models.Q(is_default=True),
                name="one_default_dataset",
            )
        ]

    def __str__(self) -> str:
        return self.title
