"""Hands waiting chunks to workers, and finds the ones that a fault has left behind."""

import logging
import os
import socket
import threading
import time
from datetime import timedelta
from functools import cache
from typing import cast
from uuid import UUID

from django.conf import settings
from django.db import connection
from django.db.models import Q, QuerySet
from django.utils import timezone
from kombu.exceptions import OperationalError
from redis import Redis, RedisError

from accounts.mail import send_due
from runs import threads
from runs.execution import release, unblock
from runs.kinds import LONG, QUICK
from runs.models import Chunk
from runs.tasks import execute_chunk_task

logger = logging.getLogger(__name__)

_WORKERS_KEY = "linktarget:workers"


def send_waiting(run_id: UUID) -> None:
    _send(Chunk.objects.filter(run=run_id))


def _send(chunks: QuerySet[Chunk]) -> None:
    """With the broker down the chunks stay unsent, and a later sweep sends them."""
    waiting = chunks.filter(status=Chunk.Status.WAITING)
    found = list(waiting.order_by("pk").values_list("pk", "queue"))
    if not found:
        return
    if not settings.REDIS_URL:
        for chunk_id, queue in found:
            threads.submit(chunk_id, queue)
        return
    try:
        broker().ping()  # Fails within a second, where Celery would keep trying.
        for chunk_id, queue in found:
            execute_chunk_task.apply_async((chunk_id,), queue=queue, retry=False)
    except (RedisError, OperationalError, OSError) as error:
        logger.warning("The broker is away, so work is waiting: %s", type(error).__name__)
    else:
        waiting.filter(pk__lte=found[-1][0]).update(sent_at=timezone.now())


def broker() -> Redis:
    return Redis.from_url(settings.REDIS_URL, socket_connect_timeout=1, socket_timeout=1)


def _report_for_work(queues: tuple[str, ...]) -> None:
    with broker() as redis:
        for queue in queues:
            redis.set(f"{_WORKERS_KEY}:{queue}", 1, px=round(settings.RUN_LEASE_SECONDS * 1000))
        redis.zadd(_WORKERS_KEY, {f"{socket.gethostname()}:{os.getpid()}": time.time()})


def unserved_queues() -> list[str]:
    """Those for which no worker has reported within one lease."""
    try:
        with broker() as redis:
            return [queue for queue in (QUICK, LONG) if not redis.exists(f"{_WORKERS_KEY}:{queue}")]
    except RedisError:
        return [QUICK, LONG]


def count_workers() -> int | None:
    """The workers that have reported within one lease, or None if the broker is away."""
    try:
        with broker() as redis:
            redis.zremrangebyscore(_WORKERS_KEY, 0, time.time() - settings.RUN_LEASE_SECONDS)
            return cast(int, redis.zcard(_WORKERS_KEY))
    except RedisError:
        return None


def _empty_queues() -> list[str]:
    try:
        with broker() as redis:
            return [queue for queue in (QUICK, LONG) if not redis.llen(queue)]
    except RedisError:
        return []


def sweep() -> None:
    """Safe to run in any number of processes at once."""
    now = timezone.now()
    if not Chunk.objects.exists():
        return
    release(Chunk.objects.filter(status=Chunk.Status.RUNNING, lease_until__lt=now))
    unblock(Chunk.objects.all())
    unsent = Q(sent_at=None)
    if settings.REDIS_URL:
        # A chunk that was sent, still waits, and is in no queue was lost with the broker.
        long_ago = now - timedelta(seconds=settings.RUN_LEASE_SECONDS / 3)
        unsent |= Q(sent_at__lt=long_ago, queue__in=_empty_queues())
    _send(Chunk.objects.filter(unsent if settings.REDIS_URL else Q()))


@cache
def start_sweeping(*, is_worker: bool = False, queues: tuple[str, ...] = (QUICK, LONG)) -> None:
    """Each server process and each worker calls this once."""

    def sweep_for_ever() -> None:
        while True:
            try:
                sweep()
                if is_worker:
                    _report_for_work(queues)
                else:
                    send_due()
            except Exception as error:
                logger.warning("A sweep for lost work failed: %s", type(error).__name__)
            finally:
                connection.close()
            time.sleep(settings.RUN_LEASE_SECONDS / 6)

    threading.Thread(target=sweep_for_ever, name="sweeper", daemon=True).start()
