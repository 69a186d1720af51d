"""50 clients calculate, save and read for 60 s while a county run is going, on each database.

On PostgreSQL, release 0.1.0 takes turns with the working tree. Then, with 10,000 scenarios saved, how long
lists take.
"""

import argparse
import io
import random
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from tests.benchmarks.timing import medians, verdict
from tests.scenarios.bodies import WORKBOOK_CASES, move
from tests.support.site import ROOT, Site

CLIENTS, URL = 50, "/api/v1/scenarios/"
FIRST_RELEASE = "b3a6b32"
TURNS = 3
TOKENS = f"""
from django.contrib.auth.models import User
from warm.accounts.models import Membership, Token
for n in range({CLIENTS + 1}):
    print(Token.issue(Membership.first_of(User.objects.create_user(f"client-{{n}}")), "load"))
"""
CROWD = """
import copy, uuid
from scenarios.models import Scenario
model = Scenario.objects.get(organisation__name="crowded")
rows = [copy.copy(model) for _ in range(9999)]
for n, row in enumerate(rows):
    row.pk, row.name = uuid.uuid4(), f"Scenario {n}"
Scenario.objects.bulk_create(rows, 500)
from django.db import connection
if connection.vendor == "postgresql":
    # As autovacuum does within a minute of so many rows arriving.
    connection.cursor().execute("ANALYZE")
"""
RUN = {
    "inventory": "us-msw-2018",
    "level": "county",
    "draws": 1000,
    "uncertainty": {"tons": 0.1, "components": {"methane": 0.3}},
    "policies": [
        {"name": f"{n}%", "moves": [move("landfilling", "recycling", n / 100)]} for n in range(1, 101)
    ],
}


def client(site, token, saved, seed, until):
    """Returns each request's kind, status and seconds. Adds the saves that were acknowledged to `saved`."""
    chance, log = random.Random(seed), []

    def call(kind, path, body=None, method=None):
        start = time.perf_counter()
        status, answer = site.request(path, body, token=token, method=method)
        log.append((kind, status, time.perf_counter() - start))
        if kind == "save" and status < 300:
            saved[answer["id"]] = (answer["name"], answer["version"])

    while time.monotonic() < until:
        body, name, roll = chance.choice(WORKBOOK_CASES)["request"], f"Save {len(log)}", chance.random()
        if roll < 0.4:
            call("calculate", "/api/v1/calculate/", body)
        elif roll < 0.55 or not saved:
            call("save", URL, {**body, "name": name})
        elif roll < 0.7:
            pk = chance.choice(list(saved))
            call("save", f"{URL}{pk}/", {**body, "name": name, "version": saved[pk][1]}, "PUT")
        else:
            call("read", chance.choice([URL, f"{URL}{chance.choice(list(saved))}/results/"]))
    return log


def keep_a_run_going(site, token, until):
    """Returns the status of each run when it was last seen."""
    seen = []
    while time.monotonic() < until:
        _, run = site.request("/api/v1/runs/", RUN, token=token)
        while run["status"] in ("queued", "running") and time.monotonic() < until:
            time.sleep(1)
            _, run = site.request(f"/api/v1/runs/{run['id']}/", token=token)
        seen.append(f"{run['status']} ({run['progress']:.0%})")
    if run["status"] != "done":
        site.request(f"/api/v1/runs/{run['id']}/cancel/", {}, token=token)
    return seen


