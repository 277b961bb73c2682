"""What the commands that look after an installation share."""

from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import Error

from linktarget.engine.errors import InputError
from upkeep.disk import FULL_DISK, is_disk_full


class UpkeepCommand(BaseCommand):
    """Ends with a message and status 2, and no traceback, on a bad file or database."""

    requires_system_checks = ()

    def execute(self, *arguments: Any, **options: Any) -> str | None:
        try:
            return super().execute(*arguments, **options)
        except InputError as error:
            raise CommandError(error, returncode=2) from None
        except Error as error:
            reason = str(error).partition("\n")[0]
            message = (
                f"The database cannot be used ({reason}). Check --data or DATABASE_URL. If it is "
                "damaged, keep it as it is, and restore a backup into a new one."
            )
            raise CommandError(
                FULL_DISK if is_disk_full(error) else message, returncode=2
            ) from None
