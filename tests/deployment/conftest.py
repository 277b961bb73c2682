import os
import secrets
from urllib.parse import urlsplit

import psycopg
import pytest

from tests.deployment.installation import SERVICES, Compose
from tests.needs import missing, program


@pytest.fixture
def postgres():
    """A connection to the server, and the address of a new empty database on it."""
    url = os.environ.get("LINKTARGET_TEST_POSTGRES", "postgres://postgres@127.0.0.1:5432/postgres")
    try:
        server = psycopg.connect(url, autocommit=True, connect_timeout=10)
    except psycopg.OperationalError:
        missing("PostgreSQL cannot be reached. Set LINKTARGET_TEST_POSTGRES")
    name = f"test_linktarget_{secrets.token_hex(6)}"
    with server:
        server.execute(f"CREATE DATABASE {name}")
        yield server, urlsplit(url)._replace(path=f"/{name}").geturl()
        server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def compose(tmp_path, postgres):
    """Migrated, with the web service up and a developer signed in. No broker or worker yet."""
    program("redis-server")
    compose = Compose(tmp_path, postgres[1])
    try:
        compose.run(SERVICES["migrate"]["command"])
        compose.up("web")
        compose.sign_in_as_developer()
        compose.wait_for_health(database="ok")
        yield compose
    finally:
        compose.stop()


@pytest.fixture
def database(postgres):
    with psycopg.connect(postgres[1], autocommit=True) as connection:
        yield connection
