"""Storing and removing a project's series of demand and of metered flows."""

import math
from datetime import date

from accounts.access import require
from accounts.audit import action, record
from accounts.models import Role, User
from capfloor.logs.models import Demand, Flows, Series
from capfloor.outturn.ledger import Ledger
from linktarget.engine.errors import InputError, Problem
from linktarget.formats.canonical import record_hash
from linktarget.formats.series import read_series_file
from linktarget.formats.tables.dates import read_zone
from projects.models import Project
from web.errors import ConflictError


def add_demand(
    *,
    actor: User,
    project: Project,
    name: str,
    content: bytes,
    column: str = "",
    first_day: date | None = None,
    kind: type[Demand | Flows] = Demand,
) -> Demand | Flows:
    """Store a series of this `kind`. `first_day` places one that has no dates of its own."""
    require(actor, Role.DEVELOPER, project)
    ledger = Ledger(project)
    file = read_series_file(content, name, read_zone(ledger.terms.time_zone), may_have_flaws=True)
    series, flaws = file.demand([column] if column else [], ledger.basis[0].capacity)
    if len(flaws) * 2 > len(series.values_mw):
        raise InputError([flaw.problem for flaw in flaws], name)
    if flaws:
        lost = "a period with an outage there has no power availability"
        file.notes.append(
            f"It has no usable value in {len(flaws):,} of its places, so "
            f"{lost if kind is Demand else 'the logs are not checked there'}. "
            f"The first is {flaws[0].problem}"
        )
    if series.start is not None:
        start = series.start
    elif first_day is not None:
        start = ledger.days(first_day, first_day).start
    else:
        raise InputError(Problem("The series has no dates. Give its first day.", ("first_day",)))
    values = [None if math.isnan(value) else value for value in series.values_mw.tolist()]
    demand = kind(
        scope=project.scope,
        project=project,
        name=name[:200],
        sha256=record_hash(
            {"start": start, "step_seconds": series.step_seconds, "values_mw": values}
        ),
        start=start,
        end=start + len(values) * series.step_seconds,
        step_seconds=series.step_seconds,
        values_mw=values,
        notes=file.notes,
    )
    _save_demand(actor, demand)
    return demand


@action
def _save_demand(actor: User, demand: Demand | Flows) -> None:
    if type(demand).objects.filter(project=demand.project, sha256=demand.sha256).exists():
        raise ConflictError("This series is already stored. Nothing was changed.")
    demand.save()
    name = "demand.stored" if isinstance(demand, Demand) else "flows.stored"
    record(actor, name, demand, demand.scope, after={"sha256": demand.sha256})


@action
def remove_demand(*, actor: User, demand: Series) -> None:
    require(actor, Role.DEVELOPER, demand)
    if type(demand)._default_manager.filter(pk=demand.pk).delete()[0]:
        name = "demand.removed" if isinstance(demand, Demand) else "flows.removed"
        record(actor, name, demand, demand.scope, before={"sha256": demand.sha256})
