"""The one Celery task."""

from celery import shared_task

from runs.execution import execute_chunk


@shared_task(name="runs.execute_chunk")
def execute_chunk_task(chunk_id: int) -> None:
    execute_chunk(chunk_id)
