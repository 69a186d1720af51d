"""A worker's side of a run. Doing a chunk twice, even at the same time, counts it once."""

import logging
from uuid import UUID

import numpy as np
from django.db import InterfaceError, OperationalError, transaction
from django.utils import timezone

from scenarios.runs import dispatch
from scenarios.runs.engine.ledger import pack_arrays
from scenarios.runs.engine.plan import figures
from scenarios.runs.engine.summary import Summary
from scenarios.runs.inputs import inputs_of
from scenarios.runs.models import Chunk, Run, Status
from warm.jobs import holding

logger = logging.getLogger(__name__)
_in_hand: set[int] = set()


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
        if dispatch.end(run_id, Status.FAILED, cause[:2000]):
            logger.exception("Run %s failed.", run_id)


@transaction.atomic
def claim(run_id: UUID, chunk_id: int) -> Chunk | None:
    """None if the run has ended, or the chunk is done or in another worker's hands."""
    if (run := dispatch.lock_active(run_id)) is None:
        return None
    chunk = Chunk.objects.filter(run=run_id, pk=chunk_id)
    if not dispatch.RUN_CHUNK.claim(chunk):
        return None
    if run.status == Status.QUEUED or run.broker_down:
        Run.objects.filter(pk=run_id).update(status=Status.RUNNING, broker_down=False)
    return chunk.get()


def calculate(chunk: Chunk) -> Summary | bytes:
    inputs = inputs_of(chunk.run_id)
    with np.errstate(over="raise", invalid="raise"):
        if chunk.level == "nation":
            return inputs.summary(inputs.states)
        return pack_arrays(
            **figures(inputs.plan, inputs.at(chunk.level).part(chunk.start, chunk.stop))._asdict()
        )


@transaction.atomic
def record(chunk: Chunk, result: Summary | bytes) -> None:
    if (run := dispatch.lock_active(chunk.run_id)) is None:
        return
    packed = result if isinstance(result, bytes) else None
    if not Chunk.objects.filter(pk=chunk.pk, due_at__isnull=False).update(due_at=None, figures=packed):
        return
    changes: dict[str, object] = {"chunks_done": run.chunks_done + 1}
    if packed is None:
        changes["summary"] = result
    if run.chunks_done + 1 == run.chunks_in_all:
        changes |= {"status": Status.DONE, "finished_at": timezone.now()}
    Run.objects.filter(pk=run.pk).update(**changes)


def show_life() -> None:
    if held := list(_in_hand):
        dispatch.RUN_CHUNK.renew(Chunk.objects.filter(pk__in=held))
