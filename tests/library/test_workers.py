"""Long runs in several processes. A helper is forced by calling every run a long one."""

import doctest
import os
import signal
import subprocess
import sys
import time
from functools import partial
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import pytest

import linktarget as lt
from linktarget import workers
from linktarget.workers import run_all, with_progress
from tests.designs import ROOT


@pytest.fixture
def every_run_is_long(monkeypatch):
    monkeypatch.setattr(workers._Run, "_is_long", lambda run: True)


def until_a_helper_has_worked(flag, caller, work, chunk):
    """The caller waits in its first chunk, so that a helper surely gets some of the others."""
    if os.getpid() != caller:
        Path(flag).write_text(str(os.getpid()))
    deadline = time.monotonic() + 100
    while not Path(flag).exists() and time.monotonic() < deadline:
        time.sleep(0.01)
    return work(chunk)


@pytest.mark.parametrize(
    ("module", "run"),
    [
        (
            "simulations",
            partial(lt.simulate, lt.example("north-sea-link-operations"), lifetimes=320),
        ),
        ("comparisons", partial(lt.compare, [lt.example("ifa2")] * 2, revenue=9, lifetimes=320)),
        ("study_results", partial(lt.study, lt.example("maintenance-windows"))),
        ("study_results", partial(lt.study, lt.example("station-recovery"))),
    ],
)
def test_a_helper_process_gives_the_same_result(
    module, run, every_run_is_long, monkeypatch, tmp_path
):
    alone, flag = run(seed=1, workers=1), tmp_path / "flag"

    def shared(work, chunks, *rest, **options):
        waiting = partial(until_a_helper_has_worked, flag, os.getpid(), work)
        return run_all(waiting, [chunks[0], *chunks], *rest, **options)[1:]

    monkeypatch.setattr(import_module(f"linktarget.{module}"), "run_all", shared)
    assert run(seed=1, workers=2) == alone
    assert flag.exists()


def fails_on_three(chunk):
    if chunk == 3:
        raise lt.InputError("Three.")
    return chunk


def test_an_error_in_a_helper_is_raised_to_the_caller(every_run_is_long, tmp_path):
    work = partial(until_a_helper_has_worked, tmp_path / "flag", os.getpid(), fails_on_three)
    with pytest.raises(lt.InputError, match="Three"):
        run_all(work, list(range(6)), 2, iter)


def test_a_run_goes_on_where_no_helper_can_start(every_run_is_long, monkeypatch):
    monkeypatch.setattr(sys, "executable", "no-such-python")
    assert run_all(abs, [-1, -2, -3], 2, iter) == [1, 2, 3]


SCRIPT = """
import multiprocessing, os, sys
from functools import partial
from linktarget import workers
from tests.library.test_workers import until_a_helper_has_worked
print("imported", flush=True)
multiprocessing.set_start_method("spawn")
multiprocessing.current_process().daemon = True  # As in a Celery worker.
workers._Run._is_long = lambda run: True
work = partial(until_a_helper_has_worked, sys.argv[1], os.getpid(), __import__("time").sleep)
workers.run_all(work, [float(sys.argv[2])] * 4, 2, iter)
"""


def script(tmp_path, seconds):
    (path := tmp_path / "script.py").write_text(SCRIPT)
    command = [sys.executable, path, tmp_path / "flag", str(seconds)]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(command, env=os.environ | {"PYTHONPATH": str(ROOT)}, **options)


def test_a_script_with_no_main_guard_runs_once(tmp_path):
    assert script(tmp_path, 0).communicate(timeout=200) == ("imported\n", "")
    assert (tmp_path / "flag").exists()


@pytest.mark.skipif(os.name == "nt", reason="It sends a POSIX signal")
def test_ctrl_c_leaves_no_helper_behind(tmp_path):
    # A shell's background job ignores Ctrl-C, and so would what it starts.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    running, flag = script(tmp_path, 600), tmp_path / "flag"
    signal.signal(signal.SIGINT, before)
    while not (flag.exists() and flag.read_text()) and running.poll() is None:
        time.sleep(0.05)
    running.send_signal(signal.SIGINT)
    assert "KeyboardInterrupt" in running.communicate(timeout=60)[1]
    with pytest.raises(ProcessLookupError):
        os.kill(int(flag.read_text()), 0)


def test_a_long_run_shows_a_bar_in_jupyter_and_in_a_terminal(monkeypatch, capsys):
    assert list(with_progress("ab")) == ["a", "b"]
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(workers, "_WORTH_A_BAR_SECONDS", -1)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert list(with_progress("ab")) == ["a", "b"]
    assert "Working" in capsys.readouterr().err
    shown = []
    handle = SimpleNamespace(update=lambda bundle, raw: shown.append(bundle["text/plain"]))
    display = SimpleNamespace(display=lambda *_, **options: handle)
    ipython = SimpleNamespace(get_ipython=lambda: SimpleNamespace(kernel=1), display=display)
    monkeypatch.setitem(sys.modules, "IPython", ipython)
    assert list(with_progress("ab")) == ["a", "b"]
    assert shown == ["0 of 2", "1 of 2", ""]


def test_the_frame_of_years_has_the_years_that_were_counted():
    result = lt.simulate(lt.example("north-sea-link-operations"), lifetimes=100, seed=3)
    years = result.years_frame()
    assert years.shape == (100, 25)
    assert years.mean().tolist() == pytest.approx(result.mean_by_year_pct)
    assert 100 * (years < 80).to_numpy().mean() == pytest.approx(result.years_below_minimum_pct)
    with pytest.raises(lt.InputError, match="at most 200,000 lifetimes"):
        lt.SimulationResult(
            result.to_dict() | {"lifetimes": 200_001}, run=result._run
        ).years_frame()


@pytest.mark.parametrize("module", ["simulations", "comparisons", "settlements", "study_results"])
def test_the_docstrings_examples_run(module):
    failed, tried = doctest.testmod(import_module(f"linktarget.{module}"))
    assert (failed, tried > 3) == (0, True)
