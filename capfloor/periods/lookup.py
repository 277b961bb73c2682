"""Finding filed periods."""

from collections.abc import Iterable, Sequence

from django.db.models import Exists, OuterRef, Q, QuerySet

from accounts.access import Visitor, get_visible, has_role
from accounts.models import Role, User
from capfloor.periods.models import Claim, FiledPeriod, Outcome, PeriodKind
from linktarget.engine.outturn.periods import Period
from projects.models import Project
from targets.standing import standings_of


def on_approved_target(periods: Sequence[FiledPeriod]) -> set[int]:
    """The ids of those whose target is the one that is now approved for their first day."""
    standings = standings_of({filed.project_id for filed in periods})
    return {
        filed.pk
        for filed in periods
        if standings[filed.project_id].sets(filed.target_pct, filed.period.first_day)
    }


def filings() -> QuerySet[FiledPeriod]:
    """Return the filed periods of both kinds: outturns and settlements."""
    return FiledPeriod.objects.select_related("organisation", "closure").defer("record")


def filed_periods(kind: PeriodKind = PeriodKind.OUTTURN) -> QuerySet[FiledPeriod]:
    return filings().filter(kind=kind)


def get_filed_period(
    visitor: Visitor, pk: int, kind: PeriodKind = PeriodKind.OUTTURN
) -> FiledPeriod:
    return get_visible(visitor, filed_periods(kind).select_related("scope", "filed_by"), pk=pk)


def standing_periods(
    project: Project, period: Period, kind: PeriodKind = PeriodKind.OUTTURN
) -> QuerySet[FiledPeriod]:
    """The project's waiting and confirmed periods that overlap this one."""
    stands = Q(closure__isnull=True) | Q(closure__outcome=Outcome.CONFIRMED)
    return filed_periods(kind).filter(
        stands, project=project, start__lt=period.end, end__gt=period.start
    )


def current_filings(newest_first: Iterable[FiledPeriod]) -> list[FiledPeriod]:
    """Return, by date, those that wait, are confirmed, or were returned and not filed again."""
    kept: list[FiledPeriod] = []
    for filed in newest_first:
        is_replaced = any(later.start < filed.end and later.end > filed.start for later in kept)
        if filed.status != Outcome.WITHDRAWN and not is_replaced:
            kept.append(filed)
    return sorted(kept, key=lambda filed: filed.start)


def periods_waiting_for(user: User) -> QuerySet[FiledPeriod] | None:
    """Return the periods that this person is next to act on, or None if their role never is."""
    if has_role(user, Role.DEVELOPER):
        again = FiledPeriod.objects.exclude(closure__outcome=Outcome.WITHDRAWN).filter(
            project=OuterRef("project"),
            kind=OuterRef("kind"),
            pk__gt=OuterRef("pk"),
            start__lt=OuterRef("end"),
            end__gt=OuterRef("start"),
        )
        own = filings().filter(organisation=user.organisation_id)
        return own.filter(~Exists(again), closure__outcome=Outcome.RETURNED)
    if has_role(user, Role.APPROVER):
        return filings().filter(closure=None)
    if has_role(user, Role.REVIEWER):
        undecided = Claim.objects.filter(period=OuterRef("pk"), decision=None)
        return filings().filter(Exists(undecided), closure=None)
    return None
