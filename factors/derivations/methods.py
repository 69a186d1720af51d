"""The methods on offer, and the one way from inputs to an answer for pages and the API."""

import tomllib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any

from django.conf import settings
from pydantic import BaseModel, ValidationError

from factors import catalogue
from factors.derivations.coefficients import coefficients_of, read_coefficients
from factors.derivations.models import KilnFuel, MethodCoefficient
from factors.methods import allocation, brick_concrete, concrete_mix, epd, fly_ash, kiln
from factors.methods.base import Coefficient, Coefficients, refuse
from factors.methods.fuel_energy import REPORT_SET, ReportInputs
from factors.methods.kiln_fuels import LARGEST_FACTORS
from warm.accounts.models import Organisation
from warm.core.errors import quoted
from warm.core.validation import Input, validate

Snapshot = list[dict[str, Any]]
"""Coefficients as JSON."""


@dataclass(frozen=True)
class Method:
    name: str
    title: str
    summary: str
    source: str
    inputs: type[Input]
    answer: type[BaseModel]
    calculate: Callable[[Any, Coefficients], Any]
    groups: tuple[str, ...] = ()
    """The coefficients that it needs beyond a set's."""

    @property
    def examples(self) -> dict[str, dict[str, Any]]:
        return _examples().get(self.name, {})


_BRICKS_REPORT = "US EPA, EPA530-R-03-017 (2003)"
_EC3 = "Building Transparency, Concrete Uncertainty Methodology (a draft)"
METHODS = {
    method.name: method
    for method in (
        Method(
            "fly-ash",
            "Fly ash",
            "What a ton of fly ash saves by replacing cement, with your own hauls and replacement ratio.",
            "US EPA, EPA530-R-03-016 (2003)",
            fly_ash.FlyAshInputs,
            fly_ash.FlyAshAnswer,
            fly_ash.recycle_fly_ash,
        ),
        Method(
            "concrete",
            "Concrete recycling",
            "Crushed concrete against virgin aggregate, and the haul at which recycling stops paying.",
            _BRICKS_REPORT,
            brick_concrete.ConcreteInputs,
            brick_concrete.ConcreteAnswer,
            brick_concrete.recycle_concrete,
        ),
        Method(
            "clay-bricks",
            "Brick reuse",
            "What reusing a ton of clay bricks saves in making new ones, fuel by fuel.",
            _BRICKS_REPORT,
            brick_concrete.BrickInputs,
            brick_concrete.BrickAnswer,
            brick_concrete.reuse_bricks,
        ),
        Method(
            "kiln",
            "Kiln inventory",
            "A cement kiln's process and fuel emissions and its intensities, with cases side by side.",
            "Haggard (2009), after California's AB 32 reporting rule",
            kiln.KilnInputs,
            kiln.KilnAnswer,
            kiln.kiln_cases,
            ("kiln",),
        ),
        Method(
            "allocation",
            "By-product allocation",
            "The burden that slag or fly ash carries under five rules, against cement, in ten categories.",
            "Habert (2013), International Journal of Life Cycle Assessment 18(1)",
            allocation.AllocationInputs,
            allocation.AllocationAnswer,
            allocation.allocate,
            ("allocation",),
        ),
        Method(
            "epd-uncertainty",
            "EPD uncertainty",
            "Concrete's environmental product declarations (EPDs), compared at their 80th percentiles.",
            _EC3,
            epd.EpdInputs,
            epd.EpdAnswer,
            epd.compare_epds,
            ("epd",),
        ),
        Method(
            "concrete-mix",
            "Mix uncertainty",
            "Which variables make the emissions of your own concrete mix uncertain, one at a time.",
            _EC3,
            concrete_mix.MixInputs,
            concrete_mix.MixAnswer,
            concrete_mix.mix_uncertainty,
            ("mix",),
        ),
    )
}


@dataclass(frozen=True)
class Calculated:
    method: Method
    given: Any
    stored: Coefficients
    answer: Any


def calculate(
    method: Method, data: object, organisation: Organisation | None = None, kept: Snapshot | None = None
) -> Calculated:
    """`kept` holds the coefficients of a saved calculation, which then stand in for today's."""
    given = validate(method.inputs, data)
    stored = coefficients_for(given, method.groups, organisation, kept)
    with within_range():
        return Calculated(method, given, stored, method.calculate(given, stored))


@contextmanager
def within_range() -> Iterator[None]:
    """Inputs that are each allowed can still overflow together, and an answer refuses what is not finite."""
    try:
        yield
    except (ArithmeticError, ValidationError):
        raise refuse("", "These inputs give a number too large to hold. Check their units.") from None


def coefficients_for(
    given: Input, groups: Collection[str], organisation: Organisation | None, kept: Snapshot | None = None
) -> Coefficients:
    rows: list[Coefficient] = []
    # A published set never changes, so its coefficients need no keeping.
    if isinstance(given, ReportInputs):
        rows += coefficients_of(catalogue.find(given.factor_set, organisation).record)
        if not rows:
            message = f"{quoted(given.factor_set)} is not built on coefficients. Use {REPORT_SET}."
            raise refuse("factor_set", message)
    for group in groups:
        rows += [row for row in thaw(kept or []) if row.key.startswith(f"{group}.")] or curated(group)
    return Coefficients(rows)


def curated(group: str) -> list[Coefficient]:
    """Today's values."""
    rows = read_coefficients(MethodCoefficient.objects.filter(group=group))
    for fuel in KilnFuel.objects.all() if group == "kiln" else ():
        for name in LARGEST_FACTORS:
            if (value := getattr(fuel, name)) is not None:
                key = f"kiln.fuel.{fuel.slug}.{name}"
                rows.append(Coefficient(key, fuel.name, *_FUEL_QUANTITIES[name], value, fuel.source))
    return rows


_FUEL_QUANTITIES = {
    "co2_kg_per_mmbtu": ("CO₂", "kg per million Btu"),
    "ch4_kg_per_mmbtu": ("CH₄", "kg per million Btu"),
    "n2o_kg_per_mmbtu": ("N₂O", "kg per million Btu"),
    "mmbtu_per_tonne": ("heat content", "million Btu per metric ton"),
    "biomass_share": ("biomass part of its CO₂", "fraction"),
}


def defaults(method: Method, kept: Snapshot | None = None) -> Coefficients:
    """The coefficients that a method has before any input chooses others."""
    blank = ReportInputs() if issubclass(method.inputs, ReportInputs) else Input()
    return coefficients_for(blank, method.groups, None, kept)


def freeze(stored: Coefficients) -> Snapshot:
    return [vars(row) for row in stored]


def thaw(snapshot: Snapshot) -> Coefficients:
    return Coefficients(Coefficient(**row) for row in snapshot)


def as_given(given: Input) -> dict[str, Any]:
    """Inputs as JSON, without the defaults that were not typed."""
    return given.model_dump(mode="json", exclude_unset=True, exclude_none=True)


@cache
def _examples() -> dict[str, Any]:
    return tomllib.loads((settings.FIXTURES_DIR / "method-examples.toml").read_text(encoding="utf-8"))
