"""The routes that need no account, at their limits and just past them. Linux only, as it reads /proc.

One web process on loopback, under a cap on its memory. Each request must stay under 400 MB and end within a
minute, and one that is past a limit must be refused within a second.
"""

import argparse
import http.client
import os
import re
import resource
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import django

from tests.benchmarks.limit_cases import api, others, pages
from tests.benchmarks.limit_cases.case import REFUSED
from tests.support import processes
from tests.support.site import Site

MOST_MEGABYTES, MOST_SECONDS, MOST_SECONDS_TO_REFUSE = 400, 60, 1
CAP_BYTES = 2 * 2**30
# Any secret will do, if the cookie and the header agree.
CSRF = "a" * 32
SETTINGS = {"WARM_RATE_FILES": "0", "WARM_RATE_ACCOUNT": "0"}


def send(site, case):
    """The status, or the reason that there is none."""
    kind, content = case.body or ("text/plain", None)
    headers = {"Content-Type": kind, "Cookie": f"csrftoken={CSRF}", "X-CSRFToken": CSRF}
    connection = http.client.HTTPConnection("127.0.0.1", site.port, timeout=MOST_SECONDS)
    try:
        # The server may refuse a body before all of it is sent.
        with suppress(ConnectionError):
            connection.request("POST" if case.body else "GET", case.path, content, headers)
        answer = connection.getresponse()
        answer.read()
        return answer.status
    except OSError as error:
        return type(error).__name__
    finally:
        connection.close()


def web_process(site):
    *_, master, last = processes.descendants(site.processes[0].pid)
    # A process that takes its place inherits the cap.
    for pid in (master, last):
        resource.prlimit(pid, resource.RLIMIT_DATA, (CAP_BYTES, CAP_BYTES))
    return Path(f"/proc/{last}")


def measure(site, case):
    """Whether the case meets the targets. Memory that earlier requests left in the process counts too."""
    # Starts the peak anew.
    (web_process(site) / "clear_refs").write_text("5")
    start = time.perf_counter()
    status = send(site, case)
    seconds = time.perf_counter() - start
    fields = dict(line.split(":") for line in (web_process(site) / "status").read_text().splitlines())
    peak = int(fields["VmHWM"].split()[0]) / 1024
    allowed = MOST_SECONDS_TO_REFUSE if set(case.statuses) <= set(REFUSED) else MOST_SECONDS
    met = status in case.statuses and peak < MOST_MEGABYTES and seconds <= allowed
    verdict = "" if met else "MISSED"
    print(
        f"{case.path:<36.36} {case.name:<42} {status} {seconds:6.2f} s {peak:5.0f} MB {verdict}", flush=True
    )
    if peak >= MOST_MEGABYTES or seconds >= MOST_SECONDS:
        # What it holds, or still works on, must not count against the next.
        site.stop()
        site.serve("--no-worker")
    return met


def anonymous_routes():
    from tests.warm.test_routes import KNOWN

    return [route for route, rule in KNOWN.items() if rule in ("public", "linked")]


def groups(site, routes):
    from scenarios.sections.topics import TOPICS

    return {
        "reading": others.reading(),
        "accounts": others.accounts(),
        "methods": others.methods(),
        "uploads": others.uploads(),
        "malformed": api.malformed(routes),
        "api": api.calculations(routes),
        "calculator": pages.calculator(site, [name for name, topic in TOPICS.items() if topic.tab]),
        "shared": pages.shared(site),
    }


def without_a_case(routes, paths):
    paths = {path.partition("?")[0] for path in paths}
    patterns = {route: re.compile(re.escape(route).replace(r"\*", "[^/]+")) for route in routes}
    return [route for route, pattern in patterns.items() if not any(map(pattern.fullmatch, paths))]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", help="such as api or calculator; without any, all")
    parser.add_argument("--only", default="", help="a regular expression for a case's path and name")
    chosen = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, Site(Path(folder), env=SETTINGS) as site:
        os.environ.update(site.env)
        django.setup()
        site.serve("--no-worker")
        routes, paths, verdicts = anonymous_routes(), [], []
        every_group = groups(site, routes)
        for group in chosen.groups or every_group:
            for case in every_group[group]:
                paths.append(case.path)
                if re.search(chosen.only, f"{case.path} {case.name}"):
                    verdicts.append(measure(site, case))
    missing = [] if chosen.groups else without_a_case(routes, paths)
    for route in missing:
        print(f"{route} has no case.")
    print(f"{sum(verdicts)} of {len(verdicts)} requests met the targets.")
    return all(verdicts) and not missing


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
