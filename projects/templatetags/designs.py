from django import template

from linktarget.engine.assessment import advice_beyond_queries
from linktarget.engine.design import Design
from linktarget.engine.wording import field_label, show_field
from projects.extensions import Standing, standings
from projects.live import show_effect
from projects.models import Project

register = template.Library()
register.filter(advice_beyond_queries)
register.filter(show_effect)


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
