"""A project's logs and demand series, which it may change at any time."""

from functools import cached_property

from django.db import models
from django.utils import timezone

from accounts.models import Protected, User
from linktarget.engine.outturn.records import LogKind, Record
from linktarget.formats.logs.stored import read_one_of_each_asset, read_records
from projects.models import Project
from runs.models import Run
from web.db import DocumentField

# Readings of format 1 lack each record's normal capacity, direction and time of sending.
READING_FORMAT = 2


class Reading(Protected):
    """A log as it was read. `sha256` is its file's."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    sha256 = models.CharField(max_length=64)
    kind = models.CharField(max_length=20)
    time_zone = models.CharField(max_length=200)
    columns = DocumentField(default=dict)
    notes = DocumentField(default=list)
    records = DocumentField()
    record_count = models.PositiveIntegerField()
    format = models.PositiveSmallIntegerField(default=READING_FORMAT)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name

    @property
    def kind_label(self) -> str:
        return LogKind(self.kind).label

    @cached_property
    def decoded_records(self) -> list[Record]:
        return read_records(self.records)

    @property
    def one_of_each_asset(self) -> list[Record]:
        return read_one_of_each_asset(self.records)


class Upload(Reading):
    """A log that waits for its owner to check how it was read. It counts for nothing.

    It keeps its file, to be read again with another `matching`. `problems` stop its reading.
    """

    content = models.BinaryField(default=b"")
    given_zone = models.CharField(max_length=60, default="UTC")
    matching = DocumentField(default=dict)
    survey = DocumentField(null=True)
    problems = DocumentField(default=list)
    # The run that is reading it, if it is too slow to read in a request.
    run = models.ForeignKey(Run, models.SET_NULL, null=True, related_name="+")

    def as_stored(self, actor: User, assets: list[str]) -> "OutageLog":
        """The same reading as a log, not yet saved."""
        reading = {field.attname: getattr(self, field.attname) for field in Reading._meta.fields}
        reading |= {"created_by_id": actor.pk, "created_at": timezone.now()}
        stored = OutageLog(**reading, assets=assets)
        if "decoded_records" in vars(self):
            stored.decoded_records = self.decoded_records
        return stored


class OutageLog(Reading):
    """A checked upload, or one typed outage. `assets` are those that are this link."""

    is_typed = models.BooleanField(default=False)
    assets = DocumentField(default=list)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["project", "sha256"], name="log_stored_once")
        ]


class Demand(Protected):
    """The transfer that was expected of the link. Times are in seconds since 1970, in UTC."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    sha256 = models.CharField(max_length=64)
    start = models.BigIntegerField()
    end = models.BigIntegerField()
    step_seconds = models.BigIntegerField()
    values_mw = DocumentField()
    notes = DocumentField(default=list)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["project", "sha256"], name="demand_stored_once")
        ]

    def __str__(self) -> str:
        return self.name
