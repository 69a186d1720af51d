"""The protocol of background jobs. A row says what is left to do; a message only points at it.

A job is sent when it is due. A worker claims it, and renews the claim for as long as it works. If the message
is lost or the worker dies, the job falls due again, and upkeep sends it again.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.db import models
from django.db.models import F, QuerySet
from django.db.models.expressions import Combinable
from django.db.models.functions import Now
from kombu.exceptions import OperationalError

from warm.celery import app

MOST_DOUBLINGS = 4


class Job(models.Model):
    # When to send it again, by the database's clock; null once it is done.
    due_at = models.DateTimeField(null=True, db_index=True)
    sends = models.PositiveIntegerField(default=0)
    attempts = models.PositiveIntegerField(default=0)
    claimed = models.BooleanField(default=False)

    class Meta:
        abstract = True


def after(seconds: float) -> Combinable:
    """By the database's clock, which is the only one that all machines share."""
    return Now() + timedelta(seconds=seconds)


def due(jobs: QuerySet[Any]) -> QuerySet[Any]:
    return jobs.filter(due_at__lte=Now())


def unclaimed(jobs: QuerySet[Any]) -> QuerySet[Any]:
    return jobs.filter(due_at__isnull=False, claimed=False)


def mark_unsent(jobs: QuerySet[Any]) -> None:
    """The broker did not take these, so the next upkeep tries again."""
    unclaimed(jobs).update(due_at=Now(), sends=F("sends") - 1)


@contextmanager
def holding(in_hand: set[Any], key: object) -> Iterator[None]:
    """Note that this process works on a job, for the upkeep thread to `renew` it."""
    in_hand.add(key)
    try:
        yield
    finally:
        in_hand.discard(key)


@dataclass(frozen=True)
class JobType:
    task: str
    """The Celery task. Queued messages hold this name, so it never changes."""
    resend_seconds: float
    """How long to wait for a worker to take the first message."""
    stall_seconds: float
    """How long to wait for a sign of life from a worker that has."""
    most_attempts: int

    def exhausted(self, jobs: QuerySet[Any]) -> QuerySet[Any]:
        """The jobs that stalled so often that they seem to kill their workers."""
        return due(jobs).filter(attempts__gte=self.most_attempts)

    def take_due(self, jobs: QuerySet[Any], **changes: object) -> list[Any]:
        """Count the due jobs as sent, and return their keys. `send` them once the transaction has ended."""
        ready = due(jobs).filter(attempts__lt=self.most_attempts)
        sends_by_key = dict(ready.select_for_update().values_list("pk", "sends"))
        for sends in set(sends_by_key.values()):
            # A message that waits in a long queue looks like a lost one, so each wait is longer.
            wait = self.resend_seconds * 2 ** min(sends, MOST_DOUBLINGS)
            alike = jobs.filter(pk__in=[key for key, count in sends_by_key.items() if count == sends])
            alike.update(due_at=after(wait), sends=sends + 1, claimed=False, **changes)
        return list(sends_by_key)

    def send(self, arguments_by_key: Mapping[Any, list[Any]]) -> list[Any]:
        """One message a job. Returns the keys of those that were not sent, as the broker is down."""
        unsent = list(arguments_by_key)
        with suppress(OperationalError, OSError), app.producer_or_acquire() as producer:
            for key, arguments in arguments_by_key.items():
                app.send_task(self.task, arguments, producer=producer, ignore_result=True)
                unsent.remove(key)
        return unsent

    def claim(self, job: QuerySet[Any], **changes: object) -> bool:
        """False if the job is done, gone or in another worker's hands."""
        lapses_at = after(self.stall_seconds)
        return bool(
            unclaimed(job).update(claimed=True, attempts=F("attempts") + 1, due_at=lapses_at, **changes)
        )

    def renew(self, jobs: QuerySet[Any], **changes: object) -> None:
        """Show life, so that unfinished jobs do not count as stalled, however long they take."""
        jobs.filter(due_at__isnull=False).update(due_at=after(self.stall_seconds), **changes)
