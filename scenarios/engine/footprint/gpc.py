"""The equations of the Global Protocol for Community-Scale inventories (GPC). Waste is in wet tonnes."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from globalwarmingpotentials import data

from factors.engine.editions import Constants
from factors.engine.terms import Floats
from scenarios.engine.footprint.waste_types import WASTE_TYPES
from scenarios.engine.footprint_request import Community

GASES = {"ch4": "CH₄", "n2o": "N₂O", "co2": "CO₂"}
# Ratios of molecular weights, to that of carbon.
_METHANE_A_CARBON = 16 / 12
_CO2_A_CARBON = 44 / 12
# By the name of a request's field: the subject and condition of its default.
_DEFAULTS = {
    "docf": ("bulk", "gpc"),
    "mcf": ("", "managed_anaerobic"),
    "oxidation": ("", "managed_with_oxidising_cover"),
    "methane_share": ("", ""),
}


def default_share(parameters: Constants, name: str) -> float:
    return parameters.value(name, *_DEFAULTS[name])


@dataclass(frozen=True, eq=False)
class Equations:
    parameters: Constants
    asked: Community

    @cached_property
    def shares(self) -> dict[str, float]:
        """The landfill's, as asked or by default."""
        given = {name: getattr(self.asked, name) for name in _DEFAULTS}
        return {n: default_share(self.parameters, n) if own is None else own for n, own in given.items()}

    @property
    def potentials(self) -> Floats:
        """By gas."""
        report = data[f"{self.asked.gwp}GWP100"]
        return np.array([report["CH4"], report["N2O"], 1.0])

    def _by_type(self, name: str) -> Floats:
        return np.array([self.parameters.value(name, waste_type) for waste_type in WASTE_TYPES])

    @cached_property
    def commitment(self) -> Floats:
        """By waste type: all the methane that a landfilled tonne will emit."""
        shares = self.shares
        carbon = self._by_type("doc")
        # Rubber has degradable carbon, but does not decay without air.
        carbon[WASTE_TYPES.index("rubber")] = 0
        potential = shares["mcf"] * carbon * shares["docf"] * shares["methane_share"] * _METHANE_A_CARBON
        return potential * (1 - self.asked.recovered) * (1 - shares["oxidation"])

    def decay(self, deposits: Mapping[int, float], types: Floats, year: int) -> float:
        """The methane that is emitted in a year, from the tonnes that were buried in each earlier one."""
        climate = self.asked.climate or ""
        bulk = self.parameters.value("k", "bulk", climate)
        rates = np.array([self.parameters.by_condition("k", name).get(climate, bulk) for name in WASTE_TYPES])
        earlier = {buried: tonnes for buried, tonnes in deposits.items() if buried < year}
        ages = year - 1 - np.array(list(earlier))
        remaining = np.array(list(earlier.values())) @ np.exp(-np.outer(ages, rates))
        return float((remaining * -np.expm1(-rates) * types * self.commitment).sum())

    def biological(self, pathway: str) -> Floats:
        """By gas, for a tonne that is composted or digested."""
        condition = f"{pathway}_wet_weight"
        kilograms = [self.parameters.value(f"biological_{gas}", "", condition) for gas in ("ch4", "n2o")]
        return np.array([*kilograms, 0]) / 1000

    @cached_property
    def fossil_co2(self) -> Floats:
        """By waste type, for a tonne that is burned."""
        carbon = self._by_type("dry_matter") * self._by_type("carbon") * self._by_type("fossil_share")
        return carbon * self.parameters.value("carbon_oxidised", "", "incineration") * _CO2_A_CARBON

    @cached_property
    def stack(self) -> Floats:
        """By gas, for a tonne that is burned: all but its CO2."""
        incinerator = self.asked.incinerator
        feed = "batch" if incinerator.startswith("batch") else "continuous_or_semi_continuous"
        methane = self.parameters.value("combustion_ch4", "", incinerator)
        nitrous_oxide = self.parameters.value("combustion_n2o", "", feed)
        return np.array([methane, nitrous_oxide, 0]) / 1e6
