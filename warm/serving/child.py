"""What the supervisor starts: `web HOST PORT PROCESSES` or `worker`."""

import os
import sys
import threading
import warnings

import django
from celery.signals import task_prerun, worker_ready
from django.conf import settings
from django.db import close_old_connections

from warm import operating_system
from warm.celery import app
from warm.preparation import app_modules
from warm.serving import upkeep, web


def lower_priority(**signal_details: object) -> None:
    operating_system.lower_priority(settings.WORKER_NICENESS)


def work() -> None:
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    # The warning about root is about pickled messages, which are refused.
    warnings.filterwarnings("ignore", message=r"(?s).*superuser privileges")
    # Celery would connect to the database anew for each task. Keep the connection as a web process does.
    app.conf["CELERY_DB_REUSE_MAX"] = sys.maxsize
    task_prerun.connect(lambda **signal_details: close_old_connections(), weak=False)
    django.setup()
    app.loader.import_default_modules()
    # Only once it is ready, so that a busy machine does not hold up the start.
    worker_ready.connect(lower_priority)
    ticks = [module.tick for module in app_modules("upkeep")]
    threading.Thread(target=upkeep.repeat, args=[ticks], name="upkeep", daemon=True).start()
    # One task at a time in each process: unlike Celery's forking pool, this runs on every platform, and
    # takes its next task from the embedded queue without a pause.
    options = [
        "--pool=solo",
        "--concurrency=1",
        "--without-gossip",
        "--without-mingle",
        "--without-heartbeat",
    ]
    app.start(["--quiet", "worker", f"--hostname=warm-{os.getpid()}@%h", *options])


if __name__ == "__main__":
    operating_system.write_utf8()
    threading.Thread(target=operating_system.end_with_parent, daemon=True).start()
    match sys.argv[1:]:
        case ["web", host, port, processes]:
            web.serve(host, int(port), int(processes))
        case ["worker"]:
            work()
        case _:
            sys.exit(__doc__)
