"""Tells a project's owner what today's rules change or ask in the unfiled years of older logs."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any
from uuid import uuid4

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.urls import reverse

from accounts.audit import action, record
from accounts.models import Role
from accounts.notifications import notify, people_with
from capfloor.logs.models import OutageLog
from capfloor.outturn.actions import keep_annotations
from capfloor.outturn.ledger import Ledger
from capfloor.outturn.statement import Result
from capfloor.periods.lookup import standing_periods
from capfloor.terms.models import Terms
from linktarget.engine.errors import InputError
from linktarget.engine.outturn.coverage import Standing
from linktarget.engine.outturn.periods import Period
from linktarget.engine.outturn.records import LogKind, Record, describe
from projects.models import Project

_NOT_PRICED = {
    Standing.NOT_COVERED: "The logs do not cover it.",
    Standing.UNDER_WAY: "It has not ended.",
    Standing.NOT_BEGUN: "It has not begun.",
}
_READ_AGAIN = (
    "{} was stored without its messages' normal capacities and times of sending, which tell poles "
    "apart and order the messages. Add the same file again to have it read in full."
)


def tell_owners(**_: Any) -> None:
    """Runs after each migration, and does its work once for each project."""
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return
    told = Terms.objects.filter(rule_changes__isnull=False).values("project")
    format_1 = OutageLog.objects.filter(format=1).exclude(project__in=told).values("project")
    restated = set(Project.objects.filter(pk__in=format_1))
    unchecked = OutageLog.objects.filter(plan=None, reading_id="").values("project")
    for project in sorted(
        {*restated, *Project.objects.filter(pk__in=unchecked)}, key=lambda p: p.pk
    ):
        _tell(project, is_format_1=project in restated)


@action
def _tell(project: Project, *, is_format_1: bool) -> None:
    ledger, changes, asked = Ledger(project), [], []
    with suppress(InputError):  # A project with no usable design had no figures before, either.
        if is_format_1:
            counted_before = _counted_in_format_1(ledger.logs)
            keep_annotations(ledger, counted_before)
            changes = list(_changes(Ledger(project), counted_before))
        years = ledger.outages_in(ledger.logged_years()).provisional
        asked = [str(year) for year in years if not standing_periods(project, year).exists()]
    OutageLog.objects.filter(project=project, reading_id="").update(reading_id=uuid4().hex)
    if is_format_1:
        old = [log for log in ledger.logs if log.format == 1 and log.kind == LogKind.REMIT]
        ledger.terms.rule_changes = [*changes, *(_READ_AGAIN.format(log.name) for log in old)]
        ledger.terms.save()
    said = []
    if changes:
        record(None, "outturn.restated", project, project.scope, after={"changes": changes})
        said = [f"New rules for outage logs change the outturn of {project.name}. {changes[0]}"]
        said += [f"Its page has {len(changes) - 1} more."] * (len(changes) > 1)
    if asked:
        said.append(
            f"New checks of the logs of {project.name} raise a question on {', '.join(asked)}."
        )
    if said:
        owners = people_with(Role.DEVELOPER, project.organisation)
        notify(owners, " ".join(said), reverse("capfloor:outturn", args=[project.pk]))


def _counted_in_format_1(logs: Sequence[OutageLog]) -> list[Record]:
    """The highest revision of each id, whatever its asset or times, and one of any equals."""
    records = [each for log in logs for each in log.decoded_records]
    assets = {asset for log in logs for asset in log.assets}
    highest: dict[tuple[LogKind, str], int] = {}
    for each in filter(lambda each: each.reference, records):
        name = each.kind, each.reference
        highest[name] = max(each.revision, highest.get(name, 0))
    counted: dict[object, Record] = {}
    for each in records:
        is_ours = not (assets and each.assets) or not assets.isdisjoint(each.assets)
        is_highest = each.revision >= highest.get((each.kind, each.reference), 0)
        if is_ours and is_highest and not each.withdrawn:
            counted.setdefault(each[:3], each)
    return list(counted.values())


def _changes(ledger: Ledger, counted_before: list[Record]) -> Iterator[str]:
    for year, now in ledger.by_year(ledger.statement(_years_of_both(ledger, counted_before))):
        if standing_periods(ledger.project, year).exists():
            continue
        then = [each for each in counted_before if each.meets(year.start, year.end)]
        before, after = replace(now, records=then, coverage=None).result(year), now.result(year)
        if not (before.outturn and after.outturn):
            continue
        was_pct, is_pct = (
            each.outturn.energy_availability_pct for each in (before, after) if each.outturn
        )
        own = [each for each in now.records if each.meets(year.start, year.end)]
        if abs(was_pct - is_pct) > 1e-9:
            change = f"{year} was {was_pct:.2f}% and is now {is_pct:.2f}%{_price(after)}"
            yield f"{change} {_why(then, own)}".strip()
        elif after.standing is not Standing.COVERED:
            yield f"{year} is still {is_pct:.2f}%{_price(after)}"


def _years_of_both(ledger: Ledger, counted_before: list[Record]) -> Period:
    """An outage that had no end used to reach every year since."""
    now = ledger.logged_years()
    if all(each.end is not None for each in counted_before):
        return now
    return replace(now, end=max(now.end, ledger.reporting_year(ledger.yesterday).end))


def _price(result: Result) -> str:
    if result.outturn is None or result.outturn.cap_adjustment_pct is None:
        return f", and is no longer priced. {_NOT_PRICED[result.standing]}"
    return f", which moves the cap by {result.outturn.cap_adjustment_pct:+z.2f}%."


def _why(before: list[Record], after: list[Record]) -> str:
    then, now = ({each[:3] for each in records} for records in (before, after))
    found = {
        "now counted, since a record of another asset or outage no longer replaces it": [
            each for each in after if each[:3] not in then
        ],
        "no longer counted, since a later word ends, cancels or replaces it": [
            each for each in before if each[:3] not in now
        ],
        "of a pole, circuit or cable, whose losses now add up": [e for e in after if e.part],
    }
    return " ".join(describe(some, what) for what, some in found.items() if some)
