"""The header's search. It finds by name, among what the visitor may see."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple
from urllib.parse import urlencode

from django.contrib.auth.decorators import login_not_required
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_GET

from accounts.access import Visitor, visible
from equipment.catalogue import published
from manual.pages import files, read_page
from projects.models import Project
from targets.lookup import labelled
from targets.models import Submission
from targets.register import registered_link_ids, registered_links

_MOST_OF_A_KIND = 10


class Found(NamedTuple):
    label: str
    url: str
    detail: str = ""


def _projects(visitor: Visitor, text: str) -> Iterator[Found]:
    owned = Project.objects.exclude(scope__owner=None).filter(name__icontains=text)
    for project in visible(visitor, owned)[:_MOST_OF_A_KIND]:
        url = reverse("targets:overview", args=[project.pk])
        yield Found(project.name, url, "Archived" if project.is_archived else "")


def _submissions(visitor: Visitor, text: str) -> Iterator[Found]:
    wanted = Q(name__icontains=text) | Q(organisation__name__icontains=text)
    rows = Submission.objects.filter(wanted).select_related("organisation").defer("record")
    for filed, label in labelled(visible(visitor, rows)[:_MOST_OF_A_KIND]):
        yield Found(str(filed), filed.get_absolute_url(), f"{filed.organisation}. {label.text}")


def _register(text: str) -> Iterator[Found]:
    for link in registered_links(registered_link_ids(text)[:_MOST_OF_A_KIND]):
        name, in_force = link.newest["name"], link.standing.in_force
        url = f"{reverse('targets:register')}?{urlencode({'q': name})}"
        target = f". Target in force: {in_force.target_pct:.2f}%" if in_force else ""
        yield Found(name, url, link.newest["organisation"] + target)


def _datasets(text: str) -> Iterator[Found]:
    for dataset in published().filter(Q(title__icontains=text) | Q(key__icontains=text)):
        yield Found(dataset.title, dataset.get_absolute_url(), dataset.key)


def _manual(text: str) -> Iterator[Found]:
    for page in (read_page(file) for file in files() if file.endswith(".md")):
        for heading in page.headings:
            if text.casefold() in heading.text.casefold():
                within = page.title if heading.level > 1 else ""
                yield Found(heading.text, f"{page.url}#{heading.anchor}", within)


@login_not_required
@require_GET
def search(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("q", "").replace("\0", "").strip()[:200]
    kinds = {
        "Your links": _projects(request.user, text),
        "Submissions": _submissions(request.user, text),
        "On the register": _register(text),
        "Equipment data": _datasets(text),
        "In the manual": _manual(text),
    }
    found = {kind: list(islice(rows, _MOST_OF_A_KIND)) for kind, rows in kinds.items() if text}
    context = {"text": text, "found": [(kind, rows) for kind, rows in found.items() if rows]}
    return render(request, "web/search.html", context)
