"""The IPCC's warming potentials of methane, as presets for `methane_gwp`."""

from typing import NamedTuple

from globalwarmingpotentials import data


class Preset(NamedTuple):
    value: float
    report: str
    years: int

    @property
    def name(self) -> str:
        return f"IPCC {self.report}, {self.years} years"


PRESETS = tuple(
    Preset(data[f"{report}GWP{years}"]["CH4"], report, years)
    for report, years in [("SAR", 100), ("AR4", 100), ("AR5", 100), ("AR6", 100), ("AR6", 20)]
)
