from collections.abc import Sequence
from typing import Any

from django import template
from django.core.paginator import Page, Paginator

from linktarget.engine.assessment import advice_beyond_queries
from linktarget.engine.design import Design
from linktarget.engine.wording import field_label, show_field
from projects.extensions import Standing, standings
from projects.live import show_effect
from projects.models import Project
from web.responses import paginate

register = template.Library()
register.filter(advice_beyond_queries)
register.filter(show_effect)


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
def operations_in_words(design: Design) -> list[tuple[str, str]]:
    """Each part that is in use, with its label."""
    operations = design.operations
    return [
        (field_label(key), show_field(design, operations, key)) for key in operations.document()
    ]


@register.filter
def standing(project: Project) -> Standing | None:
    return standings([project]).get(project.pk)
