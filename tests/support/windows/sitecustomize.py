"""Python runs this as each process starts, and then is as much like Windows as it can be made here."""

import ctypes
import os
import stat
import sys
import time
from pathlib import Path
from types import SimpleNamespace

from warm import operating_system

PROCESS_HANDLES = 2**40
CURRENT_PROCESS = -1


def open_process(access, inherit, process_id):
    assert access == 0x0010_0000, "Waiting needs the right SYNCHRONIZE."
    return PROCESS_HANDLES + process_id


def wait_for_single_object(handle, milliseconds):
    assert milliseconds == 0xFFFF_FFFF
    while Path(f"/proc/{handle - PROCESS_HANDLES}/exe").exists():
        time.sleep(0.05)


def set_priority_class(handle, priority):
    assert handle == CURRENT_PROCESS
    print(f"Priority class {priority:#x}", flush=True)


def read(descriptor, size, real=os.read):
    if descriptor == 0 and stat.S_ISFIFO(os.fstat(0).st_mode):
        print("On Windows, importing NumPy would now hang.", flush=True)
        os._exit(1)
    return real(descriptor, size)


kernel32 = SimpleNamespace(
    OpenProcess=open_process,
    WaitForSingleObject=wait_for_single_object,
    GetCurrentProcess=lambda: CURRENT_PROCESS,
    SetPriorityClass=set_priority_class,
)
ctypes.WinDLL = {"kernel32": kernel32}.get
os.read = read
for name in ("fork", "link", "killpg", "getpgrp", "nice", "sched_getaffinity"):
    delattr(os, name)
sys.modules.update(resource=None, gunicorn=None)
operating_system.WINDOWS = True
