"""Real workers on real brokers. Whatever befalls a run, it ends with an undisturbed run's numbers."""

import os
import signal

import pytest

from tests.scenarios.runs.bodies import RANGES, RUNS, request
from tests.support.processes import descendants
from tests.support.services import wait_for
from tests.support.site import Site

BODY = request(
    level="county",
    uncertainty=RANGES,
    draws=3000,
    sweep={"from": "landfilling", "to": "composting", "steps": 2},
)
QUICK = {
    "WARM_RUN_STALL_SECONDS": "2",
    "WARM_UPKEEP_SECONDS": "0.3",
    "WARM_WORKER_NICENESS": "0",
    "WARM_RUN_CHUNK_SAMPLES": "1500000",
}
SEND_ALL_TWICE = """
from scenarios.runs.models import Chunk
from scenarios.runs.tasks import run_chunk
for run, chunk in 2 * list(Chunk.objects.filter(run={!r}).values_list("run", "pk")):
    run_chunk.delay(str(run), chunk)
"""


class Installation:
    def __init__(self, site):
        self.site, self.supervisor = site, None
        site.serve("--no-worker")
        self.token = site.token("ann")

    def restart_workers(self, count):
        if self.supervisor:
            self.supervisor.terminate()
            self.supervisor.wait()
        self.supervisor = self.site.worker(count) if count else None

    def submit(self):
        status, run = self.site.request(RUNS, BODY, token=self.token)
        assert status == 202, run
        return run

    def get(self, run, tail=""):
        return self.site.request(f"{RUNS}{run['id']}/{tail}", token=self.token)[1]

    def until_midway(self, run):
        wait_for(lambda: self.get(run)["progress"] > 0.15, "the run to get going")

    def numbers(self, run):
        wait_for(lambda: self.get(run)["status"] not in ("queued", "running"), "the run to end", 240)
        ended = self.get(run)
        assert (ended["status"], ended["progress"], ended["message"]) == ("done", 1, ""), self.site.log()
        return ended["result"], self.get(run, "csv/").splitlines()


@pytest.fixture(scope="module", params=["embedded", "redis"])
def installation(request, database_kind, tmp_path_factory):
    with Site(
        tmp_path_factory.mktemp("runs"), database=database_kind, broker=request.param, env=QUICK
    ) as site:
        made = Installation(site)
        made.restart_workers(1)
        made.undisturbed = made.numbers(made.submit())
        yield made


def test_kill_9_mid_run(installation):
    installation.restart_workers(1)
    run = installation.submit()
    installation.until_midway(run)
    (worker,) = descendants(installation.supervisor.pid)
    os.kill(worker, signal.SIGKILL)
    assert installation.get(run)["status"] == "running"
    assert installation.numbers(run) == installation.undisturbed


def test_duplicate_deliveries_to_two_workers(installation):
    installation.restart_workers(0)
    run = installation.submit()
    installation.site.python(SEND_ALL_TWICE.format(run["id"]))
    installation.restart_workers(2)
    assert installation.numbers(run) == installation.undisturbed


def test_a_broker_that_restarts_mid_run_and_loses_its_messages(installation):
    site = installation.site
    installation.restart_workers(1)
    run = installation.submit()
    installation.until_midway(run)
    # The embedded broker is a folder, so its outage is that folder going away.
    queue = site.data_dir / "queue"
    site.redis.stop() if site.redis else queue.rename(site.folder / "lost")
    assert installation.get(run)["status"] == "running"

    late = installation.submit()
    assert (late["status"], "broker cannot be reached" in late["message"]) == ("queued", True)
    site.redis.start() if site.redis else queue.mkdir(exist_ok=True)
    assert installation.numbers(run) == installation.numbers(late) == installation.undisturbed
