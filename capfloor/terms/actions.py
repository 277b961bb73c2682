"""Stating a project's cap, floor and reporting year."""

from typing import Any

from accounts.access import require
from accounts.audit import action, record
from accounts.models import Role, User
from capfloor.terms.lookup import terms_facts, terms_of
from linktarget.engine.errors import InputError, Problem
from projects.models import Project
from web.writes import require_seen


@action
def set_terms(*, actor: User, project: Project, **changes: Any) -> bool:
    """Change the named terms, and return whether any of them was different."""
    require(actor, Role.DEVELOPER, project)
    terms = terms_of(project)
    require_seen(lambda: terms_facts(terms, *changes))
    before = {name: getattr(terms, name) for name in changes}
    for name, value in changes.items():
        setattr(terms, name, value)
    if terms.cap is not None and terms.floor is not None and terms.floor > terms.cap:
        raise InputError(Problem("The floor is above the cap. Check both.", ("floor",)))
    if before != changes:
        terms.save()
        record(actor, "terms.changed", terms, project.scope, before=before, after=changes)
    return before != changes
