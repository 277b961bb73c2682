"""A run's record is the truth about it. The broker only says that there is work to look at."""

import uuid

from django.db import models
from django.utils import timezone

from accounts.models import Protected, User
from runs.kinds import JobKind, job_kind
from web.db import DocumentField


class Run(Protected):
    class Status(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        FINISHED = "finished"
        FAILED = "failed"
        CANCELLED = "cancelled"

    OPEN = (Status.WAITING, Status.RUNNING)

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    kind = models.CharField(max_length=100)
    label = models.CharField(max_length=300)
    input = DocumentField()
    status = models.CharField(max_length=20, choices=Status, default=Status.WAITING, db_index=True)
    result = DocumentField(null=True)
    error = models.TextField(blank=True)
    engine_version = models.CharField(max_length=50, blank=True)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    ended_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.label

    def get_absolute_url(self) -> str:
        return self.job.url(self.pk) if self.job.url else ""

    @property
    def job(self) -> JobKind:
        return job_kind(self.kind)

    @property
    def is_open(self) -> bool:
        return self.status in self.OPEN

    @property
    def is_finished(self) -> bool:
        return self.status == self.Status.FINISHED

    @property
    def progress_pct(self) -> float:
        if not self.is_open:
            return 100 if self.is_finished else 0
        done = models.Count("pk", filter=models.Q(status=Chunk.Status.DONE))
        counts = self.chunks.aggregate(done=done, total=models.Count("pk"))
        return 100 * counts["done"] / counts["total"] if counts["total"] else 100


class Chunk(models.Model):
    """A piece of an open run. The last one combines the others, and is blocked until they end."""

    class Status(models.TextChoices):
        BLOCKED = "blocked"
        WAITING = "waiting"
        RUNNING = "running"
        DONE = "done"

    run = models.ForeignKey(Run, models.CASCADE, related_name="chunks")
    index = models.PositiveIntegerField()
    is_last = models.BooleanField(default=False)
    queue = models.CharField(max_length=20)
    # Each is one value in a list, since a chunk or its result may be any JSON at all.
    part = DocumentField(default=list)
    result = DocumentField(default=list)
    status = models.CharField(max_length=20, choices=Status, db_index=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    sent_at = models.DateTimeField(null=True)
    lease_until = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "index"], name="chunk_unique")]

    def __str__(self) -> str:
        return f"Chunk {self.index} of {self.run_id}"
