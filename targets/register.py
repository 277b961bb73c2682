"""All that the public may know of a link whose design is not published."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.timezone import localdate
from typing_extensions import TypedDict

from projects.models import Project
from targets.consultation.lookup import Difference, differences, public_responses
from targets.lookup import approvals
from targets.models import WITH_REGULATOR, Amendment, Decision, Position, ReviewStatus
from targets.record import PublicResponse
from targets.standing import Force, LinkStanding, standing_of, standings_of
from targets.terms import describe_span


class AmendmentEntry(TypedDict):
    amended_on: date
    applies_from: date
    rule: str
    band_pct: float
    minimum_pct: float
    # Empty unless the approver published them.
    reasons: str


class RegisterEntry(TypedDict):
    id: int
    link_id: int
    name: str
    organisation: str
    stage: str
    approved_on: date
    target_pct: float
    # "in force" for a link's latest approval and "superseded" for the others, whatever their dates.
    status: str
    standing: Force
    record_hash: str
    case_hash: str | None
    is_published: bool
    is_fictional: bool
    applies: str
    applies_from: date | None
    applies_until: date | None
    applies_today: bool
    # Where a later approval applies from the same day or before, so that this one prices nothing.
    is_replaced: bool
    rule: str
    band_pct: float
    minimum_pct: float
    amendments: list[AmendmentEntry]
    # Empty unless the approver published them.
    reasons: str


class PositionEntry(TypedDict):
    id: int
    link_id: int
    name: str
    organisation: str
    stage: str
    is_fictional: bool
    published_on: date
    closes_on: date
    state: str
    is_open: bool
    target_pct: float
    applies_from: date | None
    rule: str
    band_pct: float
    minimum_pct: float
    reasons: str
    changes: list[Difference]
    responses: list[PublicResponse]


def _amendment_entry(amendment: Amendment) -> AmendmentEntry:
    return {
        "amended_on": amendment.amended_on,
        "applies_from": amendment.applies_from,
        "rule": amendment.rule,
        "band_pct": amendment.band_pct,
        "minimum_pct": amendment.minimum_pct,
        "reasons": amendment.reasons if amendment.are_reasons_published else "",
    }


def register_entry(decision: Decision, link: LinkStanding | None = None) -> RegisterEntry:
    submission = decision.submission
    link = link or standing_of(submission.project_id)
    approval = link.approval_for(submission.pk)
    assert approval is not None
    reasons = "\n\n".join(filter(None, [decision.reasons, decision.figure_reason]))
    amendments = decision.amendments.all() if approval.amendments else []
    return {
        "id": decision.pk,
        "link_id": submission.project_id,
        "name": submission.name,
        "organisation": submission.organisation.name,
        "stage": submission.get_stage_display(),
        "approved_on": localdate(decision.decided_at),
        "target_pct": approval.target_pct,
        "status": "in force" if approval is link.approvals[-1] else "superseded",
        "standing": link.force_of(approval),
        "record_hash": submission.record_hash,
        "case_hash": decision.case.record_hash if decision.case else None,
        "is_published": decision.is_published,
        "is_fictional": submission.organisation.is_fictional,
        "applies": describe_span(link, approval),
        "applies_from": approval.applies_from,
        "applies_until": link.applies_until(approval),
        "applies_today": link.force_of(approval) is Force.IN_FORCE,
        "is_replaced": link.never_applies(approval),
        "rule": approval.rule.value,
        "band_pct": approval.band_pct,
        "minimum_pct": approval.minimum_pct,
        "amendments": [_amendment_entry(each) for each in amendments],
        "reasons": reasons if decision.are_reasons_published else "",
    }


def register_entries(decisions: Iterable[Decision]) -> list[RegisterEntry]:
    listed = list(decisions)
    links = standings_of({found.submission.project_id for found in listed})
    return [register_entry(found, links[found.submission.project_id]) for found in listed]


def positions() -> QuerySet[Position]:
    """Return every minded-to position, the newest first."""
    later = Position.objects.filter(submission=OuterRef("submission"), pk__gt=OuterRef("pk"))
    related = ("submission__organisation", "submission__review", "submission__decision")
    rows = Position.objects.select_related(*related).defer("submission__record")
    return rows.annotate(is_replaced=Exists(later))


def position_entry(position: Position) -> PositionEntry:
    submission = position.submission
    is_replaced = getattr(position, "is_replaced", False)
    decision = None if is_replaced else getattr(submission, "decision", None)
    is_live = not is_replaced and submission.review.status in WITH_REGULATOR
    is_open = is_live and localdate() <= position.closes_on
    if is_replaced:
        state = "Replaced by a later position"
    elif is_live:
        state = "Open for responses" if is_open else "Closed, and waiting for the decision"
    elif decision:
        state = "Decided"
    else:
        is_withdrawn = submission.review.status == ReviewStatus.WITHDRAWN
        state = "Withdrawn by the developer" if is_withdrawn else "Returned to the developer"
    return {
        "id": position.pk,
        "link_id": submission.project_id,
        "name": submission.name,
        "organisation": submission.organisation.name,
        "stage": submission.get_stage_display(),
        "is_fictional": submission.organisation.is_fictional,
        "published_on": localdate(position.published_at),
        "closes_on": position.closes_on,
        "state": state,
        "is_open": is_open,
        "target_pct": position.target_pct,
        "applies_from": position.applies_from,
        "rule": position.rule,
        "band_pct": position.band_pct,
        "minimum_pct": position.minimum_pct,
        "reasons": position.reasons,
        "changes": differences(position, decision) if decision else [],
        "responses": public_responses(decision)
        if decision and decision.are_reasons_published
        else [],
    }


@dataclass
class RegisteredLink:
    """A link with its approvals and its minded-to positions, each the newest first."""

    standing: LinkStanding
    entries: list[RegisterEntry] = field(default_factory=list)
    positions: list[PositionEntry] = field(default_factory=list)

    @property
    def newest(self) -> RegisterEntry | PositionEntry:
        """The record that names it. A project's own name may be a private draft's."""
        return self.entries[0] if self.entries else self.positions[0]

    @property
    def earlier_names(self) -> list[str]:
        names = dict.fromkeys(each["name"] for each in self.entries)
        return [name for name in names if name != self.newest["name"]]


def registered_link_ids(search: str = "") -> list[int]:
    """Return the links that have an approval or a position, in the order of their names.

    `search` is looked for in the company's name, and in each name that the link has had.
    """
    wanted = Q(submission__name__icontains=search) | Q(
        submission__organisation__name__icontains=search
    )
    names: dict[int, str] = {}
    for rows in (Position.objects.all(), Decision.objects.filter(target_pct__isnull=False)):
        found = rows.filter(wanted).order_by("pk")
        names |= dict(found.values_list("submission__project", "submission__name"))
    return sorted(names, key=lambda pk: (names[pk].casefold(), pk))


def registered_links(projects: Iterable[Project | int]) -> list[RegisteredLink]:
    links = {pk: RegisteredLink(standing) for pk, standing in standings_of(projects).items()}
    for decision in approvals().filter(submission__project__in=list(links)):
        link = links[decision.submission.project_id]
        link.entries.append(register_entry(decision, link.standing))
    for position in positions().filter(submission__project__in=list(links)):
        links[position.submission.project_id].positions.append(position_entry(position))
    return list(links.values())
