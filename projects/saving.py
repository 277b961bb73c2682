"""What every page that saves a revision shares."""

import re

from django.contrib import messages
from django.http import HttpRequest

from projects.models import Project, Revision


def posted_base(request: HttpRequest, project: Project) -> int:
    """Return the revision that a program says it began from, or else the latest.

    A page's form sends none, since it carries all that it showed.
    """
    posted = request.POST.get("base") or request.POST.get("base_number", "")
    return int(posted) if re.fullmatch("[0-9]{1,9}", posted) else project.head_number


def unchanged_message(latest: Revision) -> str:
    return f"Nothing new was saved: the design is the same as revision {latest.number}."


def report_saving(
    request: HttpRequest, before: Revision | None, after: Revision, done: str
) -> None:
    """Say `done` if a revision was added, and otherwise that none was."""
    if after == before:
        messages.info(request, unchanged_message(after))
    else:
        messages.success(request, done)
