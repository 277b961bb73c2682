"""The few pages that belong to no one app."""

import sys

from django import db
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_safe

from accounts.access import SignedInRequest
from accounts.models import Role
from config.logs import request_id
from equipment.catalogue import published
from linktarget import engine
from runs.dispatch import count_workers, unserved_queues
from upkeep.disk import FULL_DISK, has_room, is_disk_full

_START_PAGES = {
    Role.DEVELOPER: "projects:list",
    Role.REVIEWER: "portfolio:portfolio",
    Role.APPROVER: "portfolio:portfolio",
    Role.STEWARD: "equipment:list",
    Role.ADMINISTRATOR: "accounts:people",
}


@require_GET
def start(request: SignedInRequest) -> HttpResponse:
    """Where each person goes after signing in."""
    user = request.user
    for_reading = "portfolio:portfolio" if user.organisation.is_regulator else "projects:list"
    pages = (page for role, page in _START_PAGES.items() if role in user.roles)
    return redirect(next(pages, for_reading))


@login_not_required
@never_cache
@require_safe
def health(request: HttpRequest) -> HttpResponse:
    """Without a broker or a worker the app still saves, so that is a 503 only with `?strict`."""
    try:
        has_database = published().exists()
    except db.Error:
        has_database = False
    report: dict[str, object] = {"broker": "not used", "workers": "embedded"}
    if settings.REDIS_URL:
        count = count_workers()
        report = {"broker": "down" if count is None else "ok", "workers": count or 0}
        report["unserved_queues"] = unserved_queues()
    database = "down" if not has_database else "ok" if has_room() else "disk full"
    status = "down" if database != "ok" else "ok" if report["workers"] else "degraded"
    is_short = status == "degraded" or report.get("unserved_queues")
    is_failing = status == "down" or (is_short and "strict" in request.GET)
    report = {"status": status, "database": database} | report
    return JsonResponse(report | {"version": engine.__version__}, status=503 if is_failing else 200)


def server_error(request: HttpRequest) -> HttpResponse:
    """Drawn without the request, since the session may be what cannot be read."""
    status = 503 if isinstance(sys.exception(), OperationalError | InterfaceError) else 500
    full_disk = FULL_DISK if status == 503 and is_disk_full(sys.exception()) else ""
    context = {"request_id": request_id.get(), "full_disk": full_disk}
    response = HttpResponse(render_to_string(f"{status}.html", context), status=status)
    response.message = full_disk  # type: ignore[attr-defined]  # For the API's own shape.
    return response
