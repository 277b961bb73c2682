from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.base import CommandParser

from upkeep.backup import restore_backup
from upkeep.management.base import UpkeepCommand


class Command(UpkeepCommand):
    help = "Loads a backup into a database that has no account yet, and verifies it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *_: Any, file: Path, **options: Any) -> None:
        restore_backup(file)
        self.stdout.write(f"Restored {file}.")
        call_command("verify", stdout=self.stdout)
