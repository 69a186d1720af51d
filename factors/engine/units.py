"""Units of mass and of greenhouse gas. The engines work in short tons and MTCO2E."""

from dataclasses import dataclass
from typing import Literal

MassUnit = Literal["short_ton", "tonne", "pound", "kilogram"]
GhgUnit = Literal["mtco2e", "mtce"]

KILOGRAMS_PER_SHORT_TON = 2000 * 0.45359237  # the international pound, exactly


@dataclass(frozen=True)
class Unit:
    singular: str
    plural: str
    size: float
    """One of this unit, in short tons or in MTCO2E."""


MASS_UNITS: dict[str, Unit] = {
    "short_ton": Unit("short ton", "short tons", 1.0),
    "tonne": Unit("metric tonne", "metric tonnes", 1000 / KILOGRAMS_PER_SHORT_TON),
    "pound": Unit("pound", "pounds", 1 / 2000),
    "kilogram": Unit("kilogram", "kilograms", 1 / KILOGRAMS_PER_SHORT_TON),
}

GHG_UNITS: dict[str, Unit] = {
    "mtco2e": Unit("MTCO₂e", "MTCO₂e", 1.0),
    "mtce": Unit("MTCE", "MTCE", 44 / 12),
}


def to_short_tons(amount: float, unit: str) -> float:
    return amount * MASS_UNITS[unit].size


def from_short_tons(short_tons: float, unit: str) -> float:
    return short_tons / MASS_UNITS[unit].size


def to_mtco2e(amount: float, unit: str) -> float:
    return amount * GHG_UNITS[unit].size


def from_mtco2e(mtco2e: float, unit: str) -> float:
    return mtco2e / GHG_UNITS[unit].size
