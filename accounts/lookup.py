"""Finding the audit events that a person may see."""

from typing import Any

from django.db.models import BooleanField, ExpressionWrapper, QuerySet

from accounts.access import seen_by
from accounts.forms import AuditFilter
from accounts.models import AuditEvent, User


def events_for(user: User, form: AuditFilter) -> QuerySet[Any]:
    """The regulator also gets the rest of the chain, but no filter looks inside that."""
    seen = seen_by(user, count_public=False)
    events = AuditEvent.objects.annotate(is_seen=ExpressionWrapper(seen, BooleanField()))
    form.is_valid()
    if user.organisation.is_regulator and not any(form.cleaned_data.values()):
        return events
    return form.apply(events.filter(seen))
