"""All that differs between Windows and the other platforms. Nothing here needs Django."""

import ctypes
import io
import mmap
import os
import signal
import socket
import sqlite3
import subprocess
import sys
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NoReturn

WINDOWS = sys.platform == "win32"

_SUPERVISOR = "WARM_SUPERVISOR_ID"
# From the Windows API.
_SYNCHRONIZE = 0x0010_0000
_INFINITE = 0xFFFF_FFFF
_BELOW_NORMAL_PRIORITY_CLASS = 0x4000


def write_utf8() -> None:
    """Windows gives redirected output the ANSI code page, which has no "₂"."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def return_free_memory() -> None:
    """glibc keeps what is freed unless it is asked. Other C libraries have no such call."""
    if not WINDOWS and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def resident_bytes() -> int:
    """The memory that this process holds; 0 where there is no /proc."""
    try:
        return int(Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE
    except OSError:
        return 0


def runs_gunicorn() -> bool:
    """It needs `fork`."""
    return not WINDOWS and find_spec("gunicorn") is not None


def reuse_address(listener: socket.socket) -> None:
    """On Windows this option would allow a port that another program listens on, and is not needed."""
    if not WINDOWS:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)


@contextmanager
def file_lock(path: Path) -> Iterator[None]:
    """An empty database serves as a lock that works on every platform and dies with its holder."""
    with closing(sqlite3.connect(path, timeout=600)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        yield


def open_browser(url: str) -> None:
    has_desktop = WINDOWS or sys.platform == "darwin" or {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ)
    # Without a desktop, Python would pick a text browser, which takes over the terminal.
    if has_desktop or os.environ.get("BROWSER"):
        # Some browsers return only when they are closed.
        threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()


def start_child(command: list[str], environment: dict[str, str]) -> subprocess.Popen[bytes]:
    """A process that can `end_with_parent`, however this one dies."""
    if WINDOWS:
        # By its id, since a virtual environment's launcher stands between the two.
        environment = {**environment, _SUPERVISOR: str(os.getpid())}
        return subprocess.Popen(command, stdin=subprocess.DEVNULL, env=environment)
    return subprocess.Popen(command, stdin=subprocess.PIPE, env=environment, process_group=0)


def kill_child(process: subprocess.Popen[bytes]) -> None:
    """Ends whatever it started too, where there are process groups."""
    if not WINDOWS:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.communicate()


def end_with_parent() -> NoReturn:
    """Waits for the process that called `start_child` to die, and then ends this one."""
    if WINDOWS:
        # Not a pipe: while a thread reads standard input, importing NumPy hangs (numpy/numpy#24290).
        kernel = _kernel()
        if parent := kernel.OpenProcess(_SYNCHRONIZE, False, int(os.environ[_SUPERVISOR])):
            kernel.WaitForSingleObject(parent, _INFINITE)
    else:
        while os.read(sys.stdin.fileno(), 1):
            pass
        if os.getpgrp() == os.getpid():
            os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(1)


def lower_priority(niceness: int) -> None:
    if not WINDOWS:
        os.nice(niceness)
    elif niceness > 0:
        kernel = _kernel()
        kernel.SetPriorityClass(kernel.GetCurrentProcess(), _BELOW_NORMAL_PRIORITY_CLASS)


def _kernel() -> Any:
    """Undeclared, a handle would be cut to 32 bits."""
    handle, word = ctypes.c_void_p, ctypes.c_uint32
    kernel = ctypes.WinDLL("kernel32")  # type: ignore[attr-defined,unused-ignore]
    kernel.OpenProcess.restype = handle
    kernel.GetCurrentProcess.restype = handle
    kernel.WaitForSingleObject.argtypes = [handle, word]
    kernel.SetPriorityClass.argtypes = [handle, word]
    return kernel
