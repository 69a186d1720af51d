"""The routes that need no account, at their limits and just past them. Linux only, as it reads /proc.

One web process on loopback, under a cap on its memory. Each request must stay under 400 MB, and one that is
past a limit must be refused within a second.
"""

import argparse
import itertools
import json
import re
import resource
import sys
import tempfile
import time
import urllib.error
import urllib.request
from pathlib import Path
from urllib.parse import urlencode

from tests.scenarios.bodies import flow, move
from tests.support import processes
from tests.support.site import DIRECT, Site

MOST_MEGABYTES, MOST_SECONDS_TO_REFUSE = 400, 1
CAP_BYTES = 2 * 2**30
BODY_BYTES = 10 * 2**20
# Any secret will do, if the cookie and the header agree.
CSRF = "a" * 32


def as_json(body):
    return "application/json", json.dumps(body, separators=(",", ":")).encode()


def as_form(fields):
    return "application/x-www-form-urlencoded", urlencode(fields).encode()


def kiln(cases, fuels):
    case = {"clinker_tonnes": 1000, "fuels": [{"fuel": "coal", "mmbtu": 100}] * fuels}
    return case | {"compare_with": [case] * (cases - 1)}


def kiln_form(cases, fuels):
    fields = []
    for case in ["", *(f"compare_with[{n}]." for n in range(cases - 1))]:
        fields += [("rows", case.rstrip(".")), (f"{case}clinker_tonnes", 1000)]
        for row in (f"{case}fuels[{n}]" for n in range(fuels)):
            fields += [("rows", row), (f"{row}.fuel", "coal"), (f"{row}.mmbtu", 100)]
    return fields


def method_cases():
    """Each case is a name, a path, a body, and whether it is within the limits."""
    api, epd = "/api/v1/methods", {"gwp": "400 kgCO2e", "declared_unit": "1 m3"}
    yield "8 kilns of 20 fuels", f"{api}/kiln/", as_json(kiln(8, 20)), True
    yield "9 kilns", f"{api}/kiln/", as_json(kiln(9, 20)), False
    yield "21 fuels", f"{api}/kiln/", as_json(kiln(8, 21)), False
    yield "8 kilns of 20 fuels", "/methods/kiln/", as_form(kiln_form(8, 20)), True
    yield "9 kilns", "/methods/kiln/", as_form(kiln_form(9, 20)), False
    yield "25 kilns of 25 fuels", "/methods/kiln/", as_form(kiln_form(25, 25)), False
    yield "99,000 rows", "/methods/kiln/", as_form([*kiln_form(8, 20), *[("rows", "x")] * 99_000]), False
    yield "a value of 3 MB", "/methods/concrete/", as_form({"virgin_miles": '"' * 3_400_000}), False
    yield "a name of 3 MB", "/account/sign-in/", as_form({"username": '"' * 3_400_000}), True
    yield "20 EPDs", f"{api}/openepd/", as_json([epd] * 20), True
    yield "21 EPDs", f"{api}/openepd/", as_json([epd] * 21), False


def calculation_cases(paths):
    flows = [flow("glass", "landfilling", 1, period=str(n % 1000)) for n in range(20_000)]
    moves = [move("landfilling", "recycling", 0.001)]
    many_moves = [{"name": str(n), "moves": moves * 380} for n in range(500)]
    many_flows = [{"name": str(n), "flows": flows} for n in range(6)]
    for path in paths:
        if "/methods/" not in path:
            yield "20,001 flows", path, as_json({"baseline": flows + flows[:1]}), False
            yield "10 MB of flows", path, as_json({"baseline": flows, "alternatives": many_flows}), True
            yield "10 MB of moves", path, as_json({"baseline": flows[:1], "alternatives": many_moves}), True


def malformed_cases(paths):
    names = ["".join(letters) for letters in itertools.product("abcdefghijklmnopqrstuvwxyz012345", repeat=4)]
    bodies = {
        "3 million objects": as_json({"baseline": [{}] * 3_400_000}),
        "3 million lists": as_json({"baseline": [[]] * 3_400_000}),
        "a million unknown fields": as_json(dict.fromkeys(names[:990_000], 0)),
        "a million faults": as_json({"baseline": [dict.fromkeys(names[:45], 0)] * 20_000}),
        "780,000 faults": as_json({"baseline": [dict.fromkeys(names[:39], 0)] * 20_000}),
        "220,000 faults": as_json({"baseline": [dict.fromkeys(names[:8], 0)] * 20_000}),
        "empty flows": as_json({"alternatives": [{"flows": [{}] * 20_000}] * 12}),
        "a byte too many": ("application/json", b" " * (BODY_BYTES + 1)),
    }
    for path in paths:
        for name, body in bodies.items():
            yield name, path, body, False


def public_posts(site):
    """From the API's schema, so that a new route is measured too."""
    request = urllib.request.Request(f"{site.url}/api/v1/schema/", headers={"Accept": "application/json"})
    with DIRECT.open(request) as answer:
        schema = json.load(answer)
    for path, operations in schema["paths"].items():
        needs_no_token = {} in operations.get("post", {}).get("security", [])
        if needs_no_token:
            yield from {re.sub(r"\{.*\}", kind, path): None for kind in ("pdf", "xlsx", "csv")}


def send(site, path, body):
    """The status, or the reason that there is none."""
    kind, content = body
    headers = {"Content-Type": kind, "Cookie": f"csrftoken={CSRF}", "X-CSRFToken": CSRF}
    try:
        with DIRECT.open(urllib.request.Request(site.url + path, content, headers), None, 120) as answer:
            answer.read()
            return answer.status
    except urllib.error.HTTPError as refusal:
        return refusal.status
    except OSError as error:
        return type(error).__name__


def web_process(site):
    *_, last = processes.descendants(site.processes[0].pid)
    resource.prlimit(last, resource.RLIMIT_DATA, (CAP_BYTES, CAP_BYTES))
    return Path(f"/proc/{last}")


def measure(site, name, path, body, is_within):
    process = web_process(site)
    # Starts the peak anew.
    (process / "clear_refs").write_text("5")
    start = time.perf_counter()
    status = send(site, path, body)
    seconds = time.perf_counter() - start
    fields = dict(line.split(":") for line in (process / "status").read_text().splitlines())
    peak = int(fields["VmHWM"].split()[0]) / 1024
    is_refused = status in (400, 413)
    # A route may want more fields than these, or have a tighter limit of its own.
    is_answered = is_refused or status == 200
    is_right = is_answered if is_within else is_refused and seconds <= MOST_SECONDS_TO_REFUSE
    met = is_right and peak < MOST_MEGABYTES
    verdict = "" if met else "MISSED"
    print(f"{path:<34} {name:<25} {status} {seconds:6.2f} s {peak:5.0f} MB {verdict}", flush=True)
    if not met:
        # What it holds, or still works on, must not count against the next.
        site.stop()
        site.serve("--no-worker")
    return met


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path", nargs="?", default="", help="measure only the paths that hold this")
    chosen = parser.parse_args().path
    with tempfile.TemporaryDirectory() as folder, Site(Path(folder), env={"WARM_RATE_FILES": "0"}) as site:
        site.serve("--no-worker")
        paths = list(public_posts(site))
        assert "/api/v1/calculate/" in paths
        cases = itertools.chain(method_cases(), calculation_cases(paths), malformed_cases(paths))
        verdicts = [measure(site, *case) for case in cases if chosen in case[1]]
    return all(verdicts)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
