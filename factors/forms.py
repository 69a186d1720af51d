"""WARM's options as flat fields, for pages and query strings."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from django import forms

from factors.engine.options import DEFAULT_OPTIONS, SWITCHES, Options
from factors.engine.registry.option_kinds import (
    ChoiceOption,
    Grids,
    HaulOption,
    LeaveOutOption,
    NumberOption,
    OptionEntry,
)
from factors.engine.registry.options import OPTION_ENTRIES
from factors.engine.rule import grid_of, options_of
from factors.engine.terms import CompiledSet
from warm.core.errors import InvalidInput, Problem
from warm.core.numbers import typed
from warm.core.validation import validate
from warm.forms import RequestForm
from warm.forms.fields import PlainField, choice_field
from warm.forms.widgets import number_input

OPTION_FIELDS = tuple(entry.name for entry in OPTION_ENTRIES)
HAUL_FIELDS = tuple(entry.name for entry in OPTION_ENTRIES if isinstance(entry, HaulOption))
SWITCH_FIELDS = tuple(name for name in OPTION_FIELDS if name in SWITCHES)
STANDARD_FIELDS = tuple(name for name in OPTION_FIELDS if name not in HAUL_FIELDS + SWITCH_FIELDS)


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

    paths = {entry.name: entry.path for entry in OPTION_ENTRIES}

    def __init__(self, data: Mapping[str, Any] | None, compiled: CompiledSet, **kwargs: Any) -> None:
        super().__init__(data.copy() if isinstance(data, dict) else dict(data or {}), **kwargs)
        self.compiled = compiled
        self._options = DEFAULT_OPTIONS
        if isinstance(state := self.data.get(self.add_prefix("state")), str):
            # Or the list would show the first state while the figures are another's.
            self.data[self.add_prefix("state")] = state.strip().upper()  # type: ignore[index]
        for entry in OPTION_ENTRIES:
            self.fields[entry.name] = _field(entry, compiled.grids)

    def clean(self) -> dict[str, Any]:
        given = {name: value for name, value in self.body().items() if name in Options.model_fields}
        try:
            self._options = validate(Options, given)
            grid_of(self.compiled, self._options.state)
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
        return [self[name] for name in names if name in visible and name in self.fields]

    def offered(self) -> set[str]:
        """The names of the options that the set has."""
        return {entry.name for entry in options_of(self.compiled)}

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

    def uses_switches(self) -> bool:
        return any(field.data for field in self.switch_fields())


def options_data(options: Options) -> dict[str, Any]:
    """Form data, or query parameters (`urlencode(..., doseq=True)`), for what is off its default."""
    return {entry.name: _as_typed(value) for entry, value in options.off_default()}


def _as_typed(value: str | float | tuple[str, ...]) -> str | list[str]:
    if isinstance(value, tuple):
        return list(value)
    return value if isinstance(value, str) else typed(value)
