import time

from celery import shared_task
from django.conf import settings

from tests.support.probe import pausing, traces  # noqa: F401 (a worker imports only `tasks`)


@shared_task
def note(text):
    traces.leave("notes", text)


@shared_task
def hold():
    """Keeps its worker busy until the test lets go."""
    traces.leave("holding")
    while not (settings.DATA_DIR / "released").exists():
        time.sleep(0.02)
    traces.leave("let-go")
