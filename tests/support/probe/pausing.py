"""Stops a worker in the middle of its work, so that a test need not race it there."""

import time
from contextlib import contextmanager

from celery.signals import task_prerun
from django.conf import settings
from django.db import connection

from tests.support.probe import traces

TASKS_BEFORE = 4


@task_prerun.connect
def pause_when_asked(**signal_details):
    """The pause comes after the task's first commit, by which it has claimed its work."""
    asked = settings.DATA_DIR / "pause"
    if not asked.exists():
        return
    traces.leave("pause")
    if len(asked.read_text().splitlines()) != TASKS_BEFORE + 1:
        return

    def commit_and_wait():
        del connection.commit
        connection.commit()
        traces.leave("paused")
        while asked.exists():
            time.sleep(0.02)

    connection.commit = commit_and_wait


@contextmanager
def midway(site):
    """Inside, a worker stops in its fifth task and leaves the trace `paused`."""
    (site.data_dir / "paused").unlink(missing_ok=True)
    (site.data_dir / "pause").touch()
    try:
        yield
    finally:
        (site.data_dir / "pause").unlink()
