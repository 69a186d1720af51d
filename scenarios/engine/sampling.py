"""Monte Carlo on the ranges that a user states, for scenarios and for national runs.

A range `h` becomes a multiplier that is normal, with mean 1 and standard deviation `h / 1.645`: nine draws
in ten lie within `1 ± h`. A draw below zero counts as zero, which for `h <= 1` leaves that interval as it is.

Each material's tons have one multiplier, and so has each component of the factors. The multipliers are
independent of each other. Every pathway, alternative and place uses the same ones, so draws are paired
and every draw balances.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Annotated

import numpy as np
from pydantic import Field, field_validator

from factors.engine.table import FactorTable
from factors.engine.terms import Floats, Indices
from factors.engine.vocabulary import COMPONENT_INDEX, COMPONENTS
from warm.core.errors import did_you_mean, quoted
from warm.core.numbers import quantity
from warm.core.validation import TYPED, Input

Z90 = NormalDist().inv_cdf(0.95)
QUANTILES = (0.05, 0.5, 0.95)
# `net` and `energy_savings` belong to the indicators other than greenhouse gases, which are not sampled.
SAMPLED_COMPONENTS = {
    name: label for name, label in COMPONENTS.items() if name not in ("net", "energy_savings")
}

HalfWidth = Annotated[float, Field(ge=0, le=1), TYPED]
# The largest whole number that every reader of JSON keeps exactly.
Seed = Annotated[int, Field(ge=0, le=2**53 - 1, strict=True)]


class Uncertainty(Input):
    """Your own assumption, as relative half-widths of a 90% interval: 0.1 means ±10%."""

    tons: HalfWidth = Field(0.0, description="Of each material's tons.")
    components: dict[str, HalfWidth] = Field(
        default_factory=dict, description=f"Of the factors' components: {', '.join(SAMPLED_COMPONENTS)}."
    )

    @field_validator("components")
    @classmethod
    def _known(cls, ranges: dict[str, float]) -> dict[str, float]:
        for name in ranges:
            if name not in SAMPLED_COMPONENTS:
                raise ValueError(
                    f"{quoted(name)} is not a component.{did_you_mean(name, list(SAMPLED_COMPONENTS))}"
                    f" Use: {', '.join(SAMPLED_COMPONENTS)}."
                )
        return ranges

    @property
    def varied(self) -> list[str]:
        """The components that have a range, in the order of the engine's axis."""
        return [name for name in SAMPLED_COMPONENTS if self.components.get(name)]

    def is_stated(self) -> bool:
        return bool(self.tons or self.varied)

    def in_words(self) -> str:
        ranges = [("each material's tons", self.tons)] if self.tons else []
        ranges += [(COMPONENTS[n][0].lower() + COMPONENTS[n][1:], self.components[n]) for n in self.varied]
        return "; ".join(f"{name} ±{quantity(100 * width, 6)}%" for name, width in ranges)


@dataclass(frozen=True, eq=False)
class Draws:
    tons: Floats
    """Multipliers by material and draw."""
    varied: Indices
    """The components that have a range."""
    components: Floats
    """Multipliers by varied component and draw."""


def draw(uncertainty: Uncertainty, materials: Sequence[str], count: int, seed: int) -> Draws:
    """`materials` are slugs, in the order of the material axis that `sample` will be given."""
    varied = uncertainty.varied
    return Draws(
        tons=_multipliers([(f"tons/{slug}", uncertainty.tons) for slug in materials], count, seed),
        varied=np.array([COMPONENT_INDEX[name] for name in varied], np.intp),
        components=_multipliers([(f"component/{n}", uncertainty.components[n]) for n in varied], count, seed),
    )


def _multipliers(ranges: Sequence[tuple[str, float]], count: int, seed: int) -> Floats:
    rows = np.ones((len(ranges), count))
    for row, (name, width) in zip(rows, ranges, strict=True):
        if width:
            # A stream for each name, so that its draws do not depend on what else is drawn.
            stream = np.random.default_rng([seed, int.from_bytes(name.encode())])
            row += stream.standard_normal(count) * (width / Z90)
    return np.maximum(rows, 0, out=rows)


def amounts(table: FactorTable, tons: Floats) -> Floats:
    """MTCO2E by material and component, of short tons by material and pathway. Leading axes are kept."""
    return np.einsum("...mp,mpc->...mc", tons, table.components)


def sample(draws: Draws, amounts: Floats) -> Floats:
    """The total in each draw, of amounts by material and component. Leading axes are kept."""
    totals = amounts.sum(axis=-1) @ draws.tons
    for component, multipliers in zip(draws.varied, draws.components, strict=True):
        totals += (amounts[..., component] @ draws.tons) * (multipliers - 1)
    return totals


def interval(samples: Floats) -> Floats:
    """The 5th, 50th and 95th percentiles, in place of the last axis.

    These are `numpy.quantile`'s values; a vectorised sort finds them several times sooner than it does.
    """
    ordered, last = np.sort(samples, axis=-1), samples.shape[-1] - 1
    positions = [quantile * last for quantile in QUANTILES]
    below, above = (
        ordered[..., list(map(math.floor, positions))],
        ordered[..., list(map(math.ceil, positions))],
    )
    return below + (above - below) * np.remainder(positions, 1)
