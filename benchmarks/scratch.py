"""A throwaway installation, for the benchmarks that need the web app."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import django
from django.core.management import call_command
from django.test import Client

if TYPE_CHECKING:
    from accounts.models import User


@contextmanager
def installation(**variables: str) -> Iterator[None]:
    """Django, started and migrated. It uses SQLite and threads unless `variables` say otherwise."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for name in ("DATABASE_URL", "REDIS_URL", "LINKTARGET_URL"):
            os.environ.pop(name, None)
        os.environ.update(variables, DJANGO_SETTINGS_MODULE="config.settings")
        os.environ["LINKTARGET_DATA"] = folder
        django.setup()
        call_command("migrate", verbosity=0)
        yield


def person(name: str, role: str) -> "User":
    """Each in an organisation of their own."""
    from accounts.actions import create_organisation, create_user

    kind = "developer" if role == "developer" else "regulator"
    organisation = create_organisation(actor=None, name=name, kind=kind)
    email = f"{name}@benchmark.invalid"
    return create_user(organisation=organisation, email=email, name=name, roles=[role])


def signed_in(user: "User") -> Client:
    client = Client(headers={"Host": "localhost"})
    client.force_login(user)
    return client
