"""What a reader must be told about the factors behind one result."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from factors.engine.caveats import Caveat, affected
from factors.engine.options import DEFAULT_OPTIONS
from factors.engine.registry.options import DEFAULT_HAUL_MILES
from factors.engine.table import FactorTable, factor_table
from factors.engine.terms import Bools
from factors.engine.vocabulary import (
    BASIS_INDEX,
    COMPONENT_INDEX,
    DRIVERS,
    GHG,
    INDICATOR_INDEX,
    PATHWAY_INDEX,
    PATHWAYS,
)
from scenarios.engine.costs import cells_of
from scenarios.engine.wording import listed
from warm.core.numbers import quantity

LIFE_CYCLE = (
    "These are life-cycle comparisons between ways of handling materials, not an emissions inventory: "
    "they count effects at other places and in other years."
)


@dataclass(frozen=True)
class Note:
    code: str
    message: str
    factors: tuple[tuple[str, str], ...] = ()
    """The material and pathway of each factor that it is about."""


def is_standard(notes: Iterable[Note]) -> bool:
    """Whether a result with these notes uses neither a switch nor a custom factor."""
    return not any(note.code in {"not_standard", "custom"} for note in notes)


def factor_notes(table: FactorTable, used: Bools, caveats: Iterable[Caveat] = ()) -> list[Note]:
    """Notes for tons that lie where `used`, by material and pathway, is true."""
    notes = [] if table.options.is_standard() else [Note("not_standard", _switches(table, used))]
    notes += _no_haul(table, used)
    concerns = [*_concerns(table), *((c.code, c.text, affected(c, table)) for c in caveats)]
    return [*notes, *_notes(table, used, concerns)]


def variation_notes(
    table: FactorTable, used: Bools, caveats: Iterable[Caveat], varied: Collection[str]
) -> list[Note]:
    """For an analysis that tries other values of the `varied` options: how far the factors follow them."""
    inferred = table.bases[:, :, BASIS_INDEX["reconstructed"]] | table.bases[:, :, BASIS_INDEX["carried"]]
    message = (
        "These factors are published at default options only, so figures for other options are estimates."
    )
    concerns = [("estimated_cases", message, inferred)]
    concerns += [
        (c.code, c.text, affected(c, table, varied)) for c in caveats if set(c.changed) & set(varied)
    ]
    return _notes(table, used, concerns)


def _notes(table: FactorTable, used: Bools, concerns: Iterable[tuple[str, str, Bools]]) -> list[Note]:
    return [
        Note(code, message, tuple(found))
        for code, message, cells in concerns
        if (found := cells_of(table, cells & used))
    ]


@lru_cache(maxsize=256)
def _concerns(table: FactorTable) -> tuple[tuple[str, str, Bools], ...]:
    return tuple(_find_concerns(table))


def _find_concerns(table: FactorTable) -> Iterator[tuple[str, str, Bools]]:
    reconstructed, carried, custom = (
        table.bases[:, :, BASIS_INDEX[basis]] for basis in ("reconstructed", "carried", "custom")
    )
    at_defaults = factor_table(table.compiled, DEFAULT_OPTIONS).values[:, :, GHG]
    moved = table.values[:, :, GHG] != at_defaults
    yield "custom", "These factors are your organisation's own, not published ones.", custom
    yield (
        "reconstructed",
        "These factors are partly reconstructed: their terms were fitted to match the published factor at "
        "default options, so the split into components is an estimate.",
        reconstructed,
    )
    yield (
        "estimated",
        "Under your options these factors are estimates. The published values are known at default options "
        "only; how they respond is reconstructed or carried over from the earlier version.",
        moved & (reconstructed | carried),
    )
    economic = [INDICATOR_INDEX[name] for name in ("labor", "wages", "taxes")]
    blank = table.exists[:, :, economic].all(axis=2) & (table.values[:, :, economic] == 0).all(axis=2)
    yield (
        "no_economic_model",
        "WARM has no economic model for source reduction. It counts the labor, wages and taxes of the "
        "pathway that the tons leave, and none for preventing them.",
        blank & [pathway == "source_reduction" for pathway in PATHWAYS],
    )
    if table.options.exclude_components:
        yield (
            "unsplit",
            "These factors hold an amount that is unsplit: its parts are not known, so any carbon storage "
            "in it cannot be left out.",
            unsplit(table),
        )
    if "methane_gwp" in table.options.changed():
        yield (
            "unsplit",
            "These factors hold an amount that is unsplit: its parts are not known, so any landfill methane "
            "in it is not rescaled.",
            unsplit(table) & [pathway == "landfilling" for pathway in PATHWAYS],
        )


def unsplit(table: FactorTable) -> Bools:
    """By material and pathway: whether the factor holds an amount that no switch can reach."""
    return np.any(
        table.components[:, :, [COMPONENT_INDEX["unsplit"], COMPONENT_INDEX["revision"]]] != 0, axis=2
    )


def _no_haul(table: FactorTable, used: Bools) -> list[Note]:
    pathways = [
        name for name, miles in table.options.haul_miles if not miles and used[:, PATHWAY_INDEX[name]].any()
    ]
    if not pathways:
        return []
    message = (
        f"The distance to {listed(pathways)} is 0 miles. EPA's workbook counts a blank distance so; "
        f"WARM's default is {quantity(DEFAULT_HAUL_MILES)}."
    )
    return [Note("no_haul", message)]


def _fixed_electricity(table: FactorTable, used: Bools) -> str:
    """Where some of these tons have a credit for electricity that no grid changes."""
    compiled = table.compiled
    credits = compiled.component == COMPONENT_INDEX["avoided_electricity"]
    fixed = credits & (compiled.driver == list(DRIVERS).index("ton")) & (compiled.indicator == GHG)
    counting = fixed & table.holds & (compiled.value != 0) & used[compiled.material, compiled.pathway]
    pathways = [name for name, index in PATHWAY_INDEX.items() if index in compiled.pathway[counting]]
    if pathways == ["landfilling"] and table.options.landfill_gas == "national":
        return ", except at the national average landfill, which keeps its own credit"
    return f", except for some of {listed(pathways)}, whose credit is fixed" if pathways else ""


def _switches(table: FactorTable, used: Bools) -> str:
    # Methane first, as the most disputed.
    changed = sorted(table.options.off_default(), key=lambda pair: pair[0].name != "methane_gwp")
    clauses = []
    for entry, value in changed:
        clauses += entry.departures(value)
        if entry.name == "grid_intensity":
            clauses[-1] += _fixed_electricity(table, used)
    return f"This result differs from standard WARM: {'; '.join(clauses)}."
