import math

import numpy as np
import pytest

from factors.engine.vocabulary import COMPONENT_INDEX, COMPONENTS
from scenarios.engine.sampling import Uncertainty, draw, interval, sample
from warm.core.errors import InvalidInput
from warm.core.validation import validate


def amounts_of(*materials):
    amounts = np.zeros((len(materials), len(COMPONENTS)))
    for row, components in zip(amounts, materials, strict=True):
        row[[COMPONENT_INDEX[name] for name in components]] = list(components.values())
    return amounts


def test_a_components_range_is_shared_by_materials_and_leaves_the_rest_alone():
    draws = draw(Uncertainty(components={"methane": 0.3}), ["a", "b"], 100_000, seed=1)
    totals = sample(draws, amounts_of({"methane": 60, "transport": 5}, {"methane": 40}))
    assert interval(totals) == pytest.approx([75, 105, 135], abs=0.4)


def test_the_tons_of_two_materials_add_in_quadrature():
    draws = draw(Uncertainty(tons=0.1), ["a", "b"], 100_000, seed=1)
    totals = sample(draws, amounts_of({"methane": 300}, {"transport": 400}))
    assert interval(totals) == pytest.approx([650, 700, 750], abs=0.7)


def test_tons_and_factors_multiply():
    draws = draw(Uncertainty(tons=0.4, components={"methane": 0.5}), ["a"], 100_000, seed=1)
    s, t = 0.4 / 1.6449, 0.5 / 1.6449
    assert sample(draws, amounts_of({"methane": 1})).std() == pytest.approx(math.hypot(s, t, s * t), rel=0.01)


def test_the_widest_range_keeps_its_interval_and_gives_no_negative_tons():
    tons = draw(Uncertainty(tons=1), ["a"], 100_000, seed=1).tons[0]
    assert tons.min() == 0
    assert interval(tons) == pytest.approx([0, 1, 2], abs=0.015)


def test_a_materials_draws_depend_on_the_seed_and_its_name_alone():
    alone = draw(Uncertainty(tons=0.1), ["glass"], 50, seed=7).tons[0]
    among = draw(Uncertainty(tons=0.1, components={"methane": 0.2}), ["pet", "glass"], 50, seed=7).tons[1]
    assert alone.tolist() == among.tolist()
    assert alone.tolist() != draw(Uncertainty(tons=0.1), ["glass"], 50, seed=8).tons[0].tolist()


@pytest.mark.parametrize("count", [1, 2, 101, 1000])
def test_intervals_are_numpys_percentiles(count):
    samples = np.random.default_rng(0).normal(size=(3, count))
    assert interval(samples) == pytest.approx(np.percentile(samples, [5, 50, 95], axis=1).T)


@pytest.mark.parametrize(
    ("given", "words"),
    [({"tons": 10}, "tons: Must be at most 1"), ({"components": {"metane": 0.1}}, "Did you mean “methane”")],
)
def test_a_bad_range_is_named(given, words):
    with pytest.raises(InvalidInput, match=words):
        validate(Uncertainty, given)
