"""Every link that a user may see, from what was filed alone, in a fixed number of queries."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cache
from typing import NamedTuple

from django.db.models import Q
from django.http import Http404
from django.urls import reverse
from django.utils import timezone

from accounts.access import seen_by
from accounts.models import Organisation, User
from capfloor.outturn.this_year import Outlook, outlooks_of
from capfloor.periods.models import Claim, FiledPeriod, Outcome, PeriodKind, licence_pct
from capfloor.portfolio.models import InService
from capfloor.portfolio.years import Calendar, Span, Year, YearStatus, calendar_on, owed, standing
from capfloor.terms.models import Terms
from linktarget.engine.incentive import share_of_cap
from linktarget.formats.tables.dates import read_zone
from targets.lookup import latest_submissions
from targets.models import ReviewStatus
from targets.standing import LinkStanding, standings_of

_STATUSES = {
    None: YearStatus.WAITING,
    "confirmed": YearStatus.CONFIRMED,
    "returned": YearStatus.RETURNED,
}


class LatestSubmission(NamedTuple):
    id: int
    number: int
    status: ReviewStatus
    submitted_at: datetime


@dataclass
class Link:
    """`id` is its project's. `target_pct` is that of its latest approval."""

    id: int
    name: str
    organisation_id: int
    organisation: str = ""
    submission: LatestSubmission | None = None
    # Its name, with what tells it from any other link of that name.
    label: str = ""
    target_pct: float | None = None
    in_service_date: date | None = None
    in_service_is_set: bool = False
    years: list[Year] = field(default_factory=list)
    # The rest of each ended year that is only partly filed.
    unfiled: list[Span] = field(default_factory=list)
    standing: LinkStanding | None = None
    # Set by `add_this_year`, for its owner, and for the regulator where the owner shares it.
    this_year: Outlook | None = None
    shares_this_year: bool = False

    def get_absolute_url(self) -> str:
        return reverse("portfolio:link", args=[self.id])

    @property
    def spans(self) -> list[Span]:
        return sorted([*self.years, *self.unfiled], key=lambda span: span.start)

    def cells(self, years: range) -> list[list[Span]]:
        """What falls in each of these reporting years."""
        by_year = defaultdict(list)
        for span in self.spans:
            by_year[span.year].append(span)
        return [by_year[year] for year in years]


def links_of(user: User, project_id: int | None = None) -> list[Link]:
    """By name. A project is a link once it has a submission or a filed period."""
    seen = seen_by(user, count_public=False)
    if project_id is not None:
        seen &= Q(project=project_id)
    links = _with_periods(seen)
    for link in _with_submissions(seen):
        link.years = links.get(link.id, link).years
        links[link.id] = link
    for pk, day in InService.objects.filter(seen).values_list("project", "day"):
        if day and pk in links:
            links[pk].in_service_date, links[pk].in_service_is_set = day, True
    # Withdrawing its only period does not take a link in service off the list.
    links = {pk: x for pk, x in links.items() if x.submission or x.years or x.in_service_is_set}

    owners = Organisation.objects.filter(pk__in={link.organisation_id for link in links.values()})
    names, standings = dict(owners.values_list("pk", "name")), standings_of(links)
    terms = Terms.objects.filter(project__in=list(links))
    calendars = {
        row[0]: row[1:]
        for row in terms.values_list("project", "first_month", "time_zone", "shares_this_year")
    }
    now = timezone.now()
    for link in links.values():
        link.organisation = names[link.organisation_id]
        month, zone, link.shares_this_year = calendars.get(link.id, (1, "UTC", False))
        today = now.astimezone(read_zone(zone)).date()
        _complete(link, standings[link.id], Calendar(month), today)
    _label(links.values())
    return sorted(links.values(), key=lambda link: (link.name.casefold(), link.id))


def get_link(user: User, project_id: int) -> Link:
    for link in links_of(user, project_id):
        return link
    raise Http404


