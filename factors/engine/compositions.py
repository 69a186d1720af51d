"""What a stream such as trash is made of, and the one rule that splits it into materials."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from factors.engine.table import FactorTable, why_missing
from factors.engine.terms import Floats, read_only
from factors.engine.vocabulary import DISPOSAL, PATHWAY_INDEX
from warm.core.errors import InvalidInput, Problem, quoted
from warm.core.numbers import quantity

StreamKind = Literal["trash", "recycling", "organics", "construction"]

STREAMS: dict[str, str] = {
    "trash": "Trash",
    "recycling": "Recycling",
    "organics": "Organics",
    "construction": "Building debris",
}
# WARM's material for trash whose contents are not known. It can only be disposed of.
MIXED_MSW = "mixed-msw"
# The materials that are streams already, and so are offered a composition.
MIXTURES = {MIXED_MSW: "trash", "mixed-recyclables": "recycling", "mixed-organics": "organics"}
DEFAULT_TRASH = "us-state-studies-trash"
# Percents that are typed to four decimals and add up to 100 are this close to it.
_ROUNDING = 1e-6


class Ingredient(NamedTuple):
    """`share` is a fraction of the stream. Residue is contamination, which is disposed of."""

    material: str
    share: float
    residue: bool = False


@dataclass(frozen=True, eq=False)
class StreamMix:
    """A published composition, ready to calculate with. Its shares add up to 1."""

    slug: str
    name: str
    stream: str
    source: str
    ingredients: tuple[Ingredient, ...]
    own: bool = False

    @property
    def residue(self) -> float:
        return sum(each.share for each in self.ingredients if each.residue)


def total_problem(percents: Sequence[float]) -> str:
    """Why these percents are no composition; empty if they are one."""
    gap = 100 - math.fsum(percents)
    if abs(gap) <= _ROUNDING:
        return ""
    size = quantity(abs(gap), 6)
    remedy = f"Add {size}, to Mixed MSW if you do not know what it is" if gap > 0 else f"Take off {size}"
    return f"The shares add up to {quantity(100 - gap)}%, not 100%. {remedy}."


def residue_pathway(pathway: str, residue_to: str | None) -> str:
    """Unless told otherwise, residue is landfilled, or stays with a stream that is itself disposed of."""
    return residue_to or (pathway if pathway in DISPOSAL else "landfilling")


@lru_cache(maxsize=1024)
def split(table: FactorTable, mix: StreamMix, pathway: str, residue_to: str | None = None) -> Floats:
    """By material and pathway: where one ton of the stream goes. Refuses if any of it has no factor."""
    shares = np.zeros(table.modelled.shape)
    faults = []
    for material, share, is_residue in mix.ingredients:
        row = table.compiled.material_index.get(material)
        column = PATHWAY_INDEX[residue_pathway(pathway, residue_to) if is_residue else pathway]
        if row is None:
            faults.append((share, quoted(material), f"{table.compiled.slug} does not have that material."))
        elif not table.modelled[row, column]:
            faults.append((share, table.compiled.materials[row].name, why_missing(table, row, column)))
        else:
            shares[row, column] += share
    if faults:
        share, name, reason = max(faults)
        others = f" Nor can {len(faults) - 1} more of its materials go there." if faults[1:] else ""
        message = f"“{mix.name}” is {quantity(share * 100, 3)}% {name}. {reason}{others}"
        raise InvalidInput(Problem("pathway", "no_factor", message))
    return read_only(shares)
