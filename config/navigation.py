"""The site's places, and which of them each page is in."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from django.http import HttpRequest
from django.urls import reverse

from accounts.access import has_role
from accounts.models import Role, User
from targets.waiting import waiting_count


class Page(NamedTuple):
    """`also` has the starts of the names of other routes that count as this page."""

    label: str
    route: str
    also: tuple[str, ...] = ()


@dataclass(frozen=True)
class Link:
    label: str
    url: str
    is_current: bool
    pages: tuple["Link", ...] = ()


_EDITOR = Page("Editor", "projects:editor")
_RESULT = Page("Result", "projects:result")
_REVISIONS = Page("Revisions", "projects:revisions", ("projects:",))
_OF_A_LINK = {
    "Overview": [Page("Overview", "targets:overview")],
    "Design": [_EDITOR, _RESULT, Page("Operations", "options:operations"), _REVISIONS],
    "Appraise": [
        Page("Simulated years", "capfloor:simulations", ("capfloor:simulation",)),
        Page("Options", "options:list", ("options:", "comparison:")),
        Page("Studies", "studies:list", ("studies:",)),
        Page("Cap and floor", "capfloor:project"),
    ],
    "Filing": [Page("Filing", "targets:filing", ("targets:",))],
    "In service": [
        Page("This year", "capfloor:this_year"),
        Page("Outturn", "capfloor:outturn", ("capfloor:",)),
        Page("Settlement", "capfloor:settlement", ("capfloor:revenue",)),
    ],
}
_OF_A_CASE = {"Design": [_EDITOR, _RESULT, _REVISIONS]}

_PORTFOLIO = Page("Portfolio", "portfolio:portfolio", ("portfolio:link", "portfolio:tasks"))
_PUBLIC = {
    "Register": [
        Page("Register", "targets:register", ("targets:published", "portfolio:register")),
    ],
    "Equipment data": [Page("Equipment data", "equipment:list", ("equipment:", "impact:"))],
}
_FILINGS = [
    Page("Submissions", "targets:queue", ("targets:submission", "targets:case")),
    Page("Periods", "capfloor:periods", ("capfloor:period", "capfloor:filed_settlement")),
]
_FOR_VISITORS = {"Quick estimate": [Page("Quick estimate", "projects:estimate")], **_PUBLIC}
_FOR_COMPANIES = {
    "Links": [Page("Projects", "projects:list", ("projects:new", "originals:")), _PORTFOLIO],
    "Filings": _FILINGS,
    **_PUBLIC,
}
_FOR_THE_REGULATOR = _FOR_COMPANIES | {"Links": [_PORTFOLIO]}


@lru_cache(maxsize=10_000)
def _url(route: str, *arguments: int) -> str:
    return reverse(route, args=arguments)


def _links(places: dict[str, list[Page]], view_name: str, *arguments: int) -> list[Link]:
    """A page is current if it is the route's own, or else if it has the longest matching start."""
    starts = {
        start: page
        for pages in places.values()
        for page in pages
        for start in (*page.also, page.route)
    }
    matching = [start for start in starts if view_name.startswith(start)]
    current = starts[max(matching, key=len)] if matching else None
    return [
        Link(
            label,
            _url(pages[0].route, *arguments),
            current in pages,
            tuple(
                Link(each.label, _url(each.route, *arguments), each == current) for each in pages
            ),
        )
        for label, pages in places.items()
    ]


class Navigation:
    """What templates ask for. Nothing is worked out until they do."""

    def __init__(self, request: HttpRequest) -> None:
        self._request = request
        self._view_name = request.resolver_match.view_name if request.resolver_match else ""

    @cached_property
    def header(self) -> list[Link]:
        user = getattr(self._request, "user", None)
        if not isinstance(user, User):
            return _links(_FOR_VISITORS, self._view_name)
        places = _FOR_THE_REGULATOR if user.organisation.is_regulator else _FOR_COMPANIES
        return _links(places, self._view_name)

    @cached_property
    def sections(self) -> tuple[Link, ...]:
        """The lists that share a place in the header, on the page of one of them."""
        for place in self.header:
            if len(place.pages) > 1 and any(each.url == self._request.path for each in place.pages):
                return place.pages
        return ()

    def waiting_count(self) -> int:
        return waiting_count(self._request.user) if isinstance(self._request.user, User) else 0

    def of_project(self, pk: int, *, is_case: bool) -> list[Link]:
        role = Role.REVIEWER if is_case else Role.DEVELOPER
        can_edit = has_role(self._request.user, role)
        places = {
            label: [page for page in pages if can_edit or page is not _EDITOR]
            for label, pages in (_OF_A_CASE if is_case else _OF_A_LINK).items()
        }
        return _links(places, self._view_name, pk)


def navigation(request: HttpRequest) -> dict[str, Navigation]:
    return {"navigation": Navigation(request)}
