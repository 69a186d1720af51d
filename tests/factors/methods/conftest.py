import pytest

from factors.derivations import methods
from warm.core.errors import InvalidInput


@pytest.fixture
def run(db):
    """A method's answer, from the coefficients in the database."""

    def calculate(method, /, **inputs):
        return methods.calculate(methods.METHODS[method], inputs).answer

    return calculate


@pytest.fixture
def refused(run):
    """The fields at fault."""

    def fields(method, /, **inputs):
        with pytest.raises(InvalidInput) as refusal:
            run(method, **inputs)
        return [problem.field for problem in refusal.value.problems]

    return fields


@pytest.fixture
def example(run):
    return lambda method, slug: run(method, **methods.METHODS[method].examples[slug]["inputs"])
