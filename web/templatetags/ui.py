"""Tags and filters that every template has without loading them."""

import json
import secrets
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django import template
from django.core.paginator import Page, Paginator
from django.urls import reverse
from django.utils.html import format_html, format_html_join

from linktarget.engine.formulae import round_target_pct
from linktarget.engine.numbers import show_number
from web.responses import paginate
from web.slots import render_slot
from web.writes import KEY_FIELD, SEEN_FIELD, Facts, sign

register = template.Library()


@register.filter
def number(value: float | None, digits: int = 10) -> str:
    """To at most this many significant digits, in plain decimals."""
    return "–" if not isinstance(value, int | float) else show_number(value, digits=digits)


@register.filter
def fixed(value: float | None, decimals: int = 2) -> str:
    """To this many decimals, with thousands grouped."""
    if not isinstance(value, int | float):
        return "–"
    if decimals == 2 and abs(value) <= 100:
        value = round_target_pct(value)  # So that no page rounds a half unlike the target.
    return f"{value:z,.{decimals}f}".replace("-", "−")


@register.filter
def signed(value: float | None, decimals: int = 2) -> str:
    text = fixed(value, decimals)
    return f"+{text}" if value and value > 0 and text.strip("0.") else text


@register.simple_tag
def chart(figure: dict[str, Any], description: str) -> str:
    """A plotly figure, given as plain data. Put its table beside it."""
    return format_html(
        '<div class="chart" role="img" aria-label="{}" data-figure="{}"></div>',
        description,
        json.dumps(figure, allow_nan=False),
    )


@register.simple_tag(takes_context=True)
def slot(context: template.RequestContext, name: str, *arguments: object) -> str:
    return render_slot(name, context.request, *arguments)


@register.simple_tag(takes_context=True)
def write_fields(context: template.Context, seen: Facts | None = None) -> str:
    """The hidden fields of a form that writes: its CSRF token, its key and what its page shows."""
    fields = {
        "csrfmiddlewaretoken": context.get("csrf_token", ""),
        KEY_FIELD: secrets.token_hex(16),
    }
    if seen:
        fields[SEEN_FIELD] = sign(seen)
    return format_html_join("", '<input type="hidden" name="{}" value="{}">', fields.items())


@register.simple_tag(takes_context=True)
def page_url(context: template.RequestContext, page: "Page[Any]", number: int) -> str:
    query = context.request.GET.copy()
    query[getattr(page, "parameter", "page")] = str(number)
    return f"?{query.urlencode()}"


@register.simple_tag(takes_context=True)
def places_of(context: template.Context, project: Any) -> object:
    """The places of a project's own pages, which the site's navigation knows."""
    return context["navigation"].of_project(project.pk, is_case=project.is_case)


@register.simple_tag(takes_context=True)
def paged(context: template.Context, rows: Sequence[Any], parameter: str, size: int) -> Page[Any]:
    """Return a page of a list that several views show. `?whole` asks for all, to print.

    The answer to a POST cannot be asked for again, so it is whole too.
    """
    request = context.get("request")
    if request is None or request.method != "GET" or "whole" in request.GET:
        return Paginator(rows, max(len(rows), 1)).page(1)
    return paginate(request, rows, parameter, size)


@register.filter
def name_at(person: Any, when: datetime) -> str:
    """The name that a person had then. Use it for whoever signed a record."""
    return str(person.name_at(when)) if person else ""


@register.simple_tag
def nav_link(label: str, route: str, *arguments: object, current: bool = False) -> str:
    url, marker = reverse(route, args=arguments), "page" if current else "false"
    return format_html('<a href="{}" aria-current="{}">{}</a>', url, marker, label)


@register.simple_tag
def copyable(text: str, what: str, id: str = "") -> str:
    """A hash, token or link with its Copy button. `what` tells a screen reader which it is."""
    return format_html(
        '<span class="copyable"><code class="hash"{}>{}</code> '
        '<button type="button" class="secondary small" data-copy>'
        '<span aria-live="polite">Copy</span><span class="visually-hidden"> {}</span>'
        "</button></span>",
        format_html(' id="{}"', id) if id else "",
        text,
        what,
    )
