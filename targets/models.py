"""What was filed and what was decided never change. Only a review's state does."""

from datetime import date

from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.models import AuditEvent, Organisation, Protected, Scope, User
from equipment.catalogue import content_of
from linktarget.engine.dataset import CapAndFloor
from linktarget.engine.design import Design
from linktarget.engine.incentive import Incentive
from linktarget.engine.vocabulary import CapRule
from projects.models import Project, Revision
from web.db import DocumentField, Frozen


class Stage(models.TextChoices):
    INITIAL = "initial-project-assessment", "Initial Project Assessment"
    FINAL = "final-project-assessment", "Final Project Assessment"
    POST_CONSTRUCTION = "post-construction-review", "Post-Construction Review"


class StoredFile(models.Model):
    """Kept in the database, so that one transaction and one backup cover a whole filing."""

    sha256 = models.CharField(max_length=64, primary_key=True)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.sha256


class Attachment(Protected):
    """Evidence for a project's next filing. A submission lists its own in its record."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="attachments")
    name = models.CharField(max_length=200)
    size_bytes = models.PositiveIntegerField()
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="attachments")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name


class Submission(Protected, Frozen):
    """`record` is what was filed, and `record_hash` covers it. The rest is there to query by."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="submissions")
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="+")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    number = models.PositiveIntegerField()
    name = models.CharField(max_length=200)
    stage = models.CharField(max_length=40, choices=Stage)
    target_pct = models.FloatField()
    record = DocumentField()
    record_hash = models.CharField(max_length=64, unique=True)
    files = models.ManyToManyField(StoredFile, related_name="submissions")
    submitted_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    submitted_at = models.DateTimeField()
    event = models.OneToOneField(AuditEvent, models.PROTECT, related_name="+")
    # For what only the regulator sees: its notes, and the events about them.
    internal_scope = models.ForeignKey(Scope, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(fields=["project", "number"], name="submission_number_unique")
        ]

    def __str__(self) -> str:
        return f"{self.name}, submission {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("targets:submission", args=[self.pk])

    def design(self) -> Design:
        return Design.read(self.record["design"])

    @property
    def standard_terms(self) -> CapAndFloor:
        """Those of the published dataset, which a project's own copy of it cannot change."""
        return content_of(self.revision.dataset).cap_and_floor


class ReviewStatus(models.TextChoices):
    SUBMITTED = "submitted", "Waiting for review"
    RECOMMENDED = "recommended", "Recommended"
    CHANGES_REQUESTED = "changes-requested", "Changes requested"
    APPROVED = "approved", "Approved"
    REJECTED = "rejected", "Rejected"
    WITHDRAWN = "withdrawn", "Withdrawn"
    REFILED = "refiled", "Refiled"
    SUPERSEDED = "superseded", "Superseded"


WITH_REGULATOR = (ReviewStatus.SUBMITTED, ReviewStatus.RECOMMENDED)
UNDECIDED = (*WITH_REGULATOR, ReviewStatus.CHANGES_REQUESTED)


class Review(models.Model):
    submission = models.OneToOneField(Submission, models.PROTECT, related_name="review")
    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    status = models.CharField(max_length=20, choices=ReviewStatus, default=ReviewStatus.SUBMITTED)
    assignee = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    recommended_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["project"],
                condition=models.Q(status__in=UNDECIDED),
                name="one_undecided_submission",
            ),
            models.UniqueConstraint(
                fields=["project"],
                condition=models.Q(status=ReviewStatus.APPROVED),
                name="one_target_in_force",
            ),
        ]

    def __str__(self) -> str:
        return self.get_status_display()

    @property
    def is_undecided(self) -> bool:
        return self.status in UNDECIDED


class Case(models.Model):
    """The regulator's own version of a submitted design, while its staff work on it.

    `project` holds its revisions, so that the editor can edit it. Only the regulator sees either.
    """

    submission = models.OneToOneField(Submission, models.PROTECT, related_name="case")
    project = models.OneToOneField(Project, models.PROTECT, related_name="case")
    # The reason given for each departure that has been considered, by the departure's key.
    reasons = DocumentField(default=dict)
    other_reasons = models.TextField(blank=True)
    cap = models.FloatField(null=True)
    currency = models.CharField(max_length=40, blank=True)

    def __str__(self) -> str:
        return f"The regulator's case on {self.submission}"

    def get_absolute_url(self) -> str:
        return reverse("targets:case", args=[self.submission_id])


