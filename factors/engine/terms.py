"""Terms, and a set of them compiled into arrays."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from factors.engine.editions import Constants
from factors.engine.registry.option_kinds import Grid
from factors.engine.vocabulary import (
    BASES,
    COMPONENTS,
    CONDITIONS,
    DRIVERS,
    INDICATORS,
    PATHWAYS,
    REGIONS,
    TERM_CONDITIONS,
)

Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Indices = NDArray[np.intp]
Array = TypeVar("Array", bound=NDArray[Any])

ANY = -1
"""The code of an empty condition, which always holds."""


@dataclass(frozen=True)
class Term:
    """One addend of a factor: `value` times its driver, per short ton, where all conditions hold."""

    material: str
    pathway: str
    indicator: str
    component: str
    driver: str
    value: float
    inputs: str = ""
    landfill_gas: str = ""
    collection: str = ""
    moisture: str = ""
    digester: str = ""
    digestate: str = ""
    basis: str = "published"
    source: str = ""
    region: str = ""

    @property
    def conditions(self) -> dict[str, str]:
        return {name: value for name in TERM_CONDITIONS if (value := getattr(self, name))}


@dataclass(frozen=True)
class Material:
    slug: str
    name: str
    category: str = ""


@dataclass(frozen=True, eq=False)
class CompiledSet:
    """A factor set as columns, one entry a term. `materials` may include some that it has no term for."""

    slug: str
    materials: tuple[Material, ...]
    material_index: Mapping[str, int]
    grids: Mapping[str, Grid]
    terms: tuple[Term, ...]
    material: Indices
    pathway: Indices
    indicator: Indices
    component: Indices
    driver: Indices
    basis: Indices
    conditions: Indices
    value: Floats
    region: Indices
    landfill_data: Constants | None = None
    published: "CompiledSet | None" = None
    """The set that this one was made from, if it has the terms of a user's own landfill."""

    @cached_property
    def material_names(self) -> Mapping[str, str]:
        """By slug."""
        return {material.slug: material.name for material in self.materials}

    @cached_property
    def offered_materials(self) -> list[Material]:
        """Those that it has factors for."""
        return [self.materials[index] for index in sorted(set(self.material.tolist()))]


def read_only(array: Array) -> Array:
    """Arrays that are cached serve every request, so none may write to them."""
    array.setflags(write=False)
    return array


def compile_set(
    slug: str,
    terms: Iterable[Term],
    materials: Iterable[Material],
    grids: Mapping[str, Grid],
    landfill_data: Constants | None = None,
) -> CompiledSet:
    rows, catalogue = tuple(terms), tuple(materials)
    material_index = {material.slug: index for index, material in enumerate(catalogue)}

    def column(name: str, names: Iterable[str], **more: int) -> Indices:
        codes = {value: code for code, value in enumerate(names)} | more
        return read_only(np.array([codes[getattr(term, name)] for term in rows], dtype=np.intp))

    conditions = [column(name, values, **{"": ANY}) for name, values in CONDITIONS.items()]
    return CompiledSet(
        slug=slug,
        materials=catalogue,
        material_index=material_index,
        grids=dict(grids),
        terms=rows,
        material=column("material", material_index),
        pathway=column("pathway", PATHWAYS),
        indicator=column("indicator", INDICATORS),
        component=column("component", COMPONENTS),
        driver=column("driver", DRIVERS),
        basis=column("basis", BASES),
        conditions=read_only(np.stack(conditions, axis=1)),
        value=read_only(np.array([term.value for term in rows], dtype=np.float64)),
        region=column("region", REGIONS, **{"": ANY}),
        landfill_data=landfill_data,
    )


@lru_cache(maxsize=32)
def fingerprint(compiled: CompiledSet) -> str:
    """Of all that decides a number, and no wording. Stored files hold it, so the recipe must not change."""
    # Twelve digits, as the last ones of a derived value may differ between processors.
    lines = [
        f"{t.material} {t.pathway} {t.indicator} {t.component} {t.driver} {t.value + 0.0:.12g} "
        + ",".join(f"{name}={value}" for name, value in sorted(t.conditions.items()))
        for t in compiled.terms
    ]
    lines += [f"{code} {g.grid_intensity:.12g} {g.heat_rate:.12g}" for code, g in compiled.grids.items()]
    return hashlib.sha256("\n".join(sorted(lines)).encode()).hexdigest()
