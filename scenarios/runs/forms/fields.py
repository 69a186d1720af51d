"""The fields of the page that starts a run. `RunRequest` has the last word on what is valid."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

from django import forms

from factors.catalogue import SetSummary
from factors.engine.terms import CompiledSet, Material
from factors.engine.units import GHG_UNITS
from factors.engine.vocabulary import PATHWAYS
from factors.forms import STANDARD_FIELDS, OptionsForm
from factors.models import Composition
from scenarios.engine.sampling import SAMPLED_COMPONENTS
from scenarios.runs.engine.request import MOST_DRAWS, PRESETS, SOURCES
from scenarios.runs.models import Inventory
from warm.forms import NumberField

LEVEL_LABELS = {"county": "Counties, or your own places", "state": "States", "nation": "The nation only"}
# The components that most results turn on; the form folds the others away.
MAIN_RANGES = ("tons", "methane", "avoided_electricity", "landfill_carbon", "forest_carbon")


class WholeNumberField(NumberField):
    def to_python(self, value: Any) -> int | None:
        number = super().to_python(value)
        if number is not None and not number.is_integer():
            raise forms.ValidationError("Enter a whole number.", code="invalid")
        return None if number is None else int(number)


def _percent(label: str, *, required: bool = False) -> NumberField:
    return NumberField(label=label, min_value=0, max_value=100, required=required)


class RunForm(forms.Form):
    level = forms.ChoiceField(label="Results for", choices=LEVEL_LABELS.items())
    ghg_unit = forms.ChoiceField(
        label="Results in", choices=[(name, u.plural) for name, u in GHG_UNITS.items()]
    )
    name = forms.CharField(required=False, help_text="Optional.")
    presets = forms.MultipleChoiceField(
        label="Ready policies", required=False, choices=PRESETS.items(), widget=forms.CheckboxSelectMultiple
    )
    sweeps = forms.BooleanField(label="Try one move at every share from 0 to 100%", required=False)
    draws = WholeNumberField(required=False, help_text=f"At most {MOST_DRAWS:,}.")
    seed = WholeNumberField(required=False, help_text="The same seed gives the same intervals.")

    def __init__(self, data: Any, inventories: Iterable[Inventory], sets: Iterable[SetSummary]) -> None:
        super().__init__(data)
        self.fields["inventory"] = forms.ChoiceField(choices=[(each.key, each.name) for each in inventories])
        self.fields["factor_set"] = forms.ChoiceField(choices=[(each.slug, each.name) for each in sets])
        for name, label in {"tons": "Each material's tons", **SAMPLED_COMPONENTS}.items():
            self.fields[f"range_{name}"] = _percent(f"{label}, ±%")

    def offer_compositions(self, usable: Iterable[Composition]) -> None:
        choices = [
            ("", "Leave it unsplit"),
            *((each.slug, each.name) for each in usable if each.stream == "trash"),
        ]
        self.fields["composition"] = forms.ChoiceField(
            label="What is in the Mixed MSW?",
            required=False,
            choices=choices,
            help_text="Mixed MSW cannot be diverted until a composition splits it into materials.",
        )

    def main_ranges(self) -> list[forms.BoundField]:
        return [self[f"range_{name}"] for name in MAIN_RANGES]

    def other_ranges(self) -> list[forms.BoundField]:
        return [self[f"range_{name}"] for name in SAMPLED_COMPONENTS if name not in MAIN_RANGES]

    def uses_other_ranges(self) -> bool:
        return any(field.data for field in self.other_ranges())

    def uses_sampling(self) -> bool:
        stated = self.uses_other_ranges() or any(field.data for field in self.main_ranges())
        return stated or bool(self["draws"].errors or self["seed"].errors)


class RouteForm(forms.Form):
    source = forms.ChoiceField(label="From", choices=SOURCES.items())
    to = forms.ChoiceField(choices=PATHWAYS.items())
    materials = forms.Field(required=False, widget=forms.CheckboxSelectMultiple)

    def __init__(self, data: Any, prefix: str, materials: Sequence[Material]) -> None:
        super().__init__(data, prefix=prefix)
        self.known = materials

    def categories(self) -> list[tuple[str, list[Material]]]:
        return [(name, list(members)) for name, members in groupby(self.known, lambda m: m.category)]

    def chosen(self) -> list[str]:
        return list(self["materials"].data or ())

    def chosen_names(self) -> str:
        return ", ".join(material.name for material in self.known if material.slug in self.chosen())

    def route(self) -> dict[str, Any]:
        given = self.cleaned_data
        return {"from": given["source"], "to": given["to"], "materials": given["materials"] or None}


class MoveForm(RouteForm):
    percent = _percent("Move, %", required=True)


class SweepForm(RouteForm):
    steps = WholeNumberField(help_text="10 gives 0, 10%, 20%… 100%.")


class PolicyForm(forms.Form):
    name = forms.CharField(label="Policy's name", required=False, help_text="Optional.")


class RunOptionsForm(OptionsForm):
    """Without the state, as each place has its own."""

    def __init__(self, data: Any, compiled: CompiledSet) -> None:
        super().__init__(data, compiled)
        del self.fields["state"]

    def standard_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in STANDARD_FIELDS if name != "state"]
