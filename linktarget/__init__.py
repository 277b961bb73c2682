"""Availability targets for HVDC interconnectors under Ofgem's cap and floor regime.

    import linktarget as lt

    result = lt.calc(lt.example("north-sea-link"))
    result.target_pct

`__all__` is the supported interface. Each name is imported when it is first used, so that a command
pays only for what it calls.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from linktarget.engine import __version__

if TYPE_CHECKING:
    from linktarget.calculations import Calculation, Tornado, calc, tornado
    from linktarget.comparisons import ComparisonResult, compare
    from linktarget.designs import example, export, load
    from linktarget.engine.design import Design
    from linktarget.engine.errors import InputError
    from linktarget.outturn_results import OutturnResult
    from linktarget.outturns import outturn
    from linktarget.reconciliations import ReconciliationResult, reconcile
    from linktarget.results import InputWarning, Result
    from linktarget.settlements import SettlementResult, settle
    from linktarget.simulations import SimulationResult, simulate
    from linktarget.study_results import StudyResult, study
    from linktarget.sweeps import sweep

__all__ = [
    "Calculation",
    "ComparisonResult",
    "Design",
    "InputError",
    "InputWarning",
    "OutturnResult",
    "ReconciliationResult",
    "Result",
    "SettlementResult",
    "SimulationResult",
    "StudyResult",
    "Tornado",
    "__version__",
    "calc",
    "compare",
    "example",
    "export",
    "load",
    "outturn",
    "reconcile",
    "settle",
    "simulate",
    "study",
    "sweep",
    "tornado",
]

_MODULES = {
    "Calculation": "calculations",
    "ComparisonResult": "comparisons",
    "Design": "engine.design",
    "InputError": "engine.errors",
    "InputWarning": "results",
    "OutturnResult": "outturn_results",
    "ReconciliationResult": "reconciliations",
    "Result": "results",
    "SettlementResult": "settlements",
    "SimulationResult": "simulations",
    "StudyResult": "study_results",
    "Tornado": "calculations",
    "calc": "calculations",
    "compare": "comparisons",
    "example": "designs",
    "export": "designs",
    "load": "designs",
    "settle": "settlements",
    "reconcile": "reconciliations",
    "simulate": "simulations",
    "outturn": "outturns",
    "study": "study_results",
    "sweep": "sweeps",
    "tornado": "calculations",
}

if not TYPE_CHECKING:  # A type checker that saw this would accept any misspelt name.

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'linktarget' has no attribute {name!r}")
        return getattr(import_module(f"linktarget.{_MODULES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
