"""The aliases and densities that the reader works with."""

from collections.abc import Mapping
from functools import cache, lru_cache

from factors.engine.options import DEFAULT_OPTIONS
from factors.engine.table import factor_table
from factors.engine.terms import CompiledSet
from scenarios.imports import models
from scenarios.imports.engine.match.decisions import ReferenceData
from scenarios.imports.engine.match.names import Lexicon, LexiconEntry, build_lexicon
from scenarios.imports.engine.read.units import CUBIC_YARDS
from warm.fixtures import fixture_rows


def aliases() -> tuple[LexiconEntry, ...]:
    rows = models.Alias.objects.values_list("name", "kind", "material__slug", "pathway", "certain")
    return tuple(
        LexiconEntry(name, kind, slug or "", pathway, certain) for name, kind, slug, pathway, certain in rows
    )


def reference_data(compiled: CompiledSet) -> ReferenceData:
    factors = factor_table(compiled, DEFAULT_OPTIONS)
    return ReferenceData(
        _lexicon(compiled, aliases()), factors, _densities("cubic_yard"), _densities("gallon")
    )


@lru_cache(maxsize=8)
def _lexicon(compiled: CompiledSet, current: tuple[LexiconEntry, ...]) -> Lexicon:
    return build_lexicon(compiled.materials, current, map(_study_name, fixture_rows("study-labels.csv")))


def _study_name(row: Mapping[str, str]) -> LexiconEntry:
    """A proxy is only suggested. So is a single word, which may lean on its study's headings."""
    certain = row["match"] != "proxy" and len(row["label"].split()) > 1
    return LexiconEntry(
        row["label"], "material" if row["material"] else "no_material", row["material"], "", certain
    )


@cache
def _densities(unit: str) -> dict[str, float]:
    """Pounds a cubic yard, from the rows that are published in this unit."""
    return {
        material: float(row["pounds"]) / CUBIC_YARDS[unit]
        for row in fixture_rows("densities.csv")
        if row["per"] == unit
        for material in row["materials"].split()
    }
