"""Where each person starts after signing in."""

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.views.decorators.http import require_GET

from accounts.access import SignedInRequest
from accounts.models import Role

_START_PAGES = {
    Role.DEVELOPER: "projects:list",
    Role.REVIEWER: "targets:queue",
    Role.APPROVER: "targets:queue",
    Role.STEWARD: "equipment:list",
    Role.ADMINISTRATOR: "accounts:people",
}


@require_GET
def start(request: SignedInRequest) -> HttpResponse:
    user = request.user
    for_reading = "targets:queue" if user.organisation.is_regulator else "projects:list"
    pages = (page for role, page in _START_PAGES.items() if role in user.roles)
    return redirect(next(pages, for_reading))


urlpatterns = [path("start/", start, name="start")]
