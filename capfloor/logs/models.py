"""A project's logs and demand series, which it may change at any time."""

from functools import cached_property
from typing import ClassVar, Self, TypeVar

from django.db import models
from django.utils import timezone

from accounts.models import Protected, User
from linktarget.engine.outturn.corrections import Correction
from linktarget.engine.outturn.records import LogKind, Record
from linktarget.engine.questions import Decision, Grounds, question_id
from linktarget.formats.logs import Log, Matching, Plan
from linktarget.formats.logs.matching import COLUMNS
from linktarget.formats.logs.plan import ZONE
from linktarget.formats.logs.stored import read_one_of_each_asset, read_records, read_rivals
from linktarget.formats.tables.dates import find_zone
from projects.models import Project
from runs.models import Run
from web.db import DocumentField

# Readings of format 1 lack each record's normal capacity, direction and time of sending.
READING_FORMAT = 2


_Row = TypeVar("_Row", bound=models.Model)


class _WithoutFiles(models.Manager[_Row]):
    def get_queryset(self) -> models.QuerySet[_Row]:
        return super().get_queryset().defer("content")


class Reading(Protected):
    """A log as it was read, by its `plan`. `sha256` is its file's.

    It keeps the file, to be read again with other answers. Those that were given for it are its
    `matching`. A log that version 1.1 or earlier stored has no file and no `plan`.
    """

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
    content = models.BinaryField(default=b"")
    given_zone = models.CharField(max_length=60, default="UTC")
    matching = DocumentField(default=dict)
    plan = DocumentField(null=True)
    rivals = DocumentField(default=dict)
    # It is new each time that the file is read.
    reading_id = models.CharField(max_length=32, blank=True)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    objects: ClassVar[_WithoutFiles[Self]] = _WithoutFiles()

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
    def is_inherited(self) -> bool:
        return self.plan is None

    @cached_property
    def read_plan(self) -> Plan:
        """An inherited log's plan is the columns and the time zone that it was read with."""
        if self.plan is not None:
            return Plan.read(self.plan)
        decisions = [
            Decision(
                question_id("column", name),
                key,
                Grounds.KNOWN,
                f"Column {name!r}",
                COLUMNS.get(key, key),
            )
            for key, name in self.columns.items()
        ]
        if self.kind == LogKind.SPREADSHEET and find_zone(zone := self.time_zone):
            decisions.append(Decision(ZONE, zone, Grounds.KNOWN, "The time zone", zone))
        return Plan(decisions)

    @property
    def answers(self) -> dict[str, str]:
        return Matching.read(self.matching).by_id()

    def as_read(self) -> Log:
        rivals, weighed = read_rivals(self.rivals)
        read = (
            self.name,
            LogKind(self.kind),
            self.decoded_records,
            self.time_zone,
            self.columns,
            self.notes,
        )
        return Log(*read, None, self.read_plan, rivals, weighed, self.is_inherited)

    @property
    def one_of_each_asset(self) -> list[Record]:
        return read_one_of_each_asset(self.records)


class Upload(Reading):
    """A log that waits for its owner to check how it was read. It counts for nothing.

    `problems` stop its reading.
    """

    survey = DocumentField(null=True)
    problems = DocumentField(default=list)
    # The run that is reading it, if it is too slow to read in a request.
    run = models.ForeignKey(Run, models.SET_NULL, null=True, related_name="+")

    def as_stored(self, actor: User, assets: list[str]) -> "OutageLog":
        """The same reading as a log, not yet saved. It has the file only if that was loaded."""
        names = {field.attname for field in Reading._meta.fields} - self.get_deferred_fields()
        reading = {name: getattr(self, name) for name in names}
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


class Answer(Protected):
    """The answer to a question that the checks asked, of the logs together or of the meter."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    question_id = models.CharField(max_length=200)
    choice = models.TextField()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["project", "question_id"], name="one_answer_a_question")
        ]

    def __str__(self) -> str:
        return f"Answer to {self.question_id}"


class RowCorrection(Protected):
    """A correction to the row that `Record.key` names, in whichever log it is."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    outage_key = models.CharField(max_length=20)
    changes = DocumentField()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["project", "outage_key"], name="one_correction_a_row")
        ]

    def __str__(self) -> str:
        return f"Correction of outage {self.outage_key}"

    @property
    def correction(self) -> Correction:
        return Correction(**self.changes)


class Series(Protected):
    """MW at even steps. Times are in seconds since 1970, in UTC."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    sha256 = models.CharField(max_length=64)
    start = models.BigIntegerField()
    end = models.BigIntegerField()
    step_seconds = models.BigIntegerField()
    values_mw = DocumentField()
    notes = DocumentField(default=list)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name


class Demand(Series):
    """The transfer that was expected of the link."""

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["project", "sha256"], name="demand_stored_once")
        ]


class Flows(Series):
    """What the link carried by its meter, in either direction."""

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["project", "sha256"], name="flows_stored_once")
        ]
