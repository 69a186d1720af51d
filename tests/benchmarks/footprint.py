"""`footprint/` and `analysis/methane/` against one `calculate/` request, on 60 materials."""

import sys
import tempfile
from pathlib import Path

from factors.engine.options import DEFAULT_OPTIONS
from factors.engine.table import factor_table
from tests.benchmarks import sixty
from tests.benchmarks.calculate import caller
from tests.benchmarks.timing import medians, verdict
from tests.support.site import Site


def main():
    body = sixty.request(factor_table(sixty.compiled_set(), DEFAULT_OPTIONS))
    history = [{"year": year, "tons": 40_000} for year in range(1995, 2025)]
    decay = {"recovered": 0.6, "approach": "decay", "history": history, "climate": "temperate_wet"}
    bodies = {
        "calculate/": body,
        "footprint/ (Scope 3)": body | {"method": "scope3"},
        "footprint/ (commitment)": body | {"community": {"recovered": 0.6}},
        "footprint/ (decay, 30 years)": body | {"community": decay},
        "analysis/methane/": body | {"programme": {"start_year": 2027}},
    }
    with tempfile.TemporaryDirectory() as folder, Site(Path(folder)) as site:
        site.serve()
        requests = {name: caller(site, f"/api/v1/{name.split()[0]}", each) for name, each in bodies.items()}
        times = medians(requests, rounds=20, calls=5)

    for name, seconds in times.items():
        print(f"{name:<30}{seconds * 1000:8.3f} ms")
    reference = times.pop("calculate/")
    met = [verdict(f"{name} / calculate/", seconds / reference, at_most=3) for name, seconds in times.items()]
    return all(met)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
