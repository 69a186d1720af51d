"""WARM's options as flat fields, for pages and query strings."""

from collections.abc import Mapping
from typing import Any, get_args

from django import forms

from factors.engine.options import DEFAULT_OPTIONS, HaulMiles, Options, StorageComponent
from factors.engine.table import grid_of
from factors.engine.terms import CompiledSet
from factors.engine.vocabulary import (
    COMPONENTS,
    CONDITION_LABELS,
    CONDITIONS,
    DEFAULT_HAUL_MILES,
    DEFAULT_METHANE_GWP,
)
from warm.core.errors import InvalidInput, Problem
from warm.core.numbers import quantity, typed
from warm.core.validation import validate

STANDARD_FIELDS = ("state", *CONDITIONS)
HAUL_FIELDS = {f"haul_{pathway}": pathway for pathway in HaulMiles.model_fields}
SWITCH_FIELDS = ("grid_intensity", "methane_gwp", "exclude_components")
OPTION_FIELDS = (*STANDARD_FIELDS, *HAUL_FIELDS, *SWITCH_FIELDS)

_HELP = {
    "state": "Sets how clean the displaced electricity is.",
    "inputs": "What the unmade goods would have been made of.",
    "landfill_gas": "What the landfill does with its methane.",
    "collection": "How early and how fully a landfill that recovers gas collects it.",
    "moisture": "Wetter waste decays sooner, before gas is collected.",
    "digester": "Wet digesters take food waste only.",
    "digestate": "What is left after digestion, spread on land.",
}


def _choice(name: str, label: str, choices: Mapping[str, str]) -> forms.Field:
    # Plain text fields, so that `Options` alone decides what is valid.
    widget = forms.Select(choices=list(choices.items()))
    return forms.CharField(label=label, help_text=_HELP[name], required=False, widget=widget)


def _number(label: str, placeholder: str, help_text: str = "") -> forms.Field:
    widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off", "placeholder": placeholder})
    return forms.CharField(label=label, help_text=help_text, required=False, widget=widget)


class OptionsForm(forms.Form):
    """One field an option; a missing or blank one means the default. `factors/options.html` draws it."""

    def __init__(self, data: Mapping[str, Any] | None, compiled: CompiledSet, **kwargs: Any) -> None:
        super().__init__(data.copy() if isinstance(data, dict) else dict(data or {}), **kwargs)
        self.compiled = compiled
        self._options = DEFAULT_OPTIONS
        if isinstance(state := self.data.get(self.add_prefix("state")), str):
            # Or the list would show the first state while the figures are another's.
            self.data[self.add_prefix("state")] = state.strip().upper()  # type: ignore[index]

        self.fields["state"] = _choice("state", "State", {code: g.name for code, g in compiled.grids.items()})
        for name, values in CONDITIONS.items():
            self.fields[name] = _choice(name, CONDITION_LABELS[name], values)
        for name, pathway in HAUL_FIELDS.items():
            self.fields[name] = _number(f"Miles to {pathway}", typed(DEFAULT_HAUL_MILES))
        self.fields["grid_intensity"] = _number(
            "Grid intensity", "The state's", "Metric tons of CO₂e per MWh, in place of the state's."
        )
        self.fields["methane_gwp"] = _number(
            "Landfill methane's warming potential", typed(DEFAULT_METHANE_GWP), "Times that of CO₂."
        )
        self.fields["exclude_components"] = forms.MultipleChoiceField(
            label="Leave out",
            required=False,
            choices=[(name, COMPONENTS[name]) for name in get_args(StorageComponent)],
            widget=forms.CheckboxSelectMultiple,
        )

    def clean(self) -> dict[str, Any]:
        given = {name: value for name in OPTION_FIELDS if (value := self.cleaned_data.get(name))}
        given["haul_miles"] = {p: given.pop(name) for name, p in HAUL_FIELDS.items() if name in given}
        try:
            self._options = validate(Options, given)
            grid_of(self.compiled, self._options.state)
        except InvalidInput as refusal:
            for problem in refusal.problems:
                name = problem.field.removeprefix("options.").replace("haul_miles.", "haul_").split("[")[0]
                self.add_error(name, forms.ValidationError(problem.message, problem.code))
        return self.cleaned_data

    def options(self) -> Options:
        """Raises InvalidInput, naming this form's fields, if it has errors."""
        if not self.is_valid():
            errors = self.errors.get_json_data().items()
            raise InvalidInput(*(Problem(n, e["code"], e["message"]) for n, found in errors for e in found))
        return self._options

    def standard_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in STANDARD_FIELDS]

    def haul_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in HAUL_FIELDS]

    def switch_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in SWITCH_FIELDS]

    def uses_switches(self) -> bool:
        return any(field.data for field in self.switch_fields())


def options_data(options: Options) -> dict[str, Any]:
    """Form data, or query parameters (`urlencode(..., doseq=True)`), for what is off its default."""
    changed = options.changed()
    data: dict[str, Any] = {name: getattr(options, name) for name in STANDARD_FIELDS if name in changed}
    for name, pathway in HAUL_FIELDS.items():
        if (miles := getattr(options.haul_miles, pathway)) != DEFAULT_HAUL_MILES:
            data[name] = typed(miles)
    data |= {n: typed(getattr(options, n)) for n in ("grid_intensity", "methane_gwp") if n in changed}
    if options.exclude_components:
        data["exclude_components"] = list(options.exclude_components)
    return data


def describe_options(options: Options, compiled: CompiledSet) -> list[str]:
    """A phrase for each option that is off its default, such as `Landfill gas: recovered and flared`."""
    changed = options.changed()
    phrases = [f"State: {grid_of(compiled, options.state).name}"] if "state" in changed else []
    for name, values in CONDITIONS.items():
        if name in changed:
            value = values[getattr(options, name)]
            shown = value if value.startswith("California") else value[0].lower() + value[1:]
            phrases.append(f"{CONDITION_LABELS[name]}: {shown}")
    for pathway, miles in options.haul_miles:
        if miles != DEFAULT_HAUL_MILES:
            phrases.append(f"Miles to {pathway}: {quantity(miles)}")
    if options.grid_intensity is not None:
        phrases.append(f"Grid intensity: {quantity(options.grid_intensity)} t CO₂e per MWh")
    if "methane_gwp" in changed:
        phrases.append(f"Landfill methane's warming potential: {quantity(options.methane_gwp)}")
    phrases += [f"Left out: {COMPONENTS[name].lower()}" for name in dict.fromkeys(options.exclude_components)]
    return phrases
