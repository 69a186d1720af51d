"""What counts as diverted, for diversion rates and capture rates alike."""

import numpy as np

from factors.engine.terms import Floats, read_only
from factors.engine.vocabulary import DISPOSAL, PATHWAYS

DIVERTING = tuple(pathway for pathway in PATHWAYS if pathway not in DISPOSAL)
DIVERTS = read_only(np.array([pathway in DIVERTING for pathway in PATHWAYS]))
"""By pathway."""


def diversion_rate(tons: Floats) -> float:
    """Of tons by material and pathway; 0 where there are none."""
    total = tons.sum()
    return float(tons[:, DIVERTS].sum() / total) if total else 0.0
