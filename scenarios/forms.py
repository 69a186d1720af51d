"""The forms that the calculator and runs share: a move, and the ranges for Monte Carlo."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django import forms

from factors.engine.terms import CompiledSet
from factors.engine.vocabulary import PATHWAYS
from scenarios.engine.sampling import SAMPLED_COMPONENTS
from warm.forms import RequestForm
from warm.forms.fields import PlainField, ShareField, choice_field

RANGES = {
    "uncertainty.tons": "Each material's tons",
    **{f"uncertainty.components.{name}": label for name, label in SAMPLED_COMPONENTS.items()},
}
# The ranges that most results turn on. The others are folded away.
MAIN_RANGES = ("tons", "methane", "avoided_electricity", "landfill_carbon", "forest_carbon")


class RouteForm(RequestForm):
    """From one pathway to another, for the ticked materials or for all. `forms/route.html` draws it."""

    paths = {"source": "from", "percent": "share"}
    blamed = "to"
    use_required_attribute = False
    source = choice_field(PATHWAYS, label="From")
    to = choice_field(PATHWAYS)
    materials = PlainField(widget=forms.CheckboxSelectMultiple)

    def __init__(self, compiled: CompiledSet, slugs: Iterable[str], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.compiled = compiled
        self.offered = {slug: compiled.material_names.get(slug, slug) for slug in slugs}

    def categories(self) -> dict[str, dict[str, str]]:
        """Under each heading, the offered materials' names by slug."""
        category_of = {material.slug: material.category for material in self.compiled.materials}
        found: dict[str, dict[str, str]] = defaultdict(dict)
        for slug, name in self.offered.items():
            found[category_of.get(slug) or "Other"][slug] = name
        return dict(found)

    def chosen_names(self) -> list[str]:
        chosen = self["materials"].value() or ()
        return [name for slug, name in self.offered.items() if slug in chosen]


class MoveForm(RouteForm):
    percent = ShareField(label="Move, %")


class UncertaintyForm(RequestForm):
    """`forms/uncertainty.html` draws it. A subclass adds `draws` and `seed`, whose defaults differ."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.main_ranges: list[forms.BoundField] = []
        self.other_ranges: list[forms.BoundField] = []
        for path, label in RANGES.items():
            self.fields[path] = ShareField(label=f"{label}, ±%", required=False)
            is_main = path.rpartition(".")[2] in MAIN_RANGES
            (self.main_ranges if is_main else self.other_ranges).append(self[path])

    def uses_other_ranges(self) -> bool:
        return any(field.value() for field in self.other_ranges)
