"""A change as everyday things, and as a sentence."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from typing_extensions import TypedDict

from factors.engine.units import GHG_UNITS, from_mtco2e
from warm.core.numbers import rounded, rounded_amount


class Yardstick(NamedTuple):
    indicator: str
    name: str
    per_unit: float
    source: str


class Equivalent(TypedDict):
    """`count` has the change's sign: negative is so many fewer."""

    indicator: str
    name: str
    count: float
    source: str


def equivalents(change: Mapping[str, float], yardsticks: Iterable[Yardstick]) -> list[Equivalent]:
    """`change` is by indicator, with greenhouse gases in MTCO2E."""
    return [
        {
            "indicator": y.indicator,
            "name": y.name,
            "count": change[y.indicator] / y.per_unit,
            "source": y.source,
        }
        for y in yardsticks
        if y.indicator in change
    ]


def finding(name: str, mtco2e: float, ghg_unit: str, like: Sequence[Equivalent]) -> str:
    if mtco2e == 0:
        return f"“{name}” emits the same as the baseline."
    amount = f"{rounded(abs(from_mtco2e(mtco2e, ghg_unit)))} {GHG_UNITS[ghg_unit].plural}"
    sentence = f"“{name}” {'avoids' if mtco2e < 0 else 'adds'} {amount}"
    for each in like:
        # The names are plurals.
        if each["indicator"] == "ghg" and abs(each["count"]) >= 2:
            count = abs(each["count"])
            whole = round(count) if count >= 10 else round(count, 1)
            return f"{sentence}, the emissions of {rounded_amount(whole)} {each['name']}."
    return f"{sentence}."
