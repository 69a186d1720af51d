from uuid import UUID

from celery import shared_task

from scenarios.runs import jobs


@shared_task(name=jobs.RUN_CHUNK.task)
def run_chunk(run_id: str, chunk_id: int) -> None:
    jobs.do(UUID(run_id), chunk_id)