def add_this_year(user: User, links: Collection[Link]) -> None:
    """Give the year under way to the user's own links, and to those whose owners share it."""
    seen = (x for x in links if x.shares_this_year or x.organisation_id == user.organisation_id)
    outlooks = outlooks_of({link.id: link.standing for link in seen if link.standing})
    for link in links:
        link.this_year = outlooks.get(link.id)


def _label(links: Collection[Link]) -> None:
    names = Counter(link.name.casefold() for link in links)
    owned = Counter((link.name.casefold(), link.organisation_id) for link in links)
    for link in links:
        name = link.name.casefold()
        more = f", link {link.id}" if owned[name, link.organisation_id] > 1 else ""
        link.label = f"{link.name} ({link.organisation}{more})" if names[name] > 1 else link.name


def _with_submissions(seen: Q) -> list[Link]:
    rows = latest_submissions().filter(seen)
    columns = "project", "name", "organisation", "pk", "number", "review__status", "submitted_at"
    return [
        Link(project, name, owner, "", LatestSubmission(pk, number, ReviewStatus(status), at))
        for project, name, owner, pk, number, status, at in rows.values_list(*columns)
    ]


def _with_periods(seen: Q) -> dict[int, Link]:
    """Each has the name of its latest period, and its periods in the order of their filing."""
    periods = FiledPeriod.objects.filter(seen, kind=PeriodKind.OUTTURN).order_by("pk")
    waiting = Claim.objects.filter(period__in=periods.filter(closure=None), decision=None)
    claims = Counter(waiting.values_list("period", flat=True))
    names, years = {}, defaultdict(list)
    day_of = cache(lambda instant, zone: datetime.fromtimestamp(instant, read_zone(zone)).date())
    for row in periods.values_list(
        *("pk", "project", "name", "organisation", "start", "end", "time_zone", "cap", "currency"),
        *("target_pct", "availability_pct", "cap_adjustment_pct", "floor_condition_met"),
        *("licence_availability_pct", "closure__outcome", "closure__result"),
        named=True,
    ):
        names[row.project] = row.name, row.organisation
        if row.closure__outcome == Outcome.WITHDRAWN:
            continue
        start, end = day_of(row.start, row.time_zone), day_of(row.end, row.time_zone)
        year = Year(
            start,
            end,
            start.year,
            _STATUSES[row.closure__outcome],
            row.target_pct,
            row.availability_pct,
            row.cap_adjustment_pct,
            row.floor_condition_met,
            cap=row.cap,
            currency=row.currency,
            period_id=row.pk,
            claims_waiting=claims.get(row.pk, 0),
            licence_availability_pct=row.licence_availability_pct or row.availability_pct,
        )
        if confirmed := row.closure__result:
            year.availability_pct = confirmed["energy_availability_pct"]
            year.licence_availability_pct = licence_pct(confirmed)
            year.cap_adjustment_pct = confirmed["cap_adjustment_pct"]
            year.floor_condition_met = confirmed["floor_condition_met"]
        years[row.project].append(year)
    return {pk: Link(pk, *named, years=years[pk]) for pk, named in names.items()}


def _complete(link: Link, approvals: LinkStanding, stated: Calendar, today: date) -> None:
    link.standing = approvals
    link.target_pct = approvals.latest.target_pct if approvals.latest else None
    filed = standing(link.years)
    for year in filed:
        year.target_is_approved = approvals.sets(year.target_pct, year.start)
        if not year.is_a_whole_year:
            year.year = calendar_on(year.start, filed, stated).year_of(year.start)
        elif year.status is not YearStatus.RETURNED and year.cap is not None:
            pct = year.cap_adjustment_pct
            year.cap_adjustment = None if pct is None else share_of_cap(year.cap, pct)
    link.in_service_date = link.in_service_date or (filed[0].start if filed else None)
    if link.in_service_date is None:
        return
    missing, link.unfiled = owed(filed, link.in_service_date, today, stated)
    for year in missing:
        if approval := approvals.approval_on(year.start):
            year.target_pct, year.target_is_approved = approval.target_pct, True
    link.years = sorted([*filed, *missing], key=lambda year: year.start)
