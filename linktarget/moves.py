"""The old paths of modules that have moved. Each still gives the same module object.

Nothing in the product imports by an old path. A top-level package that had one calls
`keep_old_paths`, so a user's own `engine` or `config` is never taken over. A module that has lost
a single name calls `keep_old_names`.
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
}

# "module:name": the module that has the name now.
NAMES: dict[str, str] = {
    "projects.forms:EstimateForm": "projects.outline_forms",
    "capfloor.presenting:incentive_context": "capfloor.incentive_table",
    "linktarget.engine.outturn.records:select_records": "linktarget.engine.outturn.selection",
    "linktarget.formats.outturn_report:write_outturn_workbook": (
        "linktarget.formats.outturn_workbook"
    ),
    "capfloor.actions.logs:add_demand": "capfloor.actions.demand",
    "capfloor.actions.logs:remove_demand": "capfloor.actions.demand",
    "capfloor.lookup:Ledger": "capfloor.ledger",
    "capfloor.lookup:select_from": "capfloor.ledger",
}


def new_path(old_path: str) -> str | None:
    """Where the module is now, or None if it has not moved."""
    moved = [old for old in MOVES if f"{old_path}.".startswith(f"{old}.")]
    if not moved:
        return None
    nearest = max(moved, key=len)
    return MOVES[nearest] + old_path.removeprefix(nearest)


class _OldPaths(MetaPathFinder, Loader):
    def __init__(self, package: str) -> None:
        self.package = package

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        path = new_path(name) if name.startswith(f"{self.package}.") else None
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
