"""Keeps a page under 300 kB by sending its longest lists a part at a time.

A template puts `{% piece %}` round each row of a list that can grow long. A page that fits is sent
whole. In one that does not, each list that is cut ends in a link to the rest, which asks the same
view again and so has the same permissions. The answer to a POST cannot be asked for again, and is
never cut.
"""

import re
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from http import HTTPStatus
from itertools import accumulate

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils.cache import patch_vary_headers
from django.utils.deprecation import MiddlewareMixin
from django.utils.html import format_html

MOST_PAGE_BYTES = 300_000
# Users' text is escaped, so only a template can write these.
PIECE_START, PIECE_END = "<!--piece-->", "<!--/piece-->"

_START, _END = PIECE_START.encode(), PIECE_END.encode()
_LIST = re.compile(_START + rb"(.*?)" + _END + rb"(?!\s*" + _START + rb")", re.DOTALL)
_BETWEEN_PIECES = re.compile(_END + rb"\s*" + _START)
_CSRF_TOKEN = re.compile(rb'name="(?:csrfmiddlewaretoken|write_key)" value="\w+"')
# The rest is room for the links to what is left out.
_ROOM_BYTES = MOST_PAGE_BYTES - 20_000
_LINK_HOLDERS = {
    b"<tbody": '<tbody class="not-shown"><tr><td colspan="20">{}</td></tr></tbody>',
    b"<tr": '<tr class="not-shown"><td colspan="20">{}</td></tr>',
    b"<li": '<li class="not-shown">{}</li>',
    b"": '<p class="not-shown">{}</p>',
}


@dataclass
class _List:
    pieces: list[bytes]
    start: int = 0

    @cached_property
    def name(self) -> str:
        """From its content, so that rows of a later revision never continue an earlier one's."""
        return sha256(_CSRF_TOKEN.sub(b"", b"".join(self.pieces))).hexdigest()[:16]

    @property
    def size_bytes(self) -> int:
        return sum(map(len, self.pieces[self.start :]))

    def within(self, room_bytes: int, request: HttpRequest) -> bytes:
        """As many pieces as fit, and at least one, with a link to any that follow."""
        rest = self.pieces[self.start :]
        count = max(1, sum(total <= room_bytes for total in accumulate(map(len, rest))))
        if count == len(rest):
            return b"".join(rest)
        query = request.GET.copy()
        query["more"] = f"{self.name}-{self.start + count}"
        link = format_html(
            '{} of {} are not shown. <a href="?{}">Show more</a>',
            f"{len(rest) - count:,}",
            f"{len(self.pieces):,}",
            query.urlencode(),
        )
        holder = next(html for tag, html in _LINK_HOLDERS.items() if rest[0].startswith(tag))
        return b"".join(rest[:count]) + format_html(holder, link).encode()


def _cut(request: HttpRequest, page: bytes) -> bytes | None:
    """The page, or the part that a script asked for. None if that list is no longer on the page."""
    parts = _LIST.split(page)
    lists = {at: _List(_BETWEEN_PIECES.split(parts[at])) for at in range(1, len(parts), 2)}
    name, _, start = request.GET.get("more", "").partition("-")
    asked = next((found for found in lists.values() if name and found.name == name), None)
    if asked and re.fullmatch("[0-9]{1,9}", start):
        asked.start = min(int(start), len(asked.pieces) - 1)
    if "X-Rows-Only" in request.headers:
        return asked.within(_ROOM_BYTES, request) if asked else None

    # Short lists are shown whole, and long ones share the room that is left.
    room_bytes = _ROOM_BYTES - sum(map(len, parts[::2]))
    for done, at in enumerate(sorted(lists, key=lambda at: lists[at].size_bytes)):
        parts[at] = lists[at].within(room_bytes // (len(lists) - done), request)
        room_bytes -= len(parts[at])
    return b"".join(parts)


class LongPageMiddleware(MiddlewareMixin):
    def process_response(
        self, request: HttpRequest, response: HttpResponseBase
    ) -> HttpResponseBase:
        is_page = response.get("Content-Type", "").startswith("text/html")
        if not (is_page and isinstance(response, HttpResponse)):
            return response
        whole = response.content.replace(_START, b"").replace(_END, b"")
        fits = len(whole) <= MOST_PAGE_BYTES and "X-Rows-Only" not in request.headers
        can_be_cut = request.method == "GET" and response.status_code == HTTPStatus.OK
        content = _cut(request, response.content) if can_be_cut and not fits else whole
        if content is None:
            return HttpResponse("The page has changed. Reload it.", status=HTTPStatus.CONFLICT)
        response.content = content
        if not fits:
            patch_vary_headers(response, ["X-Rows-Only"])
        return response
