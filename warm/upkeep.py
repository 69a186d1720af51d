"""The site's own periodic work; see `warm.serving.upkeep`."""

import time

from django.core.management import call_command

SECONDS_BETWEEN_CLEARINGS = 3600
_next_clearing = 0.0


def tick() -> None:
    global _next_clearing
    if time.monotonic() >= _next_clearing:
        call_command("clearsessions")
        _next_clearing = time.monotonic() + SECONDS_BETWEEN_CLEARINGS