class Load:
    """The clients of one site, and all that they have seen."""

    def __init__(self, site):
        self.site = site
        self.analyst, *self.tokens = site.python(TOKENS).split()
        self.saved = [{} for _ in self.tokens]
        self.requests = []
        self.runs = []
        self.seconds = 0.0

    def turn(self, seconds, number):
        start = time.monotonic()

        def work(n):
            return client(self.site, self.tokens[n], self.saved[n], number * CLIENTS + n, start + seconds)

        with ThreadPoolExecutor(CLIENTS + 1) as pool:
            runs = pool.submit(keep_a_run_going, self.site, self.analyst, start + seconds)
            for log in pool.map(work, range(CLIENTS)):
                self.requests += log
            self.seconds += time.monotonic() - start
        self.runs += runs.result()

    @property
    def rate(self):
        return len(self.requests) / self.seconds

    def lost_writes(self):
        lost = 0
        for token, saved in zip(self.tokens, self.saved, strict=True):
            stored, path = set(), f"{URL}?page_size=1000"
            while path:
                page = self.site.request(path.removeprefix(self.site.url), token=token)[1]
                stored |= {(each["id"], (each["name"], each["version"])) for each in page["results"]}
                path = page["next"]
            lost += len(saved.items() - stored)
        return lost

    def report(self, title):
        """Returns whether nothing was refused, failed or lost."""
        times = defaultdict(list)
        for kind, _, taken in self.requests:
            times[kind].append(taken)
            times["all"].append(taken)
        statuses = Counter(status for _, status, _ in self.requests)
        lost = self.lost_writes()
        print(f"\n{title}")
        print(f"{self.rate:.0f} requests a second; statuses {dict(statuses)}; {lost} lost writes")
        print(
            "95th percentile:",
            *(f"{k} {statistics.quantiles(v, n=20)[-1] * 1000:.0f} ms;" for k, v in times.items()),
        )
        print("County runs:", *self.runs)
        return not lost and max(statuses) < 300 and not any("failed" in status for status in self.runs)


def take_turns(loads, seconds):
    """So that a busy machine slows all alike."""
    for number in range(TURNS):
        for load in loads:
            load.turn(seconds / TURNS, number)


def lists(site):
    tokens = {name: site.token(name) for name in ("sparse", "crowded")}
    for name, count in (("sparse", 50), ("crowded", 1)):
        for _ in range(count):
            site.request(URL, {**WORKBOOK_CASES[0]["request"], "name": "Scenario"}, token=tokens[name])
    site.python(CROWD)
    pages = {
        "50 scenarios": ("sparse", ""),
        "10,000 scenarios": ("crowded", ""),
        "the last page": ("crowded", "?page=200"),
        "a search": ("crowded", "?search=9876"),
    }
    calls = {
        k: lambda who=who, query=query: site.request(URL + query, token=tokens[who])
        for k, (who, query) in pages.items()
    }
    times = medians(calls, rounds=10, calls=3)
    print("Lists:", *(f"{name} {taken * 1000:.0f} ms;" for name, taken in times.items()))
    return verdict("A list of 10,000 / of 50", times["10,000 scenarios"] / times["50 scenarios"], at_most=3)


@contextmanager
def serving(database, broker, commit=None):
    """The working tree, or the code of a commit, on the same dependencies."""
    with tempfile.TemporaryDirectory() as name:
        folder, code = Path(name), ROOT
        if commit:
            code = folder / "code"
            archive = subprocess.check_output(["git", "archive", "--format=zip", commit], cwd=ROOT)
            zipfile.ZipFile(io.BytesIO(archive)).extractall(code)
        with Site(folder / "site", database=database, broker=broker, env={"PYTHONPATH": str(code)}) as site:
            assert Path(site.python("import warm; print(warm.__file__)")).is_relative_to(code)
            site.serve("--web-processes=2", "--concurrency=2")
            yield site


def on_sqlite(seconds):
    with serving("sqlite", "embedded") as site:
        load = Load(site)
        take_turns([load], seconds)
        return [load.report("SQLite, embedded queue"), lists(site)]


def on_postgresql(seconds):
    with serving("postgresql", "redis", FIRST_RELEASE) as old_site, serving("postgresql", "redis") as site:
        old, new = Load(old_site), Load(site)
        take_turns([old, new], seconds)
        old.report("PostgreSQL and Redis, release 0.1.0")
        return [
            new.report("PostgreSQL and Redis"),
            verdict("Requests a second / those of 0.1.0", new.rate / old.rate, at_least=1.5),
            lists(site),
        ]


def main():
    benchmarks = {"sqlite": on_sqlite, "postgresql": on_postgresql}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, choices=range(1, 601), metavar="N", default=60)
    parser.add_argument("--database", choices=benchmarks, help="default: both")
    options = parser.parse_args()
    chosen = [options.database] if options.database else benchmarks
    verdicts = [met for name in chosen for met in benchmarks[name](options.seconds)]
    return all(verdicts)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
