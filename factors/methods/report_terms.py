"""The terms that EPA's two 2003 reports give, from a set's coefficients."""

from collections.abc import Iterator

from factors.engine.terms import Term
from factors.engine.units import to_mtco2e
from factors.methods.base import Coefficients
from factors.methods.brick_concrete import BrickInputs, ConcreteInputs, recycle_concrete, reuse_bricks
from factors.methods.fly_ash import FlyAshInputs, recycle_fly_ash
from factors.methods.fuel_energy import haul

_BUILT = "Computed from this set's coefficients"
_FLY_ASH, _CONCRETE = "EPA530-R-03-016", "EPA530-R-03-017"
TRUCKS = {"fly-ash": "cement", "clay-bricks": "aggregate", "concrete": "aggregate"}
"""The trucking rate at which each material is hauled."""


def is_built(term: Term) -> bool:
    """Whether a term follows the coefficients. Giving it another source detaches it."""
    return term.source.startswith(_BUILT)


def report_terms(stored: Coefficients) -> Iterator[Term]:
    def term(material: str, pathway: str, component: str, driver: str, mtce: float, exhibit: str) -> Term:
        value, source = to_mtco2e(mtce, "mtce"), f"{_BUILT}, after {exhibit}"
        return Term(material, pathway, "ghg", component, driver, value, basis="derived", source=source)

    ash = recycle_fly_ash(FlyAshInputs(), stored).components
    bricks = reuse_bricks(BrickInputs(), stored).components
    concrete = recycle_concrete(ConcreteInputs(), stored).components
    for material, pathway, components, exhibit in (
        ("fly-ash", "recycling", ash, f"{_FLY_ASH}, Exhibits 4 to 8"),
        ("clay-bricks", "source_reduction", bricks, f"{_CONCRETE}, Exhibits 3 to 5"),
        ("concrete", "recycling", concrete, f"{_CONCRETE}, Exhibits 7 to 11"),
    ):
        for component, mtce in components.items():
            yield term(material, pathway, component, "ton", mtce, exhibit)
        landfill = stored["landfill.mtce"]
        yield term(material, "landfilling", "transport", "ton", landfill, f"{_FLY_ASH}, Exhibit 9")
        truck = TRUCKS[material]
        rate = f"{_FLY_ASH}, Exhibit A-2" if truck == "cement" else f"{_CONCRETE}, Exhibit B-9"
        for hauled in ("recycling", "landfilling") if pathway == "recycling" else ("landfilling",):
            yield term(material, hauled, "transport", "haul", haul(truck, 1, stored).mtce, rate)
