"""Shares the chunks of a long calculation among the computer's cores, and shows its progress.

The caller's own thread takes chunks from the start. Each further core gets a helper process once
the run proves long enough to repay its start. A helper is a new interpreter that is sent its work
through a pipe, so it never imports the user's script, and needs no `multiprocessing`, which a
Celery worker may not use. It ends when its pipe closes. Whatever it fails to do is done here.
"""

import os
import pickle
import subprocess
import sys
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from threading import Event, Lock, Thread
from typing import Annotated, Any, Generic, TypeVar

from pydantic import Field

from linktarget.engine.errors import InputError, Problem
from linktarget.engine.schema import Schema, in_unit
from linktarget.formats.document import plain_data

_Chunk = TypeVar("_Chunk")
_Done = TypeVar("_Done")

# Each holds a block of faults, so more would take too much memory.
_MOST_USUAL_WORKERS = 4
# A helper takes about half a second to start, so a run must have more than that left.
_WORTH_A_HELPER_SECONDS = 1.0
_ENOUGH_TO_JUDGE_SECONDS = 0.1
_POLL_SECONDS = 0.02
_WORTH_A_BAR_SECONDS = 0.5
_HELPER = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from linktarget.workers import serve; serve()"
)


class _Workers(Schema):
    workers: Annotated[int, Field(ge=1, le=1000), in_unit()] | None = None


def run_all(
    work: Callable[[_Chunk], _Done],
    chunks: list[_Chunk],
    workers: int | None,
    track: Callable[[list[_Chunk]], Iterable[_Chunk]],
    *,
    threads_help: bool = False,
) -> list[_Done]:
    """Return each chunk's result, in order. `track` wraps the chunks to show progress.

    With `threads_help`, as where NumPy does the work, threads share a run that is too short for
    processes.
    """
    try:
        workers = _Workers.read(plain_data({"workers": workers})).workers
    except InputError as error:
        raise InputError(Problem(error.problems[0].message, place="--workers")) from None
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    count = min(workers or min(cores or 1, _MOST_USUAL_WORKERS), len(chunks))
    run = _Run(work, chunks, threads_help)
    with run.assisted(count - 1):
        return [run.result_of(index) for index, _ in enumerate(track(chunks))]


class _Run(Generic[_Chunk, _Done]):
    def __init__(
        self, work: Callable[[_Chunk], _Done], chunks: list[_Chunk], threads_help: bool
    ) -> None:
        self._work, self._chunks, self._threads_help = work, chunks, threads_help
        self._waiting, self._started = deque(range(len(chunks))), time.monotonic()
        self._done: dict[int, _Done] = {}
        self._helpers: list[subprocess.Popen[bytes]] = []
        self._news, self._ended, self._starting = Event(), Event(), Lock()

    def result_of(self, index: int) -> _Done:
        while index not in self._done:
            if not self._take(self._work):
                self._news.wait(_POLL_SECONDS)
                self._news.clear()
        return self._done[index]

    @contextmanager
    def assisted(self, cores: int) -> Iterator[None]:
        """Use so many more cores, and leave no thread or process behind, even after Ctrl-C."""
        threads = [Thread(target=self._assist, daemon=True) for _ in range(cores)]
        try:
            for thread in threads:
                thread.start()
            yield
        finally:
            with self._starting:
                self._ended.set()
            for helper in self._helpers:
                helper.kill()
            for thread in filter(Thread.is_alive, threads):
                thread.join()

    def _take(self, work: Callable[[_Chunk], _Done]) -> bool:
        """Do the next chunk, if there is one. One that fails goes back."""
        try:
            index = self._waiting.popleft()
        except IndexError:
            return False
        try:
            self._done[index] = work(self._chunks[index])
        except BaseException:
            self._waiting.appendleft(index)
            raise
        finally:
            self._news.set()
        return True

    def _is_long(self) -> bool:
        elapsed, left = time.monotonic() - self._started, len(self._waiting)
        taken = max(len(self._chunks) - left, 1)
        return (
            elapsed > _ENOUGH_TO_JUDGE_SECONDS and elapsed * left / taken > _WORTH_A_HELPER_SECONDS
        )

    def _assist(self) -> None:
        # The caller's thread takes over a chunk that fails, and so raises any error of its own.
        with suppress(Exception):
            while self._waiting and not self._ended.is_set():
                if self._is_long():
                    self._help_in_a_process()
                    return
                if not (self._threads_help and self._take(self._work)):
                    self._ended.wait(_POLL_SECONDS)

    def _help_in_a_process(self) -> None:
        with self._starting:
            if self._ended.is_set():
                return
            helper = subprocess.Popen(
                [sys.executable, "-P", "-c", _HELPER],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            )
            self._helpers.append(helper)

        def ask(*messages: object) -> Any:
            assert helper.stdin
            assert helper.stdout
            helper.stdin.write(b"".join(map(pickle.dumps, messages)))
            helper.stdin.flush()
            return pickle.load(helper.stdout)

        with helper:
            ask(sys.path, self._work)
            while self._take(ask):
                pass


def serve() -> None:
    """Be a helper: read the work, say that it is ready, and then answer each chunk."""
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # What a solver prints is not an answer.
    work, answer = pickle.load(sys.stdin.buffer), None
    with suppress(EOFError):
        while True:
            answers.write(pickle.dumps(answer))
            answers.flush()
            answer = work(pickle.load(sys.stdin.buffer))


def with_progress(steps: Sequence[_Chunk]) -> Iterator[_Chunk]:
    """Yield the steps, with a progress bar in a terminal or in Jupyter if they take a while."""
    started, done = time.monotonic(), 0
    while done < len(steps) and time.monotonic() - started < _WORTH_A_BAR_SECONDS:
        yield steps[done]
        done += 1
    ipython = sys.modules.get("IPython")
    if done < len(steps) and ipython and hasattr(ipython.get_ipython(), "kernel"):
        shown = ipython.display.display({"text/plain": ""}, raw=True, display_id=True)
        try:
            for at in range(done, len(steps)):
                bar = f'<progress value="{at}" max="{len(steps)}"></progress>'
                shown.update({"text/html": bar, "text/plain": f"{at} of {len(steps)}"}, raw=True)
                yield steps[at]
        finally:
            shown.update({"text/plain": ""}, raw=True)
    elif done < len(steps) and sys.stderr and sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import track

        bar_options: dict[str, Any] = {"console": Console(stderr=True), "transient": True}
        yield from track(steps[done:], "Working", len(steps), completed=done, **bar_options)
    else:
        yield from steps[done:]
