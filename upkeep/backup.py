"""A backup is a zip of each table's rows as JSON lines, so it moves between kinds of database.

It names the migrations that its rows fit. A later version rebuilds those tables, loads the rows
and then migrates them, so an old backup restores as surely as an old database upgrades.
"""

import base64
import json
import os
import tempfile
import zipfile
from contextlib import suppress
from datetime import date, time
from itertools import islice
from pathlib import Path
from typing import IO, TypedDict

from django.apps.registry import Apps
from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model
from django.utils import timezone

from accounts.models import AuditHead, User
from linktarget import engine
from linktarget.engine.errors import InputError
from upkeep.disk import sqlite_file
from web.db import snapshot

FORMAT = 1
_MANIFEST = "manifest.json"
# Django makes the first two again, and sessions are not worth the risk of keeping.
_LEFT_OUT = {"auth", "contenttypes", "sessions", "web"}
# Few, since one row may be a whole attachment.
_ROWS_AT_ONCE = 10
_TABLES_NAMED = 5
# What loading raises on a zip that is whole, but whose rows are not.
_MISFIT = (
    LookupError,
    ValueError,
    TypeError,
    AttributeError,
    ValidationError,
    IntegrityError,
    DataError,
)

Migrations = list[tuple[str, str]]


class Manifest(TypedDict):
    format: int
    version: str
    made_at: str
    migrations: Migrations
    # The columns of each model, in the order of its rows.
    tables: dict[str, list[str]]


def _models_at(migrations: Migrations) -> dict[str, type[Model]]:
    registry: Apps = MigrationExecutor(connection).loader.project_state(migrations).apps
    return {
        model._meta.label_lower: model
        for model in registry.get_models(include_auto_created=True)
        if model._meta.app_label not in _LEFT_OUT and not model._meta.proxy
        if model._meta.label_lower != "accounts.email"  # Or a restore would send them again.
    }


def _encode(value: object) -> str:
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return value.isoformat() if isinstance(value, date | time) else str(value)


def write_backup(file: IO[bytes]) -> int:
    """Returns the number of rows."""
    with snapshot(), zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        graph = MigrationExecutor(connection).loader.graph
        applied = sorted(key for key in MigrationRecorder(connection).applied_migrations())
        if not applied or any(key not in graph.nodes for key in applied):
            raise InputError("The database is empty, or a newer version made it. Check --data.")
        tables, row_count = {}, 0
        for label, model in _models_at(applied).items():
            tables[label] = columns = [field.attname for field in model._meta.concrete_fields]
            rows = model._base_manager.order_by("pk").values_list(*columns)
            with archive.open(f"{label}.jsonl", "w", force_zip64=True) as lines:
                for row in rows.iterator(chunk_size=_ROWS_AT_ONCE):
                    lines.write(json.dumps(row, default=_encode).encode() + b"\n")
                    row_count += 1
        manifest: Manifest = {
            "format": FORMAT,
            "version": engine.__version__,
            "made_at": timezone.now().isoformat(),
            "migrations": applied,
            "tables": tables,
        }
        archive.writestr(_MANIFEST, json.dumps(manifest, indent=2))
    return row_count


def save_backup(path: Path) -> int:
    """Write a backup at `path`, and return its number of rows. It replaces only another backup."""
    path, database = path.resolve(), sqlite_file()
    own = [f"{database}{suffix}" for suffix in ("", "-wal", "-shm", "-journal") if database]
    if str(path) in own or (path.exists() and not _is_backup(path)):
        what = "the installation's own" if str(path) in own else "there, and is not a backup"
        raise InputError(f"This is {what}, so it is left alone. Choose another name.", str(path))
    try:
        # The file is readable by this user alone, and appears only once it is whole.
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            with tempfile.NamedTemporaryFile(dir=folder, delete=False) as partial:
                row_count = write_backup(partial)
                partial.flush()
                os.fsync(partial.fileno())
            Path(partial.name).replace(path)
    except OSError as error:
        raise InputError(f"Cannot write the file ({error.strerror}).", str(path)) from None
    return row_count


def _is_backup(path: Path) -> bool:
    with suppress(Exception):  # Another kind of file fails in any of several ways.
        if path.is_file():
            with zipfile.ZipFile(path) as archive:
                return bool(
                    json.loads(archive.read(_MANIFEST)).keys() >= Manifest.__required_keys__
                )
    return False


