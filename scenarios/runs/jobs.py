"""A run's chunks as background jobs. Doing a chunk twice, even at the same time, counts it once."""

import logging
from uuid import UUID

import numpy as np
from django.db import InterfaceError, OperationalError, transaction
from django.utils import timezone

from scenarios.runs.engine.ledger import pack_arrays
from scenarios.runs.engine.summary import Summary
from scenarios.runs.inputs import inputs_of
from scenarios.runs.models import ACTIVE, Chunk, Run, RunStatus
from warm.environment import env
from warm.jobs import JobType, due, holding, mark_unsent

logger = logging.getLogger(__name__)

STALL_SECONDS = env.float("WARM_RUN_STALL_SECONDS", default=10.0)
MOST_ATTEMPTS = 5
RUN_CHUNK = JobType(
    task="scenarios.runs.run_chunk",
    resend_seconds=STALL_SECONDS,
    stall_seconds=STALL_SECONDS,
    most_attempts=MOST_ATTEMPTS,
)
_in_hand: set[int] = set()


def lock_active(run_id: UUID) -> Run | None:
    """Holds a run's row until the transaction ends. None if the run has ended or is gone."""
    active = Run.objects.filter(pk=run_id, status__in=ACTIVE)
    return active.select_for_update().defer("definition", "summary").first()


@transaction.atomic
def end(run_id: UUID, status: RunStatus, error: str = "") -> bool:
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


def resend_stalled() -> None:
    run_ids = due(Chunk.objects.all()).values_list("run", flat=True)
    for run_id in dict.fromkeys(run_ids):
        send_due(run_id)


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
        end(run_id, RunStatus.FAILED, error)
        return []
    return RUN_CHUNK.take_due(chunks)


def do(run_id: UUID, chunk_id: int) -> None:
    if (chunk := claim(run_id, chunk_id)) is None:
        return
    try:
        with holding(_in_hand, chunk_id):
            record(chunk, calculate(chunk))
    except (OperationalError, InterfaceError):
        # The database is away. That is no fault of the run: the chunk stalls and is sent again.
        raise
    except Exception as error:
        cause = f"The calculation stopped with {type(error).__name__}: {error}".removesuffix(": ")
        if end(run_id, RunStatus.FAILED, cause[:2000]):
            logger.exception("Run %s failed.", run_id)


@transaction.atomic
def claim(run_id: UUID, chunk_id: int) -> Chunk | None:
    """None if the run has ended, or the chunk is done or in another worker's hands."""
    if (run := lock_active(run_id)) is None:
        return None
    chunk = Chunk.objects.filter(run=run_id, pk=chunk_id)
    if not RUN_CHUNK.claim(chunk):
        return None
    if run.status == RunStatus.QUEUED or run.broker_down:
        Run.objects.filter(pk=run_id).update(status=RunStatus.RUNNING, broker_down=False)
    return chunk.get()


def calculate(chunk: Chunk) -> Summary | bytes:
    inputs = inputs_of(chunk.run_id)
    with np.errstate(over="raise", invalid="raise"):
        if chunk.level == "nation":
            return inputs.summary(inputs.places)
        return pack_arrays(**inputs.figures(chunk.level, chunk.start, chunk.stop)._asdict())


@transaction.atomic
def record(chunk: Chunk, result: Summary | bytes) -> None:
    if (run := lock_active(chunk.run_id)) is None:
        return
    packed = result if isinstance(result, bytes) else None
    if not Chunk.objects.filter(pk=chunk.pk, due_at__isnull=False).update(due_at=None, figures=packed):
        return
    changes: dict[str, object] = {"chunks_done": run.chunks_done + 1}
    if packed is None:
        changes["summary"] = result
    if run.chunks_done + 1 == run.chunks_in_all:
        changes |= {"status": RunStatus.DONE, "finished_at": timezone.now()}
    Run.objects.filter(pk=run.pk).update(**changes)


def show_life() -> None:
    if held := list(_in_hand):
        RUN_CHUNK.renew(Chunk.objects.filter(pk__in=held))
