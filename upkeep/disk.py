"""Tells a full disk from the database's other faults."""

import tempfile
from pathlib import Path

from django.db import connection

FULL_DISK = "The database's disk is full. Nothing was half saved. Ask whoever runs it to make room."
# More than any one ordinary save needs.
_PROBE_BYTES = 256 * 1024
_POSTGRESQL_DISK_FULL = "53100"


def sqlite_file() -> Path | None:
    is_sqlite = connection.vendor == "sqlite"
    return Path(connection.settings_dict["NAME"]).resolve() if is_sqlite else None


def has_room() -> bool:
    """Return whether SQLite's folder takes a write. Free space alone would miss a quota."""
    if (file := sqlite_file()) is None:
        return True
    try:
        with tempfile.TemporaryFile(dir=file.parent) as probe:
            probe.write(bytes(_PROBE_BYTES))
    except OSError as error:
        return isinstance(error, FileNotFoundError | PermissionError)
    return True


def is_disk_full(error: BaseException | None) -> bool:
    cause = getattr(error, "__cause__", None)
    is_named = getattr(cause, "sqlite_errorname", "") == "SQLITE_FULL"
    return is_named or getattr(cause, "sqlstate", "") == _POSTGRESQL_DISK_FULL or not has_room()
