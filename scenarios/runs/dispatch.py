"""Getting a run's chunks to workers, by the protocol of `warm.jobs`."""

from uuid import UUID

from django.db import transaction
from django.utils import timezone

from scenarios.runs.models import ACTIVE, Chunk, Run, Status
from warm.environment import env
from warm.jobs import JobType, mark_unsent

STALL_SECONDS = env.float("WARM_RUN_STALL_SECONDS", default=10.0)
MOST_ATTEMPTS = 5
RUN_CHUNK = JobType(
    task="scenarios.runs.run_chunk",
    resend_seconds=STALL_SECONDS,
    stall_seconds=STALL_SECONDS,
    most_attempts=MOST_ATTEMPTS,
)


def lock_active(run_id: UUID) -> Run | None:
    """Holds a run's row until the transaction ends. None if the run has ended or is gone."""
    active = Run.objects.filter(pk=run_id, status__in=ACTIVE)
    return active.select_for_update().defer("definition", "summary").first()


@transaction.atomic
def end(run_id: UUID, status: Status, error: str = "") -> bool:
    """End a run without a result. False if it had already ended."""
    if lock_active(run_id) is None:
        return False
    Run.objects.filter(pk=run_id).update(status=status, error=error, summary=None, finished_at=timezone.now())
    Chunk.objects.filter(run=run_id).delete()
    return True


def send_due(run_id: UUID) -> None:
    """Send a run's chunks that are new, or whose message or worker seems lost."""
    chunk_ids = _take_due(run_id)
    if not chunk_ids:
        return
    unsent = RUN_CHUNK.send({chunk_id: [str(run_id), chunk_id] for chunk_id in chunk_ids})
    if unsent:
        with transaction.atomic():
            if lock_active(run_id):
                mark_unsent(Chunk.objects.filter(pk__in=unsent))
    Run.objects.filter(pk=run_id).exclude(broker_down=bool(unsent)).update(broker_down=bool(unsent))


@transaction.atomic
def _take_due(run_id: UUID) -> list[int]:
    if lock_active(run_id) is None:
        return []
    chunks = Chunk.objects.filter(run=run_id)
    if RUN_CHUNK.exhausted(chunks).exists():
        error = (
            f"Workers stopped {MOST_ATTEMPTS} times on one part of this run, perhaps for lack of memory. "
            "Try fewer policies or draws, or ask your administrator to read the workers' log."
        )
        end(run_id, Status.FAILED, error)
        return []
    return RUN_CHUNK.take_due(chunks)