def _read_manifest(path: Path) -> Manifest:
    try:
        with zipfile.ZipFile(path) as archive:
            manifest: Manifest = json.loads(archive.read(_MANIFEST))
            is_whole = archive.testzip() is None
            is_whole &= manifest.keys() >= Manifest.__required_keys__ and manifest["format"] > 0
            manifest["migrations"] = [(app, name) for app, name in manifest["migrations"]]
    except OSError as error:
        raise InputError(f"Cannot read the file ({error.strerror}).", str(path)) from None
    except Exception:  # Damage shows as any of several errors, from zip, zlib or JSON.
        is_whole = False
    if not is_whole:
        raise InputError("This is not a linktarget backup, or it is damaged.", str(path))
    known = MigrationExecutor(connection).loader.graph.nodes
    if manifest["format"] > FORMAT or any(key not in known for key in manifest["migrations"]):
        message = f"linktarget {manifest['version']} made this backup. Upgrade, then restore it."
        raise InputError(message, str(path))
    return manifest


def _tables_to_replace() -> set[str]:
    """None, or those of an installation that nobody has used. Any other database is refused."""
    present = set(connection.introspection.table_names())
    if not present:
        return present
    ours = {
        *connection.introspection.django_table_names(),
        MigrationRecorder.Migration._meta.db_table,
        str(settings.CACHES["default"]["LOCATION"]),
    }
    foreign = present - ours
    # Another Django site has some of the same tables, but not the chain or the same migrations.
    if not foreign and (AuditHead._meta.db_table not in present or _has_unknown_migrations()):
        foreign = present
    if foreign:
        names = ", ".join(sorted(foreign)[:_TABLES_NAMED])
        more = ", and more" if len(foreign) > _TABLES_NAMED else ""
        raise InputError(
            f"This database holds another program's tables ({names}{more}). Nothing has been "
            "changed. Restore into a new, empty database or data folder."
        )
    if User.objects.exists():
        raise InputError("This database is in use. Restore into a new database or data folder.")
    return present


def _has_unknown_migrations() -> bool:
    loader = MigrationExecutor(connection).loader
    return not loader.applied_migrations.keys() <= loader.disk_migrations.keys()


def _drop_tables(tables: set[str]) -> None:
    with connection.schema_editor() as editor:
        for table in tables:
            editor.execute(editor.sql_delete_table % {"table": editor.quote_name(table)})


def _load_table(model: type[Model], columns: list[str], lines: IO[bytes]) -> None:
    by_name = {field.attname: field for field in model._meta.concrete_fields}
    fields, quote = [by_name[name] for name in columns], connection.ops.quote_name
    names = ", ".join(quote(str(field.column)) for field in fields)
    places = ", ".join(["%s"] * len(fields))
    rows = (
        [
            field.get_db_prep_save(field.to_python(value), connection)
            for field, value in zip(fields, json.loads(line), strict=True)
        ]
        for line in lines
    )
    with connection.cursor() as cursor:
        while batch := list(islice(rows, _ROWS_AT_ONCE)):
            insert = f"INSERT INTO {quote(model._meta.db_table)} ({names}) VALUES ({places})"
            cursor.executemany(insert, batch)


def restore_backup(path: Path) -> None:
    """Only into a database that is empty, or ours and unused, so that it destroys nobody's work."""
    manifest = _read_manifest(path)
    _drop_tables(_tables_to_replace())
    try:
        executor = MigrationExecutor(connection)
        earlier = {
            parent.key
            for key in manifest["migrations"]
            for parent in executor.loader.graph.node_map[key].parents
            if parent.key[0] == key[0]
        }
        executor.migrate([key for key in manifest["migrations"] if key not in earlier])
        models = _models_at(manifest["migrations"])
        with transaction.atomic(), zipfile.ZipFile(path) as archive, connection.cursor() as cursor:
            for label, columns in manifest["tables"].items():
                with archive.open(f"{label}.jsonl") as lines:
                    _load_table(models[label], columns, lines)
            for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
                cursor.execute(statement)
    except _MISFIT as error:
        message = f"The backup is damaged ({type(error).__name__}), so none of it was loaded."
        raise InputError(f"{message} Restore another one.", str(path)) from None
    finally:
        call_command("migrate", verbosity=0, skip_checks=True)
