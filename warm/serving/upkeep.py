"""Periodic work that needs neither a scheduler nor the broker.

Every worker process calls `tick()` in each installed app's module `upkeep`, every few seconds, from a
thread of its own. A tick must be quick, and safe while other processes run the same one.
"""

import logging
import time
from collections.abc import Callable
from typing import NoReturn

from django.conf import settings
from django.db import close_old_connections

logger = logging.getLogger(__name__)
Tick = Callable[[], None]


def repeat(ticks: list[Tick]) -> NoReturn:
    failing: dict[Tick, str] = {}
    while True:
        for tick in ticks:
            try:
                close_old_connections()
                tick()
            except Exception as error:
                # An outage is logged once, not every few seconds.
                if failing.get(tick) != repr(error):
                    logger.exception("%s failed and will be tried again.", tick.__module__)
                failing[tick] = repr(error)
            else:
                failing.pop(tick, None)
        time.sleep(settings.UPKEEP_SECONDS)
