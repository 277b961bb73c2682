"""A project's reporting calendar, for the approvals that take their default date from it."""

from datetime import date

from django.utils import timezone

from capfloor.terms.models import Terms
from linktarget.formats.tables.dates import read_zone
from projects.models import Project


def next_period_start(project: Project) -> date:
    """The first day of the project's first reporting period that has not begun."""
    terms = Terms.objects.filter(project=project).first() or Terms()
    today = timezone.now().astimezone(read_zone(terms.time_zone)).date()
    return date(today.year + (today.month >= terms.first_month), terms.first_month, 1)
