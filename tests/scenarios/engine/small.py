"""Factor sets small enough to solve by hand."""

from scenarios.engine.evaluate import evaluate
from scenarios.engine.request import Calculation
from tests.factors.small import compiled, term
from warm.core.validation import validate

FACTORS = {
    "food-waste": {"landfilling": 1, "combustion": 0.25, "composting": -0.5, "source_reduction": -4},
    "grass": {"landfilling": 0.5, "composting": -0.25},
    "glass": {"landfilling": 0, "recycling": -0.25},
}


def flat_set(factors=FACTORS):
    return compiled([term(m, p, value) for m, row in factors.items() for p, value in row.items()])


def evaluated(factor_set, body, draft=False):
    return evaluate(factor_set, validate(Calculation, body), draft=draft)
