"""What counts as diverted, for diversion rates and capture rates alike."""

import numpy as np

from factors.engine.terms import read_only
from factors.engine.vocabulary import PATHWAYS

DIVERTING = ("source_reduction", "recycling", "composting", "digestion")
DIVERTS = read_only(np.array([pathway in DIVERTING for pathway in PATHWAYS]))
"""By pathway."""
