"""The old paths of modules that have moved. Each still gives the same module object.

Nothing in the product imports by an old path. A top-level package that had one calls
`keep_old_paths`, so a user's own `engine` or `config` is never taken over. A module that has kept
its path and lost a name calls `keep_old_names`.
"""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

# Old path: new path. A package takes its modules with it.
MOVES = {
    "engine": "linktarget.engine",
    "formats": "linktarget.formats",
    "linktarget.formats.studies.report": "linktarget.formats.report",
    "formats.studies.report": "linktarget.formats.report",
    "targets.capfloor": "capfloor",
    "targets.management": "upkeep.management",
    "config.management": "upkeep.management",
    "config.backup": "upkeep.backup",
    "config.demo_data": "upkeep.demo_data",
    "capfloor.access": "capfloor.terms.access",
    "capfloor.account": "capfloor.outturn.account",
    "capfloor.actions.demand": "capfloor.logs.demand_actions",
    "capfloor.actions.incentive": "capfloor.years.actions",
    "capfloor.actions.logs": "capfloor.logs.actions",
    "capfloor.actions.outages": "capfloor.outturn.actions",
    "capfloor.actions.periods": "capfloor.periods.actions",
    "capfloor.actions.workbooks": "capfloor.periods.workbook_actions",
    "capfloor.api": "capfloor.years.api",
    "capfloor.calendar": "capfloor.terms.calendar",
    "capfloor.changes": "capfloor.outturn.changes",
    "capfloor.charts": "linktarget.formats.charts",
    "capfloor.filed": "capfloor.periods.filed",
    "capfloor.format_1": "capfloor.periods.format_1",
    "capfloor.forms": "capfloor.logs.forms",
    "capfloor.incentive_table": "capfloor.terms.incentive_table",
    "capfloor.jobs": "capfloor.years.jobs",
    "capfloor.ledger": "capfloor.outturn.ledger",
    "capfloor.lookup": "capfloor.terms.lookup",
    "capfloor.outturn_api.answers": "capfloor.outturn.api_answers",
    "capfloor.outturn_api.logs": "capfloor.logs.api",
    "capfloor.outturn_api.outturn": "capfloor.outturn.api",
    "capfloor.outturn_api.periods": "capfloor.periods.api",
    "capfloor.outturn_api.requests": "capfloor.outturn.api_requests",
    "capfloor.outturn_jobs": "capfloor.periods.workbook_jobs",
    "capfloor.presenting": "capfloor.outturn.presenting",
    "capfloor.rule_changes": "capfloor.outturn.rule_changes",
    "capfloor.simulation_runs": "capfloor.years.lookup",
    "capfloor.statement": "capfloor.outturn.statement",
    "capfloor.views.incentive": "capfloor.years.views",
    "capfloor.views.logs": "capfloor.logs.views",
    "capfloor.views.outturn": "capfloor.outturn.views",
    "capfloor.views.periods": "capfloor.periods.views",
    "capfloor.views.workbooks": "capfloor.periods.workbook_views",
    "capfloor.windows": "capfloor.outturn.windows",
    "capfloor.workbooks": "capfloor.outturn.workbooks",
}

# Packages whose modules have all gone to different places. Each imports as an empty package.
EMPTIED = {"capfloor.actions", "capfloor.outturn_api", "capfloor.views"}

# "module:name": the module that has the name now.
NAMES: dict[str, str] = {
    "capfloor.years.actions:set_terms": "capfloor.terms.actions",
    "capfloor.logs.actions:add_demand": "capfloor.logs.demand_actions",
    "capfloor.logs.actions:remove_demand": "capfloor.logs.demand_actions",
    "capfloor.logs.forms:ZoneField": "capfloor.terms.forms",
    "capfloor.logs.forms:DayField": "capfloor.terms.forms",
    "capfloor.logs.forms:MoneyForm": "capfloor.terms.forms",
    "capfloor.logs.forms:CalendarForm": "capfloor.terms.forms",
    "capfloor.logs.forms:SimulationForm": "capfloor.years.forms",
    "capfloor.logs.forms:PeriodForm": "capfloor.outturn.forms",
    "capfloor.logs.forms:MarkForm": "capfloor.outturn.forms",
    "capfloor.logs.forms:ClaimForm": "capfloor.outturn.forms",
    "capfloor.logs.forms:ReasonForm": "capfloor.periods.forms",
    "capfloor.terms.lookup:filed_periods": "capfloor.periods.lookup",
    "capfloor.terms.lookup:get_filed_period": "capfloor.periods.lookup",
    "capfloor.terms.lookup:standing_periods": "capfloor.periods.lookup",
    "capfloor.terms.lookup:select_from": "capfloor.outturn.ledger",
    "capfloor.terms.lookup:Ledger": "capfloor.outturn.ledger",
    "capfloor.outturn.presenting:incentive_context": "capfloor.terms.incentive_table",
    "capfloor.outturn.statement:Money": "capfloor.terms.money",
    "capfloor.years.views:incentive": "capfloor.terms.views",
    "targets.forms:ApproveForm": "targets.decision_forms",
    "targets.forms:RejectForm": "targets.decision_forms",
    "targets.views.review:decide": "targets.views.deciding",
    "projects.forms:EstimateForm": "projects.outline_forms",
    "linktarget.engine.outturn.records:select_records": "linktarget.engine.outturn.selection",
    "linktarget.formats.outturn_report:write_outturn_workbook": (
        "linktarget.formats.outturn_workbook"
    ),
}


def new_path(old_path: str) -> str | None:
    """Where the module is now, or None if it has not moved."""
    moved = [old for old in MOVES if f"{old_path}.".startswith(f"{old}.")]
    if not moved:
        return None
    nearest = max(moved, key=len)
    path = MOVES[nearest] + old_path.removeprefix(nearest)
    return new_path(path) or path


class _OldPaths(MetaPathFinder, Loader):
    def __init__(self, package: str) -> None:
        self.package = package

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        if not name.startswith(f"{self.package}."):
            return None
        if name in EMPTIED:
            return ModuleSpec(name, self, is_package=True)
        path = new_path(name)
        if path is None:
            return None
        try:
            import_module(path)
        except ModuleNotFoundError as error:
            if error.name != path:
                raise
            return None
        return ModuleSpec(name, self)

    def exec_module(self, module: ModuleType) -> None:
        # Python hands the importer whatever stands in sys.modules once this returns.
        _stand_in(module.__name__)


def _stand_in(old_path: str) -> None:
    if path := new_path(old_path):
        sys.modules[old_path] = import_module(path)
        if any(name.startswith(f"{path}:") for name in NAMES):
            keep_old_names(path)


def keep_old_paths(package: str) -> None:
    """Makes the old paths at and under a top-level package importable."""
    sys.meta_path.insert(0, _OldPaths(package))
    _stand_in(package)


def keep_old_names(module: str) -> None:
    """Makes the names that have left a module importable from it, with no import until then."""

    def find(name: str) -> object:
        if home := NAMES.get(f"{module}:{name}"):
            return getattr(import_module(home), name)
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    vars(sys.modules[module])["__getattr__"] = find
