"""What can happen to a material."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Plant:
    name: str
    scarce: bool
    """Whether so few places have one that advice does not count on more than today's."""


@dataclass(frozen=True, kw_only=True)
class PathwayEntry:
    name: str
    """In files and the API; at most 20 characters."""
    label: str
    meaning: str
    colour: str
    fate: Literal["diverted", "disposed"]
    hauled: bool
    plant: Plant | None


# From the most preferred to the least. The colours are from Okabe and Ito's colour-blind-safe palette.
PATHWAY_ENTRIES = (
    PathwayEntry(
        name="source_reduction",
        label="Source reduction",
        meaning="Never made or bought, because less is used or things are reused. "
        "Only an alternative has it.",
        colour="#cc79a7",
        fate="diverted",
        hauled=False,
        plant=None,
    ),
    PathwayEntry(
        name="recycling",
        label="Recycling",
        meaning="Made into new products, in place of new raw material.",
        colour="#0072b2",
        fate="diverted",
        hauled=True,
        plant=None,
    ),
    PathwayEntry(
        name="composting",
        label="Composting",
        meaning="Broken down with air, and spread on soil.",
        colour="#009e73",
        fate="diverted",
        hauled=True,
        plant=Plant("a composting site", scarce=False),
    ),
    PathwayEntry(
        name="digestion",
        label="Digestion",
        meaning="Anaerobic digestion: broken down in a sealed tank, whose gas makes electricity.",
        colour="#56b4e9",
        fate="diverted",
        hauled=True,
        plant=Plant("a digester", scarce=True),
    ),
    PathwayEntry(
        name="combustion",
        label="Combustion",
        meaning="Burned in a waste-to-energy plant.",
        colour="#e69f00",
        fate="disposed",
        hauled=True,
        plant=Plant("an incinerator", scarce=True),
    ),
    PathwayEntry(
        name="landfilling",
        label="Landfilling",
        meaning="Buried in a landfill, where food, paper and wood give off methane.",
        colour="#6b6b6b",
        fate="disposed",
        hauled=True,
        plant=None,
    ),
)
