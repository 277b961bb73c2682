"""Where a link stands with the regulator on a day. Every page, file and email asks this module."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from enum import StrEnum
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.utils.timezone import localdate

from equipment.catalogue import content_of
from equipment.models import Dataset
from linktarget.engine.design import Design
from linktarget.engine.incentive import Incentive
from linktarget.engine.vocabulary import CapRule
from projects.models import Project, Revision
from projects.storage import design_of
from targets.models import UNDECIDED, Review, ReviewStatus
from web.prepared import prepared


class Force(StrEnum):
    """Whether an approval applies on a day."""

    IN_FORCE = "in force"
    NOT_YET = "not yet in force"
    SUPERSEDED = "superseded"


class Label(NamedTuple):
    """A state in words, with the class of its tag."""

    tag: str
    text: str


@dataclass(frozen=True)
class AmendedTerms:
    amendment_id: int
    applies_from: date
    rule: CapRule
    band_pct: float
    minimum_pct: float


@dataclass(frozen=True)
class Filed:
    """One submission. `status` is its review's stored one, so show `label_of` instead."""

    submission_id: int
    number: int
    name: str
    status: ReviewStatus
    revision_id: int
    calculated_pct: float


@dataclass(frozen=True)
class Approval:
    """An approved target with its terms. `applies_from` is None where it has always applied."""

    decision_id: int
    filed: Filed
    decided_at: datetime
    target_pct: float
    applies_from: date | None
    rule: CapRule
    band_pct: float
    minimum_pct: float
    # The regulator's own design, where the approval rests on one.
    case_revision_id: int | None = None
    # The oldest first.
    amendments: tuple[AmendedTerms, ...] = ()

    @property
    def submission_id(self) -> int:
        return self.filed.submission_id

    @property
    def start(self) -> date:
        return self.applies_from or date.min

    @property
    def incentive(self) -> Incentive:
        return Incentive(self.target_pct, self.rule, self.band_pct, self.minimum_pct)

    @property
    def revision_ids(self) -> list[int]:
        """The revisions whose designs count as the approved one."""
        return [pk for pk in (self.filed.revision_id, self.case_revision_id) if pk]

    def as_amended_on(self, day: date) -> "Approval":
        """Return this approval with the terms of the newest amendment that has begun by `day`."""
        for terms in reversed(self.amendments):
            if terms.applies_from <= day:
                return replace(
                    self, rule=terms.rule, band_pct=terms.band_pct, minimum_pct=terms.minimum_pct
                )
        return self


@dataclass(frozen=True)
class LinkStanding:
    """A link's submissions and approvals, each the oldest first, as they stand on `day`.

    Where several approvals have begun to apply, the newest is in force.
    """

    day: date
    filings: list[Filed] = field(default_factory=list)
    approvals: list[Approval] = field(default_factory=list)

    def approval_on(self, day: date) -> Approval | None:
        """Return the approval that prices a period beginning on `day`, with its terms then."""
        begun = [found for found in self.approvals if found.start <= day]
        return begun[-1].as_amended_on(day) if begun else None

    @property
    def in_force(self) -> Approval | None:
        return self.approval_on(self.day)

    @property
    def upcoming(self) -> Approval | None:
        """The next approval to begin after `day`."""
        later = (found for found in self.approvals if self.force_of(found) is Force.NOT_YET)
        return next((found.as_amended_on(found.start) for found in later), None)

    @property
    def latest(self) -> Approval | None:
        """The newest approval with its newest terms, which will price the years to come."""
        return self.approval_on(date.max)

    @property
    def waiting(self) -> Filed | None:
        """The submission that has not been decided, withdrawn or filed again."""
        return next((found for found in self.filings if found.status in UNDECIDED), None)

    @property
    def uses_difference(self) -> bool:
        """Whether periods that begin today, or the years to come, are priced by the difference."""
        return any(
            each and each.rule is CapRule.DIFFERENCE for each in (self.in_force, self.latest)
        )

    def sets(self, target_pct: float | None, day: date) -> bool:
        """Return whether this is the target of the approval in force on `day`."""
        approval = self.approval_on(day)
        return approval is not None and approval.target_pct == target_pct

    def approval_for(self, submission_id: int) -> Approval | None:
        """Return a submission's approval with the terms that it was given, or None."""
        return next((each for each in self.approvals if each.submission_id == submission_id), None)

    def approval_of(self, design: Design) -> Approval | None:
        """Return the newest approval of this very design that is in force or still to begin."""
        for approval in reversed(self.approvals):
            if self.force_of(approval) is not Force.SUPERSEDED:
                revisions = Revision.objects.filter(pk__in=approval.revision_ids)
                if any(design_of(revision) == design for revision in revisions):
                    return approval.as_amended_on(max(self.day, approval.start))
        return None

    def replaced_from(self, approval: Approval) -> date | None:
        """Return the day on which a later approval takes over from this one, if any does."""
        later = (each.start for each in self.approvals if each.decision_id > approval.decision_id)
        return min(later, default=None)

    def never_applies(self, approval: Approval) -> bool:
        """Return whether a later approval covers all of this one's time."""
        end = self.replaced_from(approval)
        return end is not None and end <= approval.start

    def applies_until(self, approval: Approval) -> date | None:
        end = self.replaced_from(approval)
        return None if end is None or self.never_applies(approval) else end - timedelta(days=1)

    def force_of(self, approval: Approval) -> Force:
        end = self.replaced_from(approval)
        if end is not None and end <= max(self.day, approval.start):
            return Force.SUPERSEDED
        return Force.IN_FORCE if approval.start <= self.day else Force.NOT_YET

    def label_of(self, submission: Any) -> Label:
        """Return what to call the state of a submission, which may be given by its id."""
        pk = getattr(submission, "pk", submission)
        if (approval := self.approval_for(pk)) is None:
            status = next(found.status for found in self.filings if found.submission_id == pk)
            return Label(status.value, str(status.label))
        if (force := self.force_of(approval)) is Force.SUPERSEDED:
            return Label("superseded", "Superseded")
        return Label("approved", f"Approved, {force}")


