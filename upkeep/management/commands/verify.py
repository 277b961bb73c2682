from collections.abc import Iterator
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor

from accounts.audit import chain_faults
from accounts.models import AuditEvent, AuditHead
from accounts.verification import Effort, all_checks
from upkeep.management.base import UpkeepCommand
from web.db import snapshot


def _require_current_tables() -> None:
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        message = (
            "The database is empty, or an older version made it. "
            "Check --data, or run `linktarget manage migrate` first."
        )
        raise CommandError(message, returncode=2)


def _require_whole_file() -> None:
    """The checks that follow would miss damage in a table that they do not read."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            (verdict,) = cursor.execute("PRAGMA quick_check(1)").fetchone()
        if verdict != "ok":
            raise DatabaseError("its file is damaged")


def _receipt_faults(hashes: list[str]) -> Iterator[str]:
    for expected in hashes:
        if not AuditEvent.objects.filter(hash=expected).exists():
            yield (
                f"The audit chain has no event with the hash {expected}. Check that this is the "
                "receipt's whole chain hash, and not its record's hash. If it is, history has "
                "been rewritten, or this database is older than the receipt."
            )


class Command(UpkeepCommand):
    help = "Checks the audit chain, and holds every record that a decision rests on against it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--expect",
            action="append",
            metavar="HASH",
            help="a receipt's chain hash, which the chain must still hold; may be repeated",
        )

    def handle(self, *_: Any, expect: list[str] | str | None = None, **options: Any) -> None:
        _require_whole_file()
        _require_current_tables()
        given = [expect] if isinstance(expect, str) else expect or []
        # A hash that is copied from a printed receipt may come in pieces.
        hashes = ["".join(text.split()).lower() for text in given]
        effort = Effort()
        checks = [check(effort) for check in all_checks()]
        with snapshot():
            faults = [*chain_faults(), *_receipt_faults(hashes)]
            faults += [str(fault) for check in checks for fault in check.run()]
            head = AuditHead.objects.first() or AuditHead()
            lines = [f"The audit chain is whole: {head.sequence} events, ending {head.hash}."]
            for event in AuditEvent.objects.filter(hash__in=hashes).only("at", "hash"):
                when = f"{event.at:%Y-%m-%d %H:%M:%S %Z}"
                lines.append(f"It holds {event.hash}: event {event.sequence}, of {when}.")
            for check in checks:
                lines.append(f"All {check.rows().count()} {check.plural} match the audit trail.")
        effort.remember()
        if faults:
            raise CommandError("\n".join(["Verification failed.", *faults]))
        self.stdout.write("\n".join([*lines, "The bundled datasets match their files."]))
