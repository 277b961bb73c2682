"""What every page's header needs."""

from typing import Any

from django.conf import settings
from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest

from accounts.access import has_role
from accounts.models import Role


def header(request: HttpRequest) -> dict[str, Any]:
    visitor = getattr(request, "user", AnonymousUser())
    return {
        "demo": settings.DEMO,
        "sends_email": settings.SENDS_EMAIL,
        # Callables, so that a page that cannot reach the database is still drawn.
        "acts_as": lambda: {role.value: has_role(visitor, role) for role in Role},
        "unread_count": lambda: visitor.notifications.filter(is_read=False).count(),  # type: ignore[union-attr]
    }
