"""Amounts in a request's own units, for sentences. They are given in short tons and MTCO2E."""

from collections.abc import Iterable

from factors.engine.units import GHG_UNITS, MASS_UNITS
from scenarios.engine.request import Situation
from warm.core.numbers import quantity, rounded, rounded_amount


def ghg_text(situation: Situation, mtco2e: float, *, signed: bool = False) -> str:
    unit = GHG_UNITS[situation.ghg_unit]
    return f"{rounded(mtco2e / unit.size, signed=signed)} {unit.plural}"


def effect_text(situation: Situation, change_mtco2e: float) -> str:
    """To follow "would": `avoid 65.3 MTCO₂e`."""
    return f"{'avoid' if change_mtco2e < 0 else 'add'} {ghg_text(situation, abs(change_mtco2e))}"


def mass_text(situation: Situation, short_tons: float) -> str:
    unit = MASS_UNITS[situation.mass_unit]
    amount = rounded_amount(short_tons / unit.size)
    return f"{amount} {unit.singular if amount == '1' else unit.plural}"


def percent_text(share: float) -> str:
    return f"{quantity(share * 100, 3)}%"


def listed(items: Iterable[str], joint: str = "and", most: int | None = None) -> str:
    names = list(items)
    if most and len(names) > most + 1:
        names[most:] = [f"{len(names) - most} more"]
    *rest, last = names
    return f"{', '.join(rest)} {joint} {last}" if rest else last
