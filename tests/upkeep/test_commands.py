"""One step off the straight path, the commands lose nothing and say what is wrong."""

import json
import sqlite3
import zipfile
from contextlib import closing

import pytest
from django.db import connection

from tests.deployment.installation import NSL
from tests.designs import EXAMPLES
from tests.people import api_client_of, client_of

MANAGE = "linktarget manage"


@pytest.fixture
def database(installation):
    installation.make_tables()
    installation.run(f"{MANAGE} createsuperuser --no-input --email a@example.test --name A")
    return installation.folder / "data" / "linktarget.sqlite3"


def refusal(installation, command):
    said = installation.run(command, status=2)
    assert "Traceback" not in said
    return said


def test_only_a_backup_is_replaced_and_no_demo_joins_a_real_installation(installation, database):
    (notes := installation.folder / "notes.txt").write_text("Mine")
    before = database.read_bytes()
    for path in (database, f"{database}-journal", notes, *database.parent.glob("secret*")):
        assert "left alone" in refusal(installation, f"{MANAGE} backup {path}")
    assert (notes.read_text(), database.read_bytes()) == ("Mine", before)
    for _ in range(2):
        assert "Wrote" in installation.run(f"{MANAGE} backup nightly.zip")
    assert "real installation" in refusal(installation, "linktarget serve --demo --port 0")
    with closing(sqlite3.connect(database)) as stored:
        assert stored.execute("SELECT COUNT(*) FROM accounts_user").fetchone() == (1,)


def test_a_damaged_backup_or_database_gives_a_message(installation, database):
    installation.run(f"{MANAGE} backup good.zip")
    good = (installation.folder / "good.zip").read_bytes()
    with zipfile.ZipFile(installation.folder / "good.zip") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    no_tables = json.dumps({"format": 1, "migrations": []})
    for changes in ({"accounts.user.jsonl": "[1, 2"}, {"manifest.json": no_tables}):
        with zipfile.ZipFile(installation.folder / "bad.zip", "w") as archive:
            for name, content in (parts | changes).items():
                archive.writestr(name, content)
        assert "damaged" in refusal(installation, f"{MANAGE} --data new restore bad.zip")
    assert "chain is whole" in installation.run(f"{MANAGE} --data new restore good.zip")

    whole = database.read_bytes()
    middle = len(whole) // 8192 * 4096
    for content in (whole[:middle] + b"x" * 8192 + whole[middle + 8192 :], b"Not a database" * 99):
        database.write_bytes(content)
        assert "cannot be used" in refusal(installation, f"{MANAGE} verify")
    for command in ("restore good.zip", "backup good.zip"):
        assert "cannot be used" in refusal(installation, f"{MANAGE} {command}")
    assert (installation.folder / "good.zip").read_bytes() == good


def test_a_full_disk_is_named(people, committing_db):
    resource = pytest.importorskip("resource")
    if connection.vendor != "sqlite":
        pytest.skip("Only SQLite's disk is this machine's")
    script, browser = api_client_of(people.developer), client_of(people.developer)
    script.raise_request_exception = browser.raise_request_exception = False
    design = NSL | {"items": [NSL["items"][0] | {"justification": "x" * 4000}] * 100}
    with connection.cursor() as cursor:
        cursor.execute("VACUUM")
        cursor.execute("PRAGMA max_page_count = 1")  # Which holds it at its present size.
        answer = script.post("/api/v1/projects", {"design": design}, "application/json")
        cursor.execute("PRAGMA max_page_count = 1000000")
    assert (answer.status_code, "disk is full" in answer.text) == (503, True)

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    assert browser.get("/health/").status_code == 200
    resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, limits[1]))
    try:
        health = browser.get("/health/")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (health.status_code, health.json()["database"]) == (503, "disk full")


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_every_sign_survives_a_console(installation, encoding):
    installation.environment["PYTHONIOENCODING"] = encoding
    script = "from cli.console import *; spell_out_missing_signs(); print('−1.39 ±2 × €5 km² → ∞')"
    design = EXAMPLES / "north-sea-link.yaml"
    installation.run(f'python -c "{script}" > said; linktarget calc {design} >> said')
    said = (installation.folder / "said").read_text(encoding)
    assert said.startswith("-1.39")
    assert "?" not in said
