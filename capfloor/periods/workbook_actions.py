"""Starting the run that makes a long log's workbook."""

from datetime import timedelta

from django.http import Http404
from django.utils import timezone

from accounts.access import can_see
from accounts.models import User
from capfloor.periods.models import FiledPeriod
from capfloor.periods.workbook_jobs import WORKBOOK, WorkbookInput
from projects.models import Project
from runs.actions import start_run
from runs.models import Run

_KEPT = timedelta(days=1)


def start_workbook(
    *, actor: User, subject: Project | FiledPeriod, name: str, given: WorkbookInput
) -> Run:
    """Whoever may see the figures may have their workbook. Old ones go, since each is large."""
    if not can_see(actor, subject):
        raise Http404
    Run.objects.filter(kind=WORKBOOK.name, ended_at__lt=timezone.now() - _KEPT).delete()
    return start_run(actor=actor, kind=WORKBOOK.name, scope=subject.scope, label=name, input=given)
