"""Setting a link's in-service date."""

from datetime import date

from accounts.access import new_scope
from accounts.audit import action, record
from accounts.models import Audience, Organisation, Role, User
from accounts.notifications import notify, people_with
from capfloor.portfolio.links import Link, get_link
from capfloor.portfolio.models import InService
from capfloor.terms.access import require_keeper
from linktarget.engine.errors import InputError, Problem
from web.writes import Facts, require_seen

# Wide enough for any link in service, and narrow enough to catch a slip in the year.
_EARLIEST, _LATEST = date(1980, 1, 1), date(2100, 12, 31)


def link_facts(link: Link) -> Facts:
    return {"The in-service date": link.in_service_date if link.in_service_is_set else ""}


@action
def set_in_service(*, actor: User, link_id: int, day: date | None) -> bool:
    """Set the date, and return whether it changed. None is the first filed period's start."""
    link = get_link(actor, link_id)
    require_keeper(actor)
    require_seen(lambda: link_facts(link))
    if day and not _EARLIEST <= day <= _LATEST:
        message = f"Give a date from {_EARLIEST.year} to {_LATEST.year}."
        raise InputError(Problem(message, ("in_service_date",)))
    row = InService.objects.filter(project=link.id).first() or InService(project_id=link.id)
    if day == row.day:
        return False
    owner = Organisation.objects.get(pk=link.organisation_id)
    if row.pk is None:
        row.scope = new_scope(owner, Audience.REGULATOR)
    before, after = ({"in_service_date": each and each.isoformat()} for each in (row.day, day))
    row.day = day
    row.save()
    record(actor, "in-service.set", link.name, row.scope, before=before, after=after)
    said = f"{day.day} {day:%B %Y}" if day else "its first filed period's start"
    text = f"The in-service date of {link.name} is now {said}."
    notify(people_with(Role.DEVELOPER, owner), text, link.get_absolute_url())
    return True
