"""Monte Carlo against bw2calc's draws, and the tornado and the optimiser against one `calculate/` request."""

import itertools
import sys
import tempfile
from pathlib import Path

import numpy as np

from factors.engine.options import DEFAULT_OPTIONS
from factors.engine.table import factor_table
from factors.engine.vocabulary import PATHWAYS
from scenarios.engine.evaluate import evaluate
from scenarios.engine.monte_carlo import monte_carlo
from scenarios.engine.request import Calculation
from scenarios.engine.sampling import SAMPLED_COMPONENTS
from tests.benchmarks import sixty
from tests.benchmarks.calculate import caller
from tests.benchmarks.timing import medians, verdict
from tests.support.site import Site

DRAWS = 10_000


def main():
    compiled = sixty.compiled_set()
    table = factor_table(compiled, DEFAULT_OPTIONS)
    body = sixty.request(table)
    ranges = {"tons": 0.1, "components": dict.fromkeys(SAMPLED_COMPONENTS, 0.3)}
    calculation = Calculation.model_validate({**body, "uncertainty": ranges, "draws": DRAWS})
    lca = sixty.brightway(table, evaluate(compiled, calculation).balanced()[0].outcome.tons, spread=0.3)()
    lca.lci()
    lca.lcia()

    def brightway_draws():
        return [lca.score for _ in itertools.islice(lca, 20)]

    assert np.std(brightway_draws()) > 0
    times = medians(
        {
            "bw2calc, one draw": brightway_draws,
            "engine, all draws": lambda: monte_carlo(evaluate(compiled, calculation)),
        },
        rounds=15,
        calls=1,
    )
    times["bw2calc, one draw"] /= 20

    # Made-up prices, and limits of every kind, most of which bind.
    situation = {
        "factor_set": body["factor_set"],
        "baseline": body["baseline"],
        "costs": {"pathways": dict(zip(PATHWAYS, [200, 90, 70, 85, 80, 50], strict=True))},
        "limits": {
            "pathway_tons": {"source_reduction": 2000, "recycling": 40_000, "composting": 3000},
            "capture_rates": {flow["material"]: 0.7 for flow in body["baseline"]},
            "budget": 8e6,
        },
    }
    with tempfile.TemporaryDirectory() as folder, Site(Path(folder)) as site:
        site.serve()
        requests = {
            "calculate/": caller(site, "/api/v1/calculate/", body),
            "tornado": caller(site, "/api/v1/analysis/sensitivity/", body),
            "optimize/": caller(site, "/api/v1/optimize/", situation),
            "optimize/, with curve": caller(site, "/api/v1/optimize/", {**situation, "curve": True}),
        }
        times |= medians(requests, rounds=20, calls=3)

    for name, seconds in times.items():
        print(f"{name:<22}{seconds * 1000:8.3f} ms")
    faster = DRAWS * times["bw2calc, one draw"] / times["engine, all draws"]
    return all(
        [
            verdict(f"bw2calc / engine, {DRAWS:,} draws", faster, at_least=100),
            verdict("tornado / calculate/", times["tornado"] / times["calculate/"], at_most=10),
            verdict("optimize/ / calculate/", times["optimize/"] / times["calculate/"], at_most=10),
        ]
    )


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
