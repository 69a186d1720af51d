from uuid import UUID

from celery import shared_task

from scenarios.runs import dispatch, work


@shared_task(name=dispatch.RUN_CHUNK.task)
def run_chunk(run_id: str, chunk_id: int) -> None:
    work.do(UUID(run_id), chunk_id)
