from importlib import import_module
from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate


def _tell_owners(**signal: Any) -> None:
    # Imported here, so that only a migration pays for loading the ledger.
    from capfloor.outturn.rule_changes import tell_owners

    tell_owners(**signal)


class CapFloorConfig(AppConfig):
    name = "capfloor"
    label = "capfloor"

    def ready(self) -> None:
        from capfloor.periods.lookup import periods_waiting_for
        from capfloor.terms.calendar import next_period_start
        from capfloor.terms.lookup import regime_cap
        from targets.cases.actions import CAP_SOURCES
        from targets.terms import use_calendar
        from targets.waiting import WAITING_SOURCES

        import_module("capfloor.years.jobs")
        import_module("capfloor.logs.jobs")
        import_module("capfloor.periods.workbook_jobs")
        use_calendar(next_period_start)
        WAITING_SOURCES.append(periods_waiting_for)
        CAP_SOURCES.append(regime_cap)
        post_migrate.connect(_tell_owners, sender=self)
