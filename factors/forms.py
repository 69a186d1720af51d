"""WARM's options as flat fields, for pages and query strings."""

from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import replace
from typing import Any

from django import forms

from factors.engine.landfill.own_terms import with_landfill
from factors.engine.options import DEFAULT_OPTIONS, SWITCHES, Options
from factors.engine.registry.option_kinds import (
    ChoiceOption,
    Grids,
    HaulOption,
    LeaveOutOption,
    NumberOption,
    OptionEntry,
)
from factors.engine.registry.options import LANDFILL, OPTION_ENTRIES
from factors.engine.rule import grid_of, options_of
from factors.engine.terms import CompiledSet
from factors.engine.vocabulary import CONDITIONS
from warm.core.errors import InvalidInput, Problem
from warm.core.numbers import typed
from warm.core.validation import validate
from warm.forms import RequestForm
from warm.forms.fields import PlainField, ShareField, choice_field, percent_of
from warm.forms.paths import join
from warm.forms.widgets import number_input


class StepsField(PlainField):
    """`2: 50, 5: 75` is 50% from the age of 2 years, and 75% from 5."""

    def to_python(self, value: Any) -> Any:
        steps = [step.partition(":") for step in (value or "").replace(";", ",").split(",") if step.strip()]
        if not all(colon and percent.strip() for _, colon, percent in steps):
            raise forms.ValidationError("Give each step as an age and a percent: 2: 50, 5: 75.", "invalid")
        return [{"from_year": age, "collected": _PERCENT.clean(percent)} for age, _, percent in steps]


def _percent(label: str, placeholder: str = "", help_text: str = "") -> ShareField:
    faults = dict.fromkeys(("min_value", "max_value"), "Enter a percentage from 0 to 100.")
    widget = number_input(placeholder)
    return ShareField(label=label, help_text=help_text, widget=widget, required=False, error_messages=faults)


def _number(label: str, placeholder: str = "", help_text: str = "") -> PlainField:
    return PlainField(label=label, help_text=help_text, widget=number_input(placeholder))


_PERCENT = _percent("")
_ONE_RATE: dict[str, forms.Field] = {
    "collected": _percent("Gas collected, %", help_text="Over the waste's whole life."),
    "oxidised": _percent("Oxidised, %", "By its cover", "Of the gas that is not collected."),
    "decay_rate": _number("Decay rate a year", "National mix", "0.02 is dry, 0.06 wet."),
    "energy": choice_field({"": "Flared", "true": "Makes electricity"}, label="Collected gas"),
}
_SCHEDULE: dict[str, forms.Field] = {
    "schedule": choice_field({"": "None", **CONDITIONS["collection"]}, label="WARM's schedule"),
    "steps": StepsField(label="Or your own steps", help_text="Age and percent, such as 2: 50, 5: 75."),
    "life_years": _number("Years that it takes waste"),
    "gas_off_year": _number("Year collection stops", help_text="The landfill opens in year 0."),
    "burial_year": _number("Year of burial", "Mean of all"),
    "cell_years": _number("Years to fill a cell", "The schedule's"),
    "engines_from_year": _number("Year engines start", "0"),
    "engines_until_year": _number("Year engines stop", "With collection"),
}
LANDFILL_FIELDS = {f"own_{part}": field for part, field in (_ONE_RATE | _SCHEDULE).items()}
"""The parts of the user's own landfill, by field name."""

SIMPLE_ENTRIES = tuple(entry for entry in OPTION_ENTRIES if entry is not LANDFILL)
"""Those that have one field each."""
_SIMPLE_FIELDS = tuple(entry.name for entry in SIMPLE_ENTRIES)
OPTION_FIELDS = (*_SIMPLE_FIELDS, *LANDFILL_FIELDS)
HAUL_FIELDS = tuple(entry.name for entry in OPTION_ENTRIES if isinstance(entry, HaulOption))
SWITCH_FIELDS = tuple(name for name in _SIMPLE_FIELDS if name in SWITCHES)
STANDARD_FIELDS = tuple(name for name in _SIMPLE_FIELDS if name not in HAUL_FIELDS + SWITCH_FIELDS)


def _field(entry: OptionEntry, grids: Grids) -> forms.Field:
    words: dict[str, Any] = {"label": entry.label, "help_text": entry.meaning}
    match entry:
        case ChoiceOption():
            return choice_field(entry.choices, **words)
        case NumberOption():
            return PlainField(widget=number_input(entry.in_words(entry.default, grids)), **words)
        case LeaveOutOption():
            boxes = forms.CheckboxSelectMultiple
            return forms.MultipleChoiceField(choices=entry.choices, required=False, widget=boxes, **words)
    return choice_field({code: grid.name for code, grid in grids.items()}, **words)


