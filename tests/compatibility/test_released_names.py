"""A program written against a release still runs, from a clone and from a wheel."""

import os
import subprocess
import sys
from pathlib import Path
from types import ModuleType
from zipfile import ZipFile

import pytest

from linktarget import moves
from tests.designs import EXAMPLES, ROOT

HERE = Path(__file__).parent


@pytest.fixture(scope="module", params=["clone", "wheel"])
def installed(request, tmp_path_factory):
    if request.param == "clone":
        return ROOT
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder)
    return folder


@pytest.fixture
def python(installed, tmp_path):
    """Runs Python in a user's folder, with the clone's own path left out if a wheel is meant."""
    libraries = [path for path in sys.path if "-packages" in path]
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join([str(installed), *libraries]),
        "LINKTARGET_DATA": str(tmp_path / "data"),
    }

    def run(*arguments):
        command = [sys.executable, "-S", *arguments]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


def test_every_released_name_takes_its_old_calls(python, installed, tmp_path):
    # Three that never held, to show that a fault would be seen.
    faulty = ["engine.gone:", "engine.errors:quote text", "engine.errors:suggest given"]
    released = (path.read_text().splitlines() for path in sorted(HERE.glob("v*/names.txt")))
    names = [*(name for each in released for name in each), *faulty]
    (tmp_path / "names.txt").write_text("\n".join(names))
    *faults, summary = python(HERE / "released_names.py", "names.txt").splitlines()
    assert [fault.split()[0] for fault in faults] == [name.split()[0] for name in faulty], faults
    assert summary == f"{len(names)} names checked in {installed}"


def test_an_old_path_gives_the_same_module(python, installed):
    script = """if True:
        import engine.design, linktarget.engine.design
        from formats.studies import kinds
        assert engine.design is linktarget.engine.design
        print(kinds.__name__)
    """
    assert python("-c", script) == "linktarget.formats.studies.kinds\n"
    assert (installed / "linktarget/py.typed").exists()


def test_the_library_and_the_command_work_beside_a_users_own_modules(python, tmp_path):
    for name in ("config", "engine"):
        (tmp_path / f"{name}.py").write_text("MINE = True")
    script = """if True:
        import linktarget as lt, formats.designs, config, engine
        assert config.MINE and engine.MINE
        print(lt.calc(lt.export(lt.example("north-sea-link"), "filing.xlsx")).target_pct)
    """
    assert python("-c", script) == "92.86\n"
    assert "92.86%" in python("-m", "cli", "calc", EXAMPLES / "north-sea-link.yaml")


def test_a_single_name_that_moved_is_found_in_its_old_module(monkeypatch):
    monkeypatch.setitem(sys.modules, "old", old := ModuleType("old"))
    monkeypatch.setitem(moves.NAMES, "old:Path", "pathlib")
    moves.keep_old_names("old")
    assert old.Path is Path
    assert not hasattr(old, "PurePath")
