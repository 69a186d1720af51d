from uuid import UUID

from celery import shared_task

from scenarios.imports import jobs


@shared_task(name=jobs.READ_UPLOAD.task)
def read_upload(pk: str, turn: int) -> None:
    jobs.process(UUID(pk), turn)
