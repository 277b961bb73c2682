"""Finding filed periods."""

from collections.abc import Sequence

from django.db.models import Q, QuerySet

from accounts.access import Visitor, get_visible
from capfloor.periods.models import FiledPeriod, Outcome
from linktarget.engine.outturn.periods import Period
from projects.models import Project
from targets.lookup import approval_histories


def on_approved_target(periods: Sequence[FiledPeriod]) -> set[int]:
    """The ids of those whose target is the one that is now approved for their first day."""
    histories = approval_histories({filed.project_id for filed in periods})
    return {
        filed.pk
        for filed in periods
        if histories[filed.project_id].sets(filed.target_pct, filed.period.first_day)
    }


def filed_periods() -> QuerySet[FiledPeriod]:
    return FiledPeriod.objects.select_related("organisation", "closure").defer("record")


def get_filed_period(visitor: Visitor, pk: int) -> FiledPeriod:
    return get_visible(visitor, filed_periods().select_related("scope", "filed_by"), pk=pk)


def standing_periods(project: Project, period: Period) -> QuerySet[FiledPeriod]:
    """The project's waiting and confirmed periods that overlap this one."""
    stands = Q(closure__isnull=True) | Q(closure__outcome=Outcome.CONFIRMED)
    return filed_periods().filter(
        stands, project=project, start__lt=period.end, end__gt=period.start
    )
