"""The parts that a factor is split into, with their labels."""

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
