"""Runs chunks in this process, where there is no broker."""

import logging
import threading
from concurrent.futures import Future, ThreadPoolExecutor

from django.db import connection

from runs.execution import execute_chunk
from runs.kinds import LONG, QUICK

logger = logging.getLogger(__name__)

# A pool for each queue, so that a long simulation never holds up an assessment.
_pools = {queue: ThreadPoolExecutor(1, f"runs-{queue}") for queue in (QUICK, LONG)}
_pending: dict[int, Future[None]] = {}
_lock = threading.Lock()


def submit(chunk_id: int, queue: str) -> None:
    with _lock:
        if chunk_id not in _pending:
            _pending[chunk_id] = _pools[queue].submit(_execute, chunk_id)


def _execute(chunk_id: int) -> None:
    try:
        execute_chunk(chunk_id)
    except Exception:
        logger.exception("Chunk %s stopped, and will be tried again", chunk_id)
    finally:
        connection.close()
        with _lock:
            _pending.pop(chunk_id, None)


def drop_pending() -> None:
    """Waits for the chunks that have started. The rest stay waiting in the database."""
    with _lock:
        futures = list(_pending.values())
    for future in [future for future in futures if not future.cancel()]:
        future.result()
    with _lock:
        _pending.clear()
