"""The engine against bw2calc, and a whole `calculate/` request against `/healthz`."""

import http.client
import json
import math
import sys
import tempfile
from pathlib import Path

from factors.engine.options import DEFAULT_OPTIONS
from factors.engine.table import factor_table
from scenarios.engine.compare import compare
from scenarios.engine.evaluate import evaluate
from scenarios.engine.request import Calculation
from tests.benchmarks import sixty
from tests.benchmarks.timing import medians, verdict
from tests.scenarios.bodies import move, stream
from tests.support.site import Site

STREAMS = {
    "factor_set": "warm-16-epa",
    "baseline": [
        stream("us-state-studies-trash", "landfilling", 40_000),
        stream("co-boulder-2019-recycling", "recycling", 9000),
        stream("co-boulder-2019-organics", "composting", 3000),
    ],
    "alternatives": [
        {"name": "Divert", "moves": [move("landfilling", to, 0.5) for to in ("recycling", "composting")]}
    ],
}


def caller(site, path, body=None):
    connection = http.client.HTTPConnection("127.0.0.1", site.port)
    content = body and json.dumps(body).encode()

    def call():
        connection.request("POST" if body else "GET", path, content, {"Content-Type": "application/json"})
        response = connection.getresponse()
        assert response.read()
        assert response.status == 200

    return call


def main():
    compiled = sixty.compiled_set()
    table = factor_table(compiled, DEFAULT_OPTIONS)
    body = sixty.request(table)
    calculation = Calculation.model_validate(body)
    comparison = evaluate(compiled, calculation).comparison
    baseline, plan = comparison.baseline, comparison.alternatives[0].outcome
    build = sixty.brightway(table, plan.tons)

    def brightway_score():
        lca = build()
        lca.lci()
        lca.lcia()
        return lca.score

    assert math.isclose(brightway_score(), plan.totals[0], rel_tol=1e-6)
    built = build()
    built.lci()
    demand = dict(built.demand)
    times = medians(
        {
            "bw2calc, built once": lambda: built.lcia(demand),
            "bw2calc, one score": brightway_score,
            "engine, from arrays": lambda: compare(table, baseline.tons, [plan.tons]),
            "engine, from flows": lambda: evaluate(compiled, calculation),
        }
    )
    with tempfile.TemporaryDirectory() as folder, Site(Path(folder)) as site:
        site.serve()
        times |= medians(
            {
                "/healthz": caller(site, "/healthz"),
                "calculate/": caller(site, "/api/v1/calculate/", body),
                "three streams": caller(site, "/api/v1/calculate/", STREAMS),
            }
        )

    print(
        f"{len(body['baseline'])} materials, {len(body['alternatives'][0]['flows'])} flows in the alternative"
    )
    for name, seconds in times.items():
        print(f"{name:<22}{seconds * 1000:8.3f} ms")
    bw, again = times["bw2calc, one score"], times["bw2calc, built once"]
    return all(
        [
            verdict(
                "bw2calc built once / engine from arrays", again / times["engine, from arrays"], at_least=10
            ),
            verdict("bw2calc / engine from flows", bw / times["engine, from flows"], at_least=10),
            verdict("calculate/ / healthz", times["calculate/"] / times["/healthz"], at_most=10),
            verdict("three streams / calculate/", times["three streams"] / times["calculate/"], at_most=1.5),
        ]
    )


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
