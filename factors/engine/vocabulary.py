"""The names that factor sets, requests and pages share. Each mapping's order is an array axis."""

from typing import Literal

Pathway = Literal["source_reduction", "recycling", "composting", "digestion", "combustion", "landfilling"]
Indicator = Literal["ghg", "energy", "labor", "wages", "taxes"]

PATHWAYS: dict[str, str] = {
    "source_reduction": "Source reduction",
    "recycling": "Recycling",
    "composting": "Composting",
    "digestion": "Digestion",
    "combustion": "Combustion",
    "landfilling": "Landfilling",
}

# Okabe and Ito's colour-blind-safe palette; site.css has the same values.
PATHWAY_COLOURS = {
    "source_reduction": "#cc79a7",
    "recycling": "#0072b2",
    "composting": "#009e73",
    "digestion": "#56b4e9",
    "combustion": "#e69f00",
    "landfilling": "#6b6b6b",
}

INDICATORS: dict[str, str] = {
    "ghg": "Greenhouse gases",
    "energy": "Energy",
    "labor": "Labor",
    "wages": "Wages",
    "taxes": "Taxes",
}

INDICATOR_UNITS: dict[str, str] = {
    "ghg": "MTCO₂e",
    "energy": "million Btu",
    "labor": "hours",
    "wages": "dollars",
    "taxes": "dollars",
}

COMPONENTS: dict[str, str] = {
    "manufacturing": "Manufacturing",
    "process_energy": "Process energy",
    "process_non_energy": "Process emissions, not from energy",
    "transport": "Transport",
    "methane": "Landfill methane",
    "fugitive": "Fugitive methane and nitrous oxide",
    "fossil_co2": "Fossil CO₂ from burning",
    "nitrous_oxide": "Nitrous oxide from burning",
    "avoided_electricity": "Avoided electricity",
    "avoided_fuel": "Avoided fuel",
    "avoided_fertilizer": "Avoided fertilizer",
    "steel_recovery": "Steel recovery",
    "landfill_carbon": "Carbon stored in landfills",
    "soil_carbon": "Carbon stored in soil",
    "forest_carbon": "Carbon stored in forests",
    "unsplit": "Not split into parts",
    "revision": "Version 16 revision",
    "net": "Net",
    "energy_savings": "Economic effect of saved energy",
}

DRIVERS: dict[str, str] = {
    "ton": "1",
    "grid": "grid intensity, t CO₂e per MWh",
    "heat_rate": "heat rate, million Btu per MWh",
    "haul": "miles hauled beyond 20",
}

# The `ton` terms already hold a haul of this length.
DEFAULT_HAUL_MILES = 20.0
# The warming potential at which `methane` terms are stated.
DEFAULT_METHANE_GWP = 25.0
DEFAULT_STATE = "US"
# What a request that names no set has always meant.
DEFAULT_SET = "warm-16"
# EPA's version 16 workbook exactly, which pages start on, and the same with its faults repaired.
WORKBOOK_SET = "warm-16-epa"
CORRECTED_SET = "warm-16-corrected"
# By superseded set: the one that takes its place.
SUCCESSORS = {"warm-16": WORKBOOK_SET}

# Each condition's values, default first.
CONDITIONS: dict[str, dict[str, str]] = {
    "inputs": {"current_mix": "Today's mix of inputs", "virgin": "Virgin inputs only"},
    "landfill_gas": {
        "national": "National average",
        "none": "Not recovered",
        "flare": "Recovered and flared",
        "energy": "Recovered for energy",
    },
    "collection": {
        "typical": "Typical",
        "worst_case": "Worst case",
        "aggressive": "Aggressive",
        "california": "California rules",
    },
    "moisture": {
        "national": "National average",
        "dry": "Dry (decay 0.02 a year)",
        "moderate": "Moderate (0.04)",
        "wet": "Wet (0.06)",
        "bioreactor": "Bioreactor (0.12)",
    },
    "digester": {"dry": "Dry", "wet": "Wet"},
    "digestate": {"cured": "Cured first", "direct": "Applied directly"},
}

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

CONDITION_LABELS: dict[str, str] = {
    "inputs": "Source reduction displaces",
    "landfill_gas": "Landfill gas",
    "collection": "Gas collection",
    "moisture": "Landfill moisture",
    "digester": "Digester",
    "digestate": "Digestate",
    "region": "Region",
}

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
REGION_INDEX = {name: index for index, name in enumerate(REGIONS)}
GHG = INDICATOR_INDEX["ghg"]
SOURCE_REDUCTION = PATHWAY_INDEX["source_reduction"]
