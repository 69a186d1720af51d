"""50 clients calculate, save and read for 60 s while a county run is going, on each database.

Then, with 10,000 scenarios saved, how long lists take.
"""

import argparse
import random
import statistics
import sys
import tempfile
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.benchmarks.timing import medians, verdict
from tests.scenarios.bodies import WORKBOOK_CASES, move
from tests.support.site import Site

CLIENTS, URL = 50, "/api/v1/scenarios/"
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


def client(site, token, seed, until):
    """Returns each request's kind, status and seconds, and the saves that were acknowledged."""
    chance, log, saved = random.Random(seed), [], {}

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
    return log, saved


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


def load(site, seconds):
    analyst, *tokens = site.python(TOKENS).split()
    start = time.monotonic()
    with ThreadPoolExecutor(CLIENTS + 1) as pool:
        runs = pool.submit(keep_a_run_going, site, analyst, start + seconds)
        outcomes = list(pool.map(lambda n: client(site, tokens[n], n, start + seconds), range(CLIENTS)))
    elapsed, lost = time.monotonic() - start, 0
    for token, (_, saved) in zip(tokens, outcomes, strict=True):
        stored = site.request(f"{URL}?page_size=1000", token=token)[1]["results"]
        lost += len(saved.items() - {each["id"]: (each["name"], each["version"]) for each in stored}.items())

    requests, times = [entry for log, _ in outcomes for entry in log], defaultdict(list)
    for kind, _, taken in requests:
        times[kind].append(taken)
        times["all"].append(taken)
    statuses = Counter(status for _, status, _ in requests)
    print(f"{len(requests) / elapsed:.0f} requests a second; statuses {dict(statuses)}; {lost} lost writes")
    print(
        "95th percentile:",
        *(f"{k} {statistics.quantiles(v, n=20)[-1] * 1000:.0f} ms;" for k, v in times.items()),
    )
    print("County runs:", *runs.result())
    return not lost and max(statuses) < 300 and not any("failed" in status for status in runs.result())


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


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, choices=range(1, 601), metavar="N", default=60)
    seconds, met = parser.parse_args().seconds, []
    for database, broker in (("sqlite", "embedded"), ("postgresql", "redis")):
        print(f"\n{database}, {broker} queue")
        with (
            tempfile.TemporaryDirectory() as folder,
            Site(Path(folder), database=database, broker=broker) as site,
        ):
            site.serve("--web-processes=2", "--concurrency=2")
            met += [load(site, seconds), lists(site)]
    return all(met)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
