from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from upkeep.backup import save_backup
from upkeep.management.base import UpkeepCommand


class Command(UpkeepCommand):
    help = "Writes everything, attachments included, to one zip file. The app may stay in use."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *_: Any, file: Path, **options: Any) -> None:
        self.stdout.write(f"Wrote {save_backup(file):,} rows to {file}.")
