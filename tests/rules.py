"""Who may use a route. Each app states its own in a `routes.py` beside its tests."""

from collections.abc import Callable
from dataclasses import dataclass, field

from tests.people import NAMES

DEVELOPERS = frozenset({"developer", "colleague"})
COMPANY = DEVELOPERS | {"viewer", "company_administrator"}
REGULATOR = frozenset({"reviewer", "approver", "steward", "administrator"})
SIGNED_IN = frozenset(NAMES)
ANYONE = SIGNED_IN | {"stranger"}


@dataclass(frozen=True)
class Rule:
    """`arguments(people, project)` makes the records and returns the route's keyword arguments.

    Everyone in `allowed` must get past the permission check, and everyone else must be refused
    by every method. A route may have a list of rules, one for each state of its record.
    For the API, `body` must be well formed, so that only the permission check can refuse it.
    A write must check what its sender saw, unless `unseen` says why it need not.
    """

    allowed: frozenset[str] | set[str]
    arguments: Callable = lambda people, project: {}
    method: str = "get"
    body: dict = field(default_factory=dict)
    unseen: str = ""


def of_project(people, project):
    return {"pk": project.pk}
