"""WARM's options, and the switches that go beyond it, in the order in which pages show them."""

from factors.engine import methane
from factors.engine.registry.components import COMPONENTS
from factors.engine.registry.option_kinds import (
    ChoiceOption,
    Grid,
    Grids,
    HaulOption,
    LandfillOption,
    LeaveOutOption,
    NumberOption,
    OptionEntry,
    StateOption,
)
from factors.engine.registry.pathways import PATHWAY_ENTRIES
from warm.core.numbers import quantity

# The `ton` terms already hold a haul of this length.
DEFAULT_HAUL_MILES = 20.0
# Once around the Earth.
MOST_HAUL_MILES = 25_000
# The warming potential at which `methane` terms are stated.
DEFAULT_METHANE_GWP = 25.0
STORAGE_COMPONENTS = ("landfill_carbon", "soil_carbon", "forest_carbon")


def _haul(pathway: str) -> HaulOption:
    label = f"Miles to {pathway.replace('_', ' ')}"
    return HaulOption(
        name=f"haul_{pathway}",
        pathway=pathway,
        label=label,
        meaning="",
        unit="",
        default=DEFAULT_HAUL_MILES,
        limits=(0, MOST_HAUL_MILES),
        beyond_warm=None,
        multiplies={"driver": "haul", "pathway": pathway},
        multiplier=lambda miles, grid: miles - DEFAULT_HAUL_MILES,
        tornado_label=label,
        tried=_hauls_tried,
    )


def _hauls_tried(miles: float, grid: Grid, grids: Grids) -> dict[float, str]:
    doubled = min(2 * max(miles, DEFAULT_HAUL_MILES), MOST_HAUL_MILES)
    return {value: f"{quantity(value)} miles" for value in (0.0, doubled)}


def _intensities_tried(own: float | None, grid: Grid, grids: Grids) -> dict[float, str]:
    dirtiest = max(each.grid_intensity for each in grids.values())
    return {value: f"{quantity(value, 3)} t CO₂e per MWh" for value in (0.0, grid.grid_intensity, dirtiest)}


def _potentials_tried(own: float, grid: Grid, grids: Grids) -> dict[float, str]:
    sources = {DEFAULT_METHANE_GWP: "WARM"} | {preset.value: preset.name for preset in methane.PRESETS}
    return {value: f"{quantity(value)} ({source})" for value, source in sources.items()}


STATE = StateOption(
    name="state",
    label="State",
    meaning="Sets how clean the displaced electricity is.",
    default="US",
    beyond_warm=None,
)
LANDFILL = LandfillOption(
    name="landfill",
    label="Your own landfill",
    meaning="It takes the place of `landfill_gas`, `collection` and `moisture`.",
    default=None,
    beyond_warm="the landfill is your own ({})",
)
OPTION_ENTRIES: tuple[OptionEntry, ...] = (
    STATE,
    ChoiceOption(
        name="inputs",
        label="Source reduction displaces",
        meaning="What the unmade goods would have been made of.",
        default="current_mix",
        choices={"current_mix": "Today's mix of inputs", "virgin": "Virgin inputs only"},
        beyond_warm=None,
    ),
    ChoiceOption(
        name="landfill_gas",
        label="Landfill gas",
        meaning="What the landfill does with its methane.",
        default="national",
        choices={
            "national": "National average",
            "none": "Not recovered",
            "flare": "Recovered and flared",
            "energy": "Recovered for energy",
        },
        beyond_warm=None,
    ),
    ChoiceOption(
        name="collection",
        label="Gas collection",
        meaning="How early and how fully a landfill that recovers gas collects it.",
        default="typical",
        choices={
            "typical": "Typical",
            "worst_case": "Worst case",
            "aggressive": "Aggressive",
            "california": "California rules",
        },
        beyond_warm=None,
    ),
    ChoiceOption(
        name="moisture",
        label="Landfill moisture",
        meaning="Wetter waste decays sooner, before gas is collected.",
        default="national",
        choices={
            "national": "National average",
            "dry": "Dry (decay 0.02 a year)",
            "moderate": "Moderate (0.04)",
            "wet": "Wet (0.06)",
            "bioreactor": "Bioreactor (0.12)",
        },
        beyond_warm=None,
    ),
    ChoiceOption(
        name="digester",
        label="Digester",
        meaning="Wet digesters take food waste only.",
        default="dry",
        choices={"dry": "Dry", "wet": "Wet"},
        beyond_warm=None,
    ),
    ChoiceOption(
        name="digestate",
        label="Digestate",
        meaning="What is left after digestion, spread on land.",
        default="cured",
        choices={"cured": "Cured first", "direct": "Applied directly"},
        beyond_warm=None,
    ),
    *(_haul(pathway.name) for pathway in PATHWAY_ENTRIES if pathway.hauled),
    NumberOption(
        name="grid_intensity",
        label="Grid intensity",
        meaning="Metric tons of CO₂e per MWh, in place of the state's.",
        unit="t CO₂e per MWh",
        default=None,
        limits=(0, 5),
        beyond_warm="avoided electricity is credited at {} t CO₂e per MWh",
        multiplies={"driver": "grid"},
        multiplier=lambda own, grid: grid.grid_intensity if own is None else own,
        tornado_label="Grid intensity",
        tried=_intensities_tried,
    ),
    NumberOption(
        name="methane_gwp",
        label="Landfill methane's warming potential",
        meaning="Times that of CO₂.",
        unit="",
        default=DEFAULT_METHANE_GWP,
        limits=(0, 200),
        beyond_warm="landfill methane has a warming potential of {} (no other methane is rescaled)",
        multiplies={"indicator": "ghg", "component": "methane"},
        multiplier=lambda potential, grid: potential / DEFAULT_METHANE_GWP,
        tornado_label="Methane's warming potential",
        tried=_potentials_tried,
    ),
    LeaveOutOption(
        name="exclude_components",
        label="Credits left out",
        meaning="Carbon storage that is not to count.",
        default=(),
        choices={name: COMPONENTS[name] for name in STORAGE_COMPONENTS},
        beyond_warm="{} is left out",
    ),
    LANDFILL,
)
