"""What every page's header needs."""

from typing import Any

from django.conf import settings
from django.contrib.auth.models import AnonymousUser
from django.db.models import Count, QuerySet
from django.http import HttpRequest

from accounts.access import has_role
from accounts.models import Notification, Role
from web.prepared import prepared


@prepared
def _unread_counts(user_id: int) -> QuerySet[Any, int]:
    unread = Notification.objects.filter(user=user_id, is_read=False).order_by().values("user")
    return unread.annotate(count=Count("pk")).values_list("count", flat=True)


def header(request: HttpRequest) -> dict[str, Any]:
    visitor = getattr(request, "user", AnonymousUser())
    return {
        "demo": settings.DEMO,
        "sends_email": settings.SENDS_EMAIL,
        # Callables, so that a page that cannot reach the database is still drawn.
        "acts_as": lambda: {role.value: has_role(visitor, role) for role in Role},
        "unread_count": lambda: sum(_unread_counts(visitor.pk or 0)),
    }