_COLUMNS = {
    "project": "project",
    "status": "status",
    **{name: f"submission__{name}" for name in ("pk", "number", "name", "revision")},
    "calculated_pct": "submission__target_pct",
    "dataset": "submission__revision__dataset__snapshot_hash",
    "decision": "submission__decision",
    "case_revision": "submission__decision__case__revision",
    **{
        name: f"submission__decision__{name}"
        for name in ("decided_at", "target_pct", "applies_from", "rule", "band_pct", "minimum_pct")
    },
    **{
        f"amended_{name}": f"submission__decision__amendments__{name}"
        for name in ("pk", "applies_from", "rule", "band_pct", "minimum_pct")
    },
}


@prepared
def _rows(project_ids: list[int]) -> QuerySet[Any, tuple[Any, ...]]:
    reviews = Review.objects.filter(project__in=project_ids)
    ordered = reviews.order_by("submission__number", _COLUMNS["amended_pk"])
    return ordered.values_list(*_COLUMNS.values())


def standings_of(
    projects: Iterable[Project | int], day: date | None = None
) -> dict[int, LinkStanding]:
    """Return each project's standing on `day`, or today, keyed by project id, in one query."""
    day = day or localdate()
    found = {each if isinstance(each, int) else each.pk: LinkStanding(day) for each in projects}
    for values in _rows(list(found)):
        row = dict(zip(_COLUMNS, values, strict=True))
        _add(found[row["project"]], row)
    return found


def standing_of(project: Project | int, day: date | None = None) -> LinkStanding:
    return next(iter(standings_of([project], day).values()))


def _add(standing: LinkStanding, row: dict[str, Any]) -> None:
    """A submission has one row for each amendment of its approval, or else one row."""
    if not standing.filings or standing.filings[-1].submission_id != row["pk"]:
        status = ReviewStatus(row["status"])
        filed = Filed(
            row["pk"], row["number"], row["name"], status, row["revision"], row["calculated_pct"]
        )
        standing.filings.append(filed)
        if row["target_pct"] is not None:
            standing.approvals.append(_approval(filed, row))
    if row["amended_pk"]:
        terms = AmendedTerms(
            row["amended_pk"],
            row["amended_applies_from"],
            CapRule(row["amended_rule"]),
            row["amended_band_pct"],
            row["amended_minimum_pct"],
        )
        approval = standing.approvals.pop()
        standing.approvals.append(replace(approval, amendments=(*approval.amendments, terms)))


def _approval(filed: Filed, row: dict[str, Any]) -> Approval:
    rule, band_pct, minimum_pct = row["rule"], row["band_pct"], row["minimum_pct"]
    if not rule:  # An approval of version 1.0 has its dataset's terms.
        terms = content_of(Dataset(snapshot_hash=row["dataset"])).cap_and_floor
        rule, band_pct, minimum_pct = terms.rule, terms.band_pct.value, terms.minimum_pct.value
    return Approval(
        decision_id=row["decision"],
        filed=filed,
        decided_at=row["decided_at"],
        target_pct=row["target_pct"],
        applies_from=row["applies_from"],
        rule=CapRule(rule),
        band_pct=band_pct,
        minimum_pct=minimum_pct,
        case_revision_id=row["case_revision"],
    )
