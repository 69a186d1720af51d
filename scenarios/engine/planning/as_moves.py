"""A plan as moves, which follow the baseline and can reach inside its streams."""

from collections import defaultdict

import numpy as np

from factors.engine.vocabulary import PATHWAYS
from scenarios.engine.evaluate import Evaluation
from scenarios.engine.request import Move


def plan_as_moves(planned: Evaluation) -> list[Move]:
    """`planned` has the plan as its one alternative. Materials that move alike share a move."""
    [(_, _, _, change)] = planned.balanced()
    pathways, materials = list(PATHWAYS), planned.table.compiled.materials
    # In order of pathways, since a share is of what the earlier moves have left.
    shares: dict[tuple[int, int, float], list[str]] = defaultdict(list)
    for row in np.flatnonzero(change.tons.any(axis=1)).tolist():
        left, wanted = planned.comparison.baseline.tons[row].copy(), change.tons[row].copy()
        for source in np.flatnonzero(wanted < 0).tolist():
            for to in np.flatnonzero(wanted > 0).tolist():
                tons = min(-wanted[source], wanted[to])
                if tons > 1e-11 * left.sum():
                    shares[source, to, min(float(f"{tons / left[source]:.11g}"), 1)].append(
                        materials[row].slug
                    )
                    left[source] -= tons
                    wanted[source] += tons
                    wanted[to] -= tons
    return [
        Move.model_validate(
            {"from": pathways[source], "to": pathways[to], "share": share, "materials": slugs}
        )
        for (source, to, share), slugs in sorted(shares.items())
    ]
