"""Real workers on real brokers. Whatever befalls a run, it ends with an undisturbed run's numbers."""

import os
import signal
from contextlib import contextmanager

import pytest

from tests.scenarios.runs.bodies import RANGES, RUNS, request
from tests.support.probe import pausing, traces
from tests.support.services import wait_for

BODY = request(
    inventory="us-landfills-2022",
    level="county",
    uncertainty=RANGES,
    draws=100,
    sweep={"from": "landfilling", "to": "composting", "steps": 2},
)
QUICK = {
    "WARM_RUN_STALL_SECONDS": "2",
    "WARM_UPKEEP_SECONDS": "0.3",
    "WARM_WORKER_NICENESS": "0",
    "WARM_RUN_CHUNK_SAMPLES": "29000",
    **traces.ENV,
}
SEND_ALL_TWICE = """
from scenarios.runs.models import Chunk
from scenarios.runs.tasks import run_chunk
for run, chunk in 2 * list(Chunk.objects.filter(run={!r}).values_list("run", "pk")):
    run_chunk.delay(str(run), chunk)
"""


class Installation:
    def __init__(self, site):
        self.site = site
        self.supervisor = None
        self.workers = 0
        site.serve("--no-worker")
        self.token = site.token("ann")

    def restart_workers(self, count):
        if self.supervisor:
            self.supervisor.terminate()
            self.supervisor.wait()
        self.supervisor = self.site.worker(count) if count else None
        self.workers = count

    def submit(self):
        status, run = self.site.request(RUNS, BODY, token=self.token)
        assert status == 202, run
        return run

    def get(self, run, tail=""):
        return self.site.request(f"{RUNS}{run['id']}/{tail}", token=self.token)[1]

    @contextmanager
    def midway(self):
        """A new run, and the id of the only worker, which holds one of its chunks until the block ends."""
        if self.workers != 1:
            self.restart_workers(1)
        with pausing.midway(self.site):
            run = self.submit()
            ((worker, _),) = wait_for(lambda: traces.read(self.site, "paused"), "the run to get going")
            yield run, worker

    def numbers(self, run):
        wait_for(lambda: self.get(run)["status"] not in ("queued", "running"), "the run to end", 240)
        ended = self.get(run)
        assert (ended["status"], ended["progress"], ended["message"]) == ("done", 1, ""), self.site.log()
        return ended["result"], self.get(run, "csv/").splitlines()


@pytest.fixture(scope="module")
def installation(new_site, database_kind):
    """Each kind of database with the broker that it is deployed with."""
    broker = {"sqlite": "embedded", "postgresql": "redis"}[database_kind]
    with new_site(broker=broker, env=QUICK) as site:
        made = Installation(site)
        made.restart_workers(1)
        made.undisturbed = made.numbers(made.submit())
        yield made


def test_kill_9_mid_run(installation):
    with installation.midway() as (run, worker):
        os.kill(worker, signal.SIGKILL)
        interrupted = installation.get(run)
    assert interrupted["status"] == "running"
    assert 0.15 < interrupted["progress"] < 1
    assert installation.numbers(run) == installation.undisturbed


def test_a_broker_that_restarts_mid_run_and_loses_its_messages(installation):
    site = installation.site
    # The embedded broker is a folder, so its outage is that folder going away.
    queue = site.data_dir / "queue"
    with installation.midway() as (run, _):
        site.redis.stop() if site.redis else queue.rename(site.folder / "lost")
    assert installation.get(run)["status"] == "running"

    late = installation.submit()
    assert (late["status"], "broker cannot be reached" in late["message"]) == ("queued", True)
    site.redis.start() if site.redis else queue.mkdir(exist_ok=True)
    assert installation.numbers(run) == installation.numbers(late) == installation.undisturbed


def test_duplicate_deliveries_to_two_workers(installation):
    installation.restart_workers(0)
    run = installation.submit()
    installation.site.python(SEND_ALL_TWICE.format(run["id"]))
    installation.restart_workers(2)
    assert installation.numbers(run) == installation.undisturbed
