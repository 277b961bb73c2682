import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest

_ATTACH_AND_FILE = """
from accounts.models import User
from projects.models import Project
from targets.attachments import attach_file
from targets.filing import submit
actor = User.objects.get(email="developer@example.test")
project = Project.objects.get(organisation=actor.organisation)
attach_file(actor=actor, project=project, name="a.pdf", content=b"%PDF-" + bytes(range(256)))
submit(actor=actor, project=project, revision_number=1, stage="final-project-assessment")
"""


def tables(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist() if name.endswith("l")}


def test_a_busy_sqlite_installation_moves_to_postgresql_and_back(installation, postgres, tmp_path):
    server = installation.serve("--demo")
    installation.sign_in_as_developer()
    installation.save_north_sea_link()
    installation.shell(_ATTACH_AND_FILE)
    backed_up = threading.Event()

    def keep_saving():
        while not backed_up.is_set():
            installation.save_north_sea_link()

    with ThreadPoolExecutor() as pool:
        saving = pool.submit(keep_saving)
        try:
            installation.run("linktarget manage backup first.zip")
        finally:
            backed_up.set()
        saving.result()
    assert "in use" in installation.run("linktarget manage restore first.zip", status=2)
    server.terminate()
    server.wait()

    installation.environment["DATABASE_URL"] = postgres[1]
    assert "All 3 submissions match" in installation.run("linktarget manage restore first.zip")
    installation.run("linktarget manage backup second.zip")
    assert tables(tmp_path / "second.zip") == tables(tmp_path / "first.zip")
    installation.serve()
    assert installation.ended(installation.save_north_sea_link()[1])["status"] == "finished"

    del installation.environment["DATABASE_URL"]
    assert "All 3" in installation.run("linktarget manage --data other restore second.zip")


@pytest.mark.parametrize("content", [b"", b"PK\x03\x04 cut short"])
def test_a_damaged_backup_is_refused(installation, tmp_path, content):
    (tmp_path / "backup.zip").write_bytes(content)
    assert "damaged" in installation.run("linktarget manage restore backup.zip", status=2)
