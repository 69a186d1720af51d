"""The site's own periodic work; see `warm.serving.upkeep`."""

import time
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.db import connection

SECONDS_BETWEEN_CLEARINGS = 3600
_next_clearing = 0.0


def tick() -> None:
    global _next_clearing
    if time.monotonic() >= _next_clearing:
        call_command("clearsessions")
        _next_clearing = time.monotonic() + SECONDS_BETWEEN_CLEARINGS
    if settings.HEARTBEAT_FILE:
        # A worker that cannot reach the database is not healthy.
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
        Path(settings.HEARTBEAT_FILE).touch()
