"""A county run, submit to done, against a bare NumPy loop; then the landfills, more workers and more places.

Takes `sqlite` to use the embedded database and queue instead of PostgreSQL and Redis. Needs Linux, for
the workers' peak memory.
"""

import os
import re
import statistics
import sys
import tempfile
import time
from pathlib import Path

# One thread, like a worker.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

from tests.benchmarks.calculate import caller
from tests.benchmarks.timing import verdict
from tests.support.processes import descendants
from tests.support.site import Site

COUNTIES, POLICIES, DRAWS, ROUNDS = 3144, 100, 1000, 3
# The materials and pathways of `us-msw-2018` that have a factor.
FLOWS = 51
BODY = {
    "inventory": "us-msw-2018",
    "level": "county",
    "draws": DRAWS,
    "uncertainty": {"tons": 0.1, "components": {"methane": 0.3}},
    "policies": [
        {"moves": [{"from": "landfilling", "to": to, "share": step / 25}]}
        for to in ("recycling", "composting", "digestion", "combustion")
        for step in range(1, 26)
    ],
}
LANDFILLS = {"inventory": "us-landfills-2022", "factor_set": "warm-16-corrected"}
CALCULATION = {"baseline": [{"material": "food-waste", "pathway": "landfilling", "tons": 100}]}
MAKE_INVENTORY = """
import random
from scenarios.runs import inventories, shipped
from scenarios.runs.engine.ledger import unpack
from scenarios.runs.models import Inventory
from warm.accounts.models import Membership
streams = unpack(Inventory.objects.get(slug="us-msw-2018").ledger).streams
states, tons = sorted({{place.state for place in shipped.populations()}}), random.Random(1)
rows = (
    inventories.Row(str(n), states[n % len(states)], s.material, s.pathway, tons.uniform(1, 1000))
    for n in range({}) for s in streams
)
print(inventories.create(Membership.objects.get(), "Places", rows).key)
"""


def bare_loop():
    """For each county, one product of policies by flows by draws, and its percentiles."""
    random = np.random.default_rng(1)
    tons, shares = random.random((COUNTIES, FLOWS)), random.random((POLICIES, FLOWS))
    factors = random.normal(size=(FLOWS, DRAWS))
    start = time.perf_counter()
    for county in tons:
        np.percentile((shares * county) @ factors, [5, 95], axis=1)
    return time.perf_counter() - start


class Workers:
    """Fresh worker processes, so that their peak memory is that of the runs that they are given."""

    def __init__(self, site, token, count):
        self.site, self.token, self.count = site, token, count

    def __enter__(self):
        self.supervisor = self.site.worker(self.count)
        # Until every process has started and imported what a run needs.
        for _ in range(2):
            self.seconds(BODY | {"draws": 300})
        return self

    def __exit__(self, *error):
        self.supervisor.terminate()
        self.supervisor.wait()

    def seconds(self, body, meanwhile=lambda: None, longest_pause=0.6):
        start = time.perf_counter()
        status, run = self.site.request("/api/v1/runs/", body, token=self.token)
        assert status == 202, run
        while run["status"] in ("queued", "running"):
            # Asking takes processor time from the workers, so wait for about half of what is left.
            left = (time.perf_counter() - start) * (1 - run["progress"]) / max(run["progress"], 0.1)
            time.sleep(min(max(left / 2, 0.04), longest_pause))
            meanwhile()
            run = self.site.request(f"/api/v1/runs/{run['id']}/", token=self.token)[1]
        assert run["status"] == "done", run
        return time.perf_counter() - start

    def median(self, body):
        return statistics.median(self.seconds(body) for _ in range(ROUNDS))

    def peak_mb(self):
        texts = (Path(f"/proc/{pid}/status").read_text() for pid in descendants(self.supervisor.pid))
        return max(int(re.search(r"VmHWM:\s*(\d+)", text)[1]) for text in texts) / 1024


def calculator_ms(site, workers):
    """The median `calculate/` request, idle and during a run."""
    call, idle, busy = caller(site, "/api/v1/calculate/", CALCULATION), [], []

    def timed(times):
        start = time.perf_counter()
        call()
        times.append(1000 * (time.perf_counter() - start))

    for _ in range(20):
        time.sleep(0.05)
        timed(idle)
    workers.seconds(BODY, lambda: timed(busy), longest_pause=0.1)
    return statistics.median(idle), statistics.median(busy)


def main():
    services = {} if "sqlite" in sys.argv else {"database": "postgresql", "broker": "redis"}
    seconds, memory = {}, {}
    with tempfile.TemporaryDirectory() as folder, Site(Path(folder), **services) as site:
        site.serve("--no-worker")
        token = site.token("analyst")
        cases = {"1 worker": (1, BODY), "2 workers": (2, BODY), "landfills": (1, BODY | LANDFILLS)}
        for places in (300, 3000):
            cases[f"{places} places"] = (1, BODY | {"inventory": site.python(MAKE_INVENTORY.format(places))})
        bare = bare_loop()
        print(f"{'bare loop':<14}{bare:7.2f} s")
        for name, (count, body) in cases.items():
            with Workers(site, token, count) as workers:
                seconds[name], memory[name] = workers.median(body), workers.peak_mb()
                print(f"{name:<14}{seconds[name]:7.2f} s {memory[name]:6.0f} MB a worker")
                if count == 2:
                    print(
                        "calculate/: {:.1f} ms idle, {:.1f} ms during a run".format(
                            *calculator_ms(site, workers)
                        )
                    )
    return all(
        [
            verdict("1 worker / bare loop", seconds["1 worker"] / bare, at_most=3),
            verdict("landfills / counties", seconds["landfills"] / seconds["1 worker"], at_most=1),
            verdict("MB a worker", max(memory.values()), at_most=1000),
            verdict("1 worker / 2 workers", seconds["1 worker"] / seconds["2 workers"], at_least=1.6),
            verdict("time, 3000 / 300 places", seconds["3000 places"] / seconds["300 places"], at_most=12),
            verdict("memory, 3000 / 300 places", memory["3000 places"] / memory["300 places"], at_most=1.25),
        ]
    )


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
