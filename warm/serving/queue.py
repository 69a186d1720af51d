"""The embedded queue: kombu's filesystem transport, made safe for several processes.

kombu writes a message under its final name, so a reader can take it half-written, and passes it through
the system's temporary folder, where two readers can both get a copy. Here both steps are one rename.
"""

import os
import time
import uuid
from contextlib import suppress
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import filesystem, virtual
from kombu.utils.json import dumps, loads


class Channel(filesystem.Channel):
    # Nothing is broadcast, so bindings can stay in memory instead of in a file that processes race for.
    supports_fanout = False
    get_table = virtual.Channel.get_table

    def _put(self, queue: str, payload: Any, **kwargs: Any) -> None:  # type: ignore[override]
        draft = Path(self.data_folder_out, f"{time.time_ns()}_{uuid.uuid4().hex}.{queue}.draft")
        draft.write_text(dumps(payload), encoding="utf-8")
        draft.rename(draft.with_suffix(".msg"))

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        for name in sorted(os.listdir(self.data_folder_in)):
            if name.partition(".")[2] != f"{queue}.msg":
                continue
            waiting = Path(self.data_folder_in, name)
            taken = waiting.with_suffix(".taken")
            try:
                waiting.rename(taken)
                # On Windows two renames at once can both succeed, and an open file cannot be removed.
                text = taken.read_bytes()
            except OSError:
                continue  # Another process was first.
            with suppress(OSError):
                taken.unlink()
            # A power cut can leave a file empty; like any lost message, its work is sent again.
            if text:
                return loads(text)
        raise Empty


class Transport(filesystem.Transport):
    Channel = Channel
