from importlib import import_module

from django.apps import AppConfig


class CapFloorConfig(AppConfig):
    name = "targets.capfloor"
    label = "capfloor"

    def ready(self) -> None:
        import_module("targets.capfloor.jobs")
