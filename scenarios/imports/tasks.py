from uuid import UUID

from celery import shared_task

from scenarios.imports import uploads


@shared_task(name=uploads.READ_UPLOAD.task)
def read_upload(pk: str, turn: int) -> None:
    uploads.process(UUID(pk), turn)
