from importlib import import_module

from django.apps import AppConfig


class TargetsConfig(AppConfig):
    name = "targets"

    def ready(self) -> None:
        import_module("targets.project_pages")
        import_module("targets.conversation")
        import_module("targets.leavers")