class OptionsForm(RequestForm):
    """One field an option; a missing or blank one means the default. `factors/options.html` draws it."""

    paths = {entry.name: entry.path for entry in SIMPLE_ENTRIES} | {
        name: name.replace("own_", "landfill.") for name in LANDFILL_FIELDS
    }

    def __init__(self, data: Mapping[str, Any] | None, compiled: CompiledSet, **kwargs: Any) -> None:
        super().__init__(data.copy() if isinstance(data, dict) else dict(data or {}), **kwargs)
        self.compiled = compiled
        self._options = DEFAULT_OPTIONS
        if isinstance(state := self.data.get(self.add_prefix("state")), str):
            # Or the list would show the first state while the figures are another's.
            self.data[self.add_prefix("state")] = state.strip().upper()  # type: ignore[index]
        for entry in SIMPLE_ENTRIES:
            self.fields[entry.name] = _field(entry, compiled.grids)
        self.fields |= deepcopy(LANDFILL_FIELDS)

    def inputs(self, at: str = "") -> dict[str, forms.BoundField]:
        """A problem of the whole landfill stands at the first of its fields that holds something."""
        first = next((name for name in LANDFILL_FIELDS if self[name].data), "own_collected")
        return super().inputs(at) | {join(at, LANDFILL.path): self[first]}

    def clean(self) -> dict[str, Any]:
        given = {name: value for name, value in self.body().items() if name in Options.model_fields}
        if self.errors.keys() & LANDFILL_FIELDS:
            # What is left of it would get messages about the field that could not be read.
            given.pop(LANDFILL.name, None)
        try:
            self._options = validate(Options, given)
            grid_of(self.compiled, self._options.state)
            with_landfill(self.compiled, self._options.landfill)
        except InvalidInput as refusal:
            self.show(replace(each, field=each.field.removeprefix("options.")) for each in refusal.problems)
        return self.cleaned_data

    def options(self) -> Options:
        """Raises InvalidInput, naming this form's fields, if it has errors."""
        if not self.is_valid():
            errors = self.errors.get_json_data().items()
            raise InvalidInput(*(Problem(n, e["code"], e["message"]) for n, found in errors for e in found))
        return self._options

    def shown(self, names: Iterable[str] = OPTION_FIELDS) -> list[forms.BoundField]:
        """Those that the set has, and any that is at fault."""
        visible = self.offered().union(self.errors)
        if visible & LANDFILL_FIELDS.keys():
            visible.update(LANDFILL_FIELDS)
        return [self[name] for name in names if name in visible and name in self.fields]

    def offered(self) -> set[str]:
        """The names of the options that the set has."""
        names = {entry.name for entry in options_of(self.compiled)}
        return names.union(LANDFILL_FIELDS) if LANDFILL.name in names else names

    def carried_fields(self) -> list[forms.BoundField]:
        """The others that hold something, for hidden inputs: trying another set must lose nothing."""
        shown = self.shown()
        return [field for field in self if field.name in OPTION_FIELDS and field.data and field not in shown]

    def standard_fields(self) -> list[forms.BoundField]:
        return self.shown(STANDARD_FIELDS)

    def haul_fields(self) -> list[forms.BoundField]:
        return self.shown(HAUL_FIELDS)

    def switch_fields(self) -> list[forms.BoundField]:
        return self.shown(SWITCH_FIELDS)

    def landfill_fields(self) -> list[forms.BoundField]:
        return self.shown(f"own_{part}" for part in _ONE_RATE)

    def schedule_fields(self) -> list[forms.BoundField]:
        return self.shown(f"own_{part}" for part in _SCHEDULE)

    def uses_landfill(self) -> bool:
        return any(self[name].data for name in LANDFILL_FIELDS)

    def uses_schedule(self) -> bool:
        return any(field.data or field.errors for field in self.schedule_fields())

    def uses_switches(self) -> bool:
        return any(field.data for field in self.switch_fields())


def options_data(options: Options) -> dict[str, Any]:
    """Form data, or query parameters (`urlencode(..., doseq=True)`), for what is off its default."""
    data = {entry.name: _as_typed(value) for entry, value in options.off_default() if entry is not LANDFILL}
    parts = options.landfill.model_dump(exclude_defaults=True) if options.landfill else {}
    return data | {f"own_{part}": _part_as_typed(part, value) for part, value in parts.items()}


def _part_as_typed(part: str, value: Any) -> str:
    if part == "steps":
        return ", ".join(f"{typed(step['from_year'])}: {percent_of(step['collected'])}" for step in value)
    return str(LANDFILL_FIELDS[f"own_{part}"].prepare_value(value)).lower()


def _as_typed(value: str | float | tuple[str, ...]) -> str | list[str]:
    if isinstance(value, tuple):
        return list(value)
    return value if isinstance(value, str) else typed(value)
