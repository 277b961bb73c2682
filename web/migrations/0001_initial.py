from typing import Any

from django.core.management import call_command
from django.db import migrations


def create_cache_table(_: Any, schema_editor: Any) -> None:
    call_command("createcachetable", database=schema_editor.connection.alias, verbosity=0)


class Migration(migrations.Migration):
    """Sign-in attempts are counted in the database, so that every process sees one count."""

    operations = [migrations.RunPython(create_cache_table, migrations.RunPython.noop)]
