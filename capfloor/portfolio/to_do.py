"""What needs doing today."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from django.urls import reverse
from django.utils.timezone import localdate

from capfloor.portfolio.links import Link
from capfloor.portfolio.years import Span, Year, YearStatus
from targets.models import UNDECIDED, WITH_REGULATOR
from web.templatetags.ui import fixed

HEADINGS = {
    "submissions": "Submissions that wait",
    "claims": "Claims that wait",
    "periods": "Periods to confirm",
    "missing": "Missing returns",
    "floor": "Floor conditions not met",
}


@dataclass(slots=True)
class Task:
    """About a link's `span`, or else about its latest submission."""

    link: Link
    span: Span | None
    note: str

    @property
    def link_id(self) -> int:
        return self.link.id

    @property
    def period_id(self) -> int | None:
        return self.span.period_id if isinstance(self.span, Year) else None

    @property
    def submission_id(self) -> int | None:
        return self.link.submission.id if self.link.submission and not self.span else None

    @property
    def subject(self) -> str:
        if self.link.submission and not self.span:
            return f"{self.link.label}, submission {self.link.submission.number}"
        return f"{self.link.label}, {self.span}"

    def get_absolute_url(self) -> str:
        if self.submission_id:
            return reverse("targets:submission", args=[self.submission_id])
        if self.period_id:
            return reverse("capfloor:period", args=[self.period_id])
        return self.link.get_absolute_url()


class TaskList(NamedTuple):
    kind: str
    heading: str
    tasks: list[Task]


def to_do(links: Sequence[Link], *, is_regulator: bool) -> list[TaskList]:
    """Submissions come in the order of their filing, and the rest with the latest year first."""
    tasks: dict[str, list[Task]] = {kind: [] for kind in HEADINGS}
    for link in links:
        for year in link.years:
            for kind, note in _needs(year):
                tasks[kind].append(Task(link, year, note))
        tasks["missing"] += [
            Task(link, span, "The rest of its year is filed") for span in link.unfiled
        ]
    for some in tasks.values():
        some.sort(key=lambda task: -task.span.year if task.span else 0)
    open_states = WITH_REGULATOR if is_regulator else UNDECIDED
    filed = {link.submission: link for link in links if link.submission}
    tasks["submissions"] = [
        Task(link, None, f"{latest.status.label}. Filed {localdate(latest.submitted_at):%d %b %Y}")
        for latest, link in sorted(filed.items())
        if latest.status in open_states
    ]
    return [TaskList(kind, heading, tasks[kind]) for kind, heading in HEADINGS.items()]


def _needs(year: Year) -> list[tuple[str, str]]:
    if year.status is YearStatus.MISSING:
        return [("missing", "")]
    if year.status is YearStatus.RETURNED:
        return [("missing", "Returned, and not filed again")]
    needs = []
    if count := year.claims_waiting:
        needs.append(("claims", f"{count} claim{'s' * (count > 1)} to decide"))
    elif year.status is YearStatus.WAITING:
        is_priced = year.cap_adjustment_pct is not None
        needs.append(("periods", "" if is_priced else "Its logs do not cover it"))
    if year.floor_condition_met is False:
        stage = "as filed" if year.status is YearStatus.WAITING else "confirmed"
        needs.append(("floor", f"{fixed(year.licence_availability_pct)}%, {stage}"))
    return needs
