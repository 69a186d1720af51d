"""Getting chunks to workers. The database says what is left to do; a message only points at it."""

from datetime import timedelta
from uuid import UUID

from django.db import transaction
from django.db.models import F
from django.db.models.expressions import Combinable
from django.db.models.functions import Now
from django.utils import timezone
from kombu.exceptions import OperationalError

from scenarios.runs.models import ACTIVE, Chunk, Run, Status
from warm.celery import app
from warm.environment import env

TASK = "scenarios.runs.run_chunk"
STALL_SECONDS = env.float("WARM_RUN_STALL_SECONDS", default=10.0)
MOST_ATTEMPTS = 5
MOST_DOUBLINGS = 4


def after(seconds: float) -> Combinable:
    """By the database's clock, which is the only one that all machines share."""
    return Now() + timedelta(seconds=seconds)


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
    unsent = _take_due(run_id)
    if not unsent:
        return
    try:
        with app.producer_or_acquire() as producer:
            while unsent:
                app.send_task(TASK, [str(run_id), unsent[0]], producer=producer, ignore_result=True)
                del unsent[0]
    except (OperationalError, OSError):
        with transaction.atomic():
            if lock_active(run_id):
                waiting = Chunk.objects.filter(pk__in=unsent, due_at__isnull=False, claimed=False)
                waiting.update(due_at=after(0), sends=F("sends") - 1)
    Run.objects.filter(pk=run_id).exclude(broker_down=bool(unsent)).update(broker_down=bool(unsent))


@transaction.atomic
def _take_due(run_id: UUID) -> list[int]:
    if lock_active(run_id) is None:
        return []
    due = list(Chunk.objects.filter(run=run_id, due_at__lte=after(0)).defer("figures"))
    if any(chunk.attempts >= MOST_ATTEMPTS for chunk in due):
        error = (
            f"Workers stopped {MOST_ATTEMPTS} times on one part of this run, perhaps for lack of memory. "
            "Try fewer policies or draws, or ask your administrator to read the workers' log."
        )
        end(run_id, Status.FAILED, error)
        return []
    for sends in {chunk.sends for chunk in due}:
        # A message that waits in a long queue looks like a lost one, so each wait is longer than the last.
        wait = STALL_SECONDS * 2 ** min(sends, MOST_DOUBLINGS)
        alike = Chunk.objects.filter(pk__in=[chunk.pk for chunk in due if chunk.sends == sends])
        alike.update(due_at=after(wait), sends=sends + 1, claimed=False)
    return [chunk.pk for chunk in due]
