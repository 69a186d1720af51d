"""A scenario with all 60 materials of `warm-15`, and the same thing as a Brightway model."""

import csv
import warnings
from pathlib import Path

import numpy as np

from factors.engine.terms import Grid, Material, Term, compile_set
from factors.engine.vocabulary import PATHWAYS

FIXTURES = Path(__file__).resolve().parents[2] / "fixtures"


def rows(name):
    with (FIXTURES / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def compiled_set():
    national = rows("regions.csv")[0]
    return compile_set(
        "warm-15",
        [Term(**{**row, "value": float(row["value"])}) for row in rows("warm-15.csv")],
        [Material(*row.values()) for row in rows("materials.csv")],
        {"US": Grid("National", float(national["grid_intensity"]), float(national["heat_rate"]))},
    )


def request(table):
    """Each material is landfilled, and the alternative spreads it over every pathway that it has."""
    random, baseline, flows = np.random.default_rng(1), [], []
    for material, modelled in zip(table.compiled.materials, table.modelled, strict=True):
        parts = {p: int(random.integers(1, 1000)) for p, ok in zip(PATHWAYS, modelled, strict=True) if ok}
        flows += [{"material": material.slug, "pathway": p, "tons": tons} for p, tons in parts.items()]
        if parts:
            baseline.append(
                {"material": material.slug, "pathway": "landfilling", "tons": sum(parts.values())}
            )
    return {"factor_set": "warm-15", "baseline": baseline, "alternatives": [{"name": "Plan", "flows": flows}]}


def brightway(table, tons, spread=0):
    """A function that builds the LCA: an activity a factor, and an emission for each of its components.

    With a `spread`, the relative half-width of a 90% interval, each step draws those emissions anew.
    """
    with warnings.catch_warnings(action="ignore"):
        import bw2calc
        import bw_processing

    components = table.components.reshape(tons.size, -1)
    activities, emissions = (
        np.flatnonzero(table.modelled).tolist(),
        range(10_000, 10_000 + components.shape[1]),
    )
    cells, kinds = np.nonzero(components)
    package = bw_processing.create_datapackage()
    for matrix, pairs, values in [
        ("technosphere_matrix", [(a, a) for a in activities], np.ones(len(activities))),
        ("biosphere_matrix", list(zip(kinds + 10_000, cells, strict=True)), components[cells, kinds]),
        ("characterization_matrix", [(e, e) for e in emissions], np.ones(len(emissions))),
    ]:
        indices = np.array(pairs, dtype=bw_processing.INDICES_DTYPE)
        ranges = None
        if spread and matrix == "biosphere_matrix":
            # Type 3 is the normal distribution.
            normals = [(3, v, abs(v) * spread / 1.645, np.nan, np.nan, np.nan, False) for v in values]
            ranges = np.array(normals, dtype=bw_processing.UNCERTAINTY_DTYPE)
        package.add_persistent_vector(
            matrix=matrix, indices_array=indices, data_array=values, distributions_array=ranges
        )
    demand = {int(cell): float(tons.flat[cell]) for cell in np.flatnonzero(tons)}
    return lambda: bw2calc.LCA(demand, data_objs=[package], use_distributions=bool(spread))
