"""Frees what a heavy request leaves behind, so that several of them in a row do not add up.

A request and its answer refer to each other, and so outlive it until the garbage collector happens to run.
"""

import gc
import time

from warm import operating_system

HEAVY_SECONDS = 0.5
_last_start = 0.0


def free() -> None:
    gc.collect()
    operating_system.return_free_memory()


def free_after_heavy_work(**_: object) -> None:
    """As a request starts. The process's time since the last start tells whether that request was heavy."""
    global _last_start
    if time.process_time() - _last_start > HEAVY_SECONDS:
        free()
    _last_start = time.process_time()
