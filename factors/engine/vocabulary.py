"""The names that factor sets, requests and pages share. Each mapping's order is an array axis."""

from typing import TYPE_CHECKING, Literal

from factors.engine.registry.components import COMPONENTS
from factors.engine.registry.indicators import INDICATOR_ENTRIES
from factors.engine.registry.option_kinds import ChoiceOption
from factors.engine.registry.options import OPTION_ENTRIES, STATE
from factors.engine.registry.pathways import PATHWAY_ENTRIES

PATHWAYS = {entry.name: entry.label for entry in PATHWAY_ENTRIES}
PATHWAY_COLOURS = {entry.name: entry.colour for entry in PATHWAY_ENTRIES}
HAULED = tuple(entry.name for entry in PATHWAY_ENTRIES if entry.hauled)
# These two start with the least preferred, where most tons are.
DISPOSAL = tuple(entry.name for entry in reversed(PATHWAY_ENTRIES) if entry.fate == "disposed")
PLANTS = {entry.name: entry.plant for entry in reversed(PATHWAY_ENTRIES) if entry.plant}

INDICATORS = {entry.name: entry.label for entry in INDICATOR_ENTRIES}
INDICATOR_UNITS = {entry.name: entry.unit for entry in INDICATOR_ENTRIES}

# Each condition's values, default first.
CONDITIONS = {entry.name: entry.choices for entry in OPTION_ENTRIES if isinstance(entry, ChoiceOption)}
CONDITION_LABELS = {entry.name: entry.label for entry in OPTION_ENTRIES if entry.name in CONDITIONS}
CONDITION_LABELS["region"] = "Region"

if TYPE_CHECKING:
    Pathway = str
    Disposal = str
    Indicator = str
    Condition = str
else:
    Pathway = Literal[tuple(PATHWAYS)]
    Disposal = Literal[DISPOSAL]
    Indicator = Literal[tuple(INDICATORS)]
    Condition = Literal[tuple(CONDITIONS)]

DRIVERS: dict[str, str] = {
    "ton": "1",
    "grid": "grid intensity, t CO₂e per MWh",
    "heat_rate": "heat rate, million Btu per MWh",
    "haul": "miles hauled beyond 20",
}

DEFAULT_STATE: str = STATE.default
# What a request that names no set has always meant.
DEFAULT_SET = "warm-16"
# EPA's version 16 workbook exactly, which pages start on, and the same with its faults repaired.
WORKBOOK_SET = "warm-16-epa"
CORRECTED_SET = "warm-16-corrected"
# By superseded set: the one that takes its place.
SUCCESSORS = {"warm-16": WORKBOOK_SET}

REGIONS: dict[str, str] = {
    "national": "National average",
    "pacific": "Pacific",
    "mountain": "Mountain",
    "west_north_central": "West North Central",
    "west_south_central": "West South Central",
    "east_north_central": "East North Central",
    "east_south_central": "East South Central",
    "new_england": "New England",
    "middle_atlantic": "Middle Atlantic",
    "south_atlantic": "South Atlantic",
}
# All that a term can depend on. The region is no option: it follows from the state.
TERM_CONDITIONS = {**CONDITIONS, "region": REGIONS}

BASES: dict[str, str] = {
    "published": "The published value itself.",
    "carried": "The earlier version's term: its default is unchanged, or a revision term makes it up.",
    "reconstructed": "Fitted so that the factor at default options matches the published one.",
    "derived": "Computed from a publication's own inputs.",
    "custom": "Supplied by an organisation for its own use.",
    "corrected": "Our repair of a fault in EPA's workbook. EPA has not confirmed it.",
}

PATHWAY_INDEX = {name: index for index, name in enumerate(PATHWAYS)}
INDICATOR_INDEX = {name: index for index, name in enumerate(INDICATORS)}
COMPONENT_INDEX = {name: index for index, name in enumerate(COMPONENTS)}
BASIS_INDEX = {name: index for index, name in enumerate(BASES)}
GHG = INDICATOR_INDEX["ghg"]
SOURCE_REDUCTION = PATHWAY_INDEX["source_reduction"]