class SharedCase(Protected, Frozen):
    """A case as it was shown to the developer. `record_hash` covers `record`."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="shared_cases")
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="+")
    target_pct = models.FloatField()
    record = DocumentField()
    record_hash = models.CharField(max_length=64, unique=True)
    shared_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    shared_at = models.DateTimeField()
    event = models.OneToOneField(AuditEvent, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"The regulator's case on {self.submission}"

    def get_absolute_url(self) -> str:
        return reverse("targets:shared-case", args=[self.pk])

    def design(self) -> Design:
        return Design.read(self.record["design"])


class Position(Frozen):
    """What the regulator is minded to approve. All of it is on the public register."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="positions")
    case = models.ForeignKey(SharedCase, models.PROTECT, null=True, related_name="+")
    target_pct = models.FloatField()
    applies_from = models.DateField(null=True)
    rule = models.CharField(max_length=20)
    band_pct = models.FloatField()
    minimum_pct = models.FloatField()
    reasons = models.TextField()
    closes_on = models.DateField()
    published_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    published_at = models.DateTimeField()
    event = models.OneToOneField(AuditEvent, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Minded-to position on {self.submission}"


class Response(Protected):
    """What someone said of a position, as the regulator's staff recorded it. Only they see it."""

    position = models.ForeignKey(Position, models.PROTECT, related_name="responses")
    respondent = models.CharField(max_length=200)
    received_on = models.DateField()
    text = models.TextField()
    is_confidential = models.BooleanField()
    answer = models.TextField(blank=True)
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="responses")
    file_name = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Response from {self.respondent}"


class Decision(Protected, Frozen):
    """Its scope is public where the approver chose to publish the design and its workbook."""

    submission = models.OneToOneField(Submission, models.PROTECT, related_name="decision")
    # None where the submission was rejected.
    target_pct = models.FloatField(null=True)
    reasons = models.TextField()
    figure_reason = models.TextField(blank=True)
    is_published = models.BooleanField()
    # An approval prices the periods that begin on or after this day. None is always.
    applies_from = models.DateField(null=True)
    # Empty in a rejection, and in an approval of version 1.0, which takes its dataset's.
    rule = models.CharField(max_length=20, blank=True, default="")
    band_pct = models.FloatField(null=True)
    minimum_pct = models.FloatField(null=True)
    # The regulator's own case, where the approval rests on one.
    case = models.ForeignKey(SharedCase, models.PROTECT, null=True, related_name="+")
    are_reasons_published = models.BooleanField(default=False)
    # A `DecidedResponse` for each response, as it stood. Some are for the regulator alone.
    responses = DocumentField(null=True)
    decided_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    decided_at = models.DateTimeField()
    event = models.OneToOneField(AuditEvent, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Decision on {self.submission}"

    @property
    def is_approval(self) -> bool:
        return self.target_pct is not None

    @property
    def incentive(self) -> Incentive:
        """The target and terms as they were approved. The link's standing has any amendment."""
        if self.target_pct is None:
            raise ValueError("A rejection sets no target.")
        if self.band_pct is None or self.minimum_pct is None:
            terms = self.submission.standard_terms
            band_pct, minimum_pct = terms.band_pct.value, terms.minimum_pct.value
            return Incentive(self.target_pct, terms.rule, band_pct, minimum_pct)
        return Incentive(self.target_pct, CapRule(self.rule), self.band_pct, self.minimum_pct)


class Amendment(Frozen):
    """New terms for an approval, for the periods that begin on or after `applies_from`."""

    decision = models.ForeignKey(Decision, models.PROTECT, related_name="amendments")
    applies_from = models.DateField()
    rule = models.CharField(max_length=20)
    band_pct = models.FloatField()
    minimum_pct = models.FloatField()
    reasons = models.TextField()
    are_reasons_published = models.BooleanField()
    decided_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    decided_at = models.DateTimeField()
    event = models.OneToOneField(AuditEvent, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Amendment of the terms of {self.decision.submission}"

    @property
    def amended_on(self) -> date:
        return timezone.localdate(self.decided_at)


class Comment(Protected, Frozen):
    class Kind(models.TextChoices):
        COMMENT = "comment", "Comment"
        CHANGES_REQUESTED = "changes-requested", "Asked for changes"
        RECOMMENDED = "recommended", "Recommended"
        WITHDRAWN = "withdrawn", "Withdrew"
        ANSWERED = "answered", "Marked answered"
        REOPENED = "reopened", "Reopened"

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="comments")
    parent = models.ForeignKey("self", models.PROTECT, null=True, related_name="replies")
    item_index = models.PositiveIntegerField(null=True)
    kind = models.CharField(max_length=20, choices=Kind, default=Kind.COMMENT)
    text = models.TextField()
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text
