"""The flows that name a composition, split into their materials."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from factors.engine.compositions import StreamMix, split
from factors.engine.table import FactorTable
from factors.engine.terms import Floats
from factors.engine.units import MASS_UNITS
from factors.engine.vocabulary import DISPOSAL
from scenarios.engine.request import Flow

Mixes = Mapping[str, StreamMix]
"""The compositions that a request may name, by slug."""


@dataclass(frozen=True, eq=False)
class SplitStream:
    """All the flows of one composition on one pathway."""

    mix: StreamMix
    pathway: str
    residue_to: str | None
    short_tons: float
    shares: Floats
    """By material and pathway."""

    @property
    def tons(self) -> Floats:
        return self.shares * self.short_tons

    @property
    def is_trash(self) -> bool:
        return self.mix.stream == "trash" and self.pathway in DISPOSAL


def split_streams(
    table: FactorTable, flows: Iterable[Flow], mass_unit: str, mixes: Mixes
) -> list[SplitStream]:
    """The flows must have been checked. Those of materials are passed by."""
    amounts: dict[tuple[str, str, str | None], float] = defaultdict(float)
    for flow in flows:
        if flow.composition is not None and flow.tons:
            amounts[flow.composition, flow.pathway, flow.residue_to] += flow.tons * MASS_UNITS[mass_unit].size
    return [
        SplitStream(mixes[slug], pathway, residue_to, tons, split(table, mixes[slug], pathway, residue_to))
        for (slug, pathway, residue_to), tons in amounts.items()
    ]
