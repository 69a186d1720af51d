"""Keeps child processes running until told to stop. Each is `warm.serving.child` with its arguments."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

from django.db import connections

from warm import operating_system

GRACE_SECONDS = 5
# A child that dies younger than this is restarted after a pause, which doubles up to the same length.
SETTLED_SECONDS = 20


@dataclass
class Child:
    name: str
    arguments: list[str]
    process: subprocess.Popen[bytes] | None = None
    started_at: float = 0.0
    due_at: float = 0.0
    pause: float = 0.0

    def start(self) -> None:
        environment = {
            # Work is spread over processes; more threads in each would only fight for the cores.
            "OPENBLAS_NUM_THREADS": "1",
            # Else glibc keeps what one thread has freed from the others.
            "MALLOC_ARENA_MAX": "1",
            **os.environ,
            "PYTHONPATH": os.pathsep.join(sys.path),
        }
        command = [sys.executable, "-P", "-m", "warm.serving.child", *self.arguments]
        self.process = operating_system.start_child(command, environment)
        self.started_at = time.monotonic()

    def keep_alive(self) -> None:
        now = time.monotonic()
        if self.process is None:
            if now >= self.due_at:
                self.start()
        elif (status := self.process.poll()) is not None:
            self.kill()
            self.pause = 0 if now - self.started_at > SETTLED_SECONDS else self.pause
            self.due_at = now + self.pause
            self.pause = min(self.pause * 2 or 0.5, SETTLED_SECONDS)
            print(f"The {self.name} ended with status {status}; starting it again.", file=sys.stderr)

    def kill(self) -> None:
        """End the child and whatever it started."""
        if self.process is None:
            return
        operating_system.kill_child(self.process)
        self.process = None


def workers(count: int) -> list[Child]:
    return [Child("worker", ["worker"]) for _ in range(count)]


def supervise(children: list[Child], announce: Callable[[], bool] = lambda: True) -> None:
    """Run until SIGTERM or Ctrl-C. `announce` is called again and again until it returns True."""
    connections.close_all()
    stops: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, frame: stops.append(received))
    announced = False
    try:
        while not stops:
            for child in children:
                child.keep_alive()
            announced = announced or announce()
            time.sleep(0.1)
        running = [child.process for child in children if child.process]
        for process in running:
            process.terminate()
        deadline = time.monotonic() + GRACE_SECONDS
        # A second Ctrl-C does not wait for requests and tasks to finish.
        while len(stops) < 2 and time.monotonic() < deadline and any(p.poll() is None for p in running):
            time.sleep(0.05)
    finally:
        for child in children:
            child.kill()
