"""The Footprint tab's inputs. Each field is named by its path in the request."""

import re
from collections.abc import Iterable, Mapping
from copy import deepcopy
from typing import Any, get_args

from django import forms

from factors import catalogue
from factors.compositions import services as compositions
from scenarios.engine.footprint.gpc import default_share
from scenarios.engine.footprint.waste_types import WASTE_TYPES
from scenarios.engine.footprint_request import (
    DEFAULT_HUB_EDITION,
    DEFAULT_PARAMETERS,
    MOST_HISTORY_YEARS,
    Climate,
    Incinerator,
)
from scenarios.sections.footprint import answers
from warm.core.errors import quoted
from warm.core.numbers import parse_number, typed
from warm.forms import RequestForm
from warm.forms.fields import PlainField, ShareField, choice_field, percent_of
from warm.forms.widgets import number_input

_YEAR_AND_TONS = re.compile(r"(\d{4})(?:\s*[,;:]\s*|\s+)(\S.*)")
_FAULTS = dict.fromkeys(("unreadable", "min_value", "max_value"), "Enter a percentage from 0 to 100.")


class HistoryField(PlainField):
    """A line for each year, as typed or as pasted from two columns of a spreadsheet."""

    widget = forms.Textarea({"rows": 5, "placeholder": "2023, 41000\n2024, 40500"})

    def to_python(self, value: Any) -> Any:
        lines = [line.strip() for line in (value or "").splitlines() if line.strip()]
        if lines and not any(character.isdigit() for character in lines[0]):
            # The columns' headings.
            del lines[0]
        if len(lines) > MOST_HISTORY_YEARS:
            raise forms.ValidationError(f"Give at most {MOST_HISTORY_YEARS} years.")
        return list(map(_deposit, lines))


def _deposit(line: str) -> dict[str, Any]:
    match = _YEAR_AND_TONS.fullmatch(line)
    if match is None:
        raise forms.ValidationError(f"{quoted(line)} is not a year and its tons, such as 2024, 40500.")
    try:
        return {"year": match[1], "tons": parse_number(match[2].strip('"'))}
    except ValueError as error:
        raise forms.ValidationError(f"{match[1]}: {error}") from None


def history_text(history: Iterable[Mapping[str, Any]]) -> str:
    return "\n".join(f"{deposit['year']}, {typed(deposit['tons'])}" for deposit in history)


def _percent(label: str, help_text: str = "") -> ShareField:
    return ShareField(label=label, help_text=help_text, required=False, error_messages=_FAULTS)


def _number(label: str, placeholder: str = "") -> PlainField:
    return PlainField(label=label, widget=number_input(placeholder))


def _named(values: Iterable[str]) -> dict[str, str]:
    return {value: value.replace("semi_", "semi-").replace("_", " ").capitalize() for value in values}


# A list's default is its blank choice, so that an untouched form states nothing.
_MAIN = {
    "community.recovered": _percent(
        "Landfill methane recovered, %", "Ask your landfill. There is no default."
    ),
    "community.approach": choice_field(
        {"": "By commitment", "decay": "By decay of earlier years"}, label="Count the landfill"
    ),
    "community.gwp": choice_field(
        {
            "": "AR5 (2013)",
            "AR6": "AR6 (2021)",
            "AR4": "AR4 (2007)",
            "TAR": "TAR (2001)",
            "SAR": "SAR (1995)",
        },
        label="Warming potentials of the IPCC",
    ),
}
_DECAY = {
    "community.history": HistoryField(
        label="Tons landfilled each year", help_text="One year a line, no gaps."
    ),
    "community.climate": choice_field({"": "Choose", **_named(get_args(Climate))}, label="Climate"),
    "community.year": _number("Inventory year", "After the last"),
}
_OTHER = {
    "community.oxidation": _percent("Oxidation, %"),
    "community.docf": _percent("Carbon that decays (DOCf), %"),
    "community.mcf": _percent("Methane correction (MCF), %"),
    "community.methane_share": _percent("Methane in landfill gas, %"),
    "community.incinerator": choice_field(
        {"": "Continuous stoker", **_named(get_args(Incinerator)[1:])}, label="Incinerator"
    ),
    "community.energy_recovery": choice_field({"": "Yes", "False": "No"}, label="It recovers energy"),
    "community.parameters": choice_field({}, label="Edition of the defaults"),
    "community.composition": choice_field({}, label="Study for unsplit trash"),
}
_TYPES = {f"community.waste_types.{name}": _percent(f"{name.capitalize()}, %") for name in WASTE_TYPES}

FIELDS: dict[str, Mapping[str, forms.Field]] = {
    "scope3": {"edition": choice_field({}, label="Edition of EPA's Hub")},
    "community": {**_MAIN, **_DECAY, **_OTHER, **_TYPES},
    "methane": {
        "programme.start_year": _number("Year the programme starts"),
        "programme.years": _number("Years that it runs", "For good"),
    },
}
"""By the topic that holds them."""


class FootprintForm(RequestForm):
    """It only draws what the draft states."""

    def __init__(self, stated: Mapping[str, str]) -> None:
        super().__init__(initial=dict(stated), auto_id="%s")
        for fields in FIELDS.values():
            self.fields |= deepcopy(dict(fields))
        years = [str(year) for year in answers.hub_years()]
        self._offer("edition", {year: year for year in years}, str(DEFAULT_HUB_EDITION))
        editions = {slug: catalogue.load_edition(uid) for slug, uid in catalogue.editions("ipcc").items()}
        self._offer(
            "community.parameters", {s: each.name for s, each in editions.items()}, DEFAULT_PARAMETERS
        )

        parameters = editions.get(stated.get("community.parameters", ""), editions[DEFAULT_PARAMETERS])
        studies = {
            slug: each.name
            for slug, each in compositions.usable(None).items()
            if parameters.by_condition("whole_type", slug)
        }
        self._offer("community.composition", {"": "The mean of state studies", **studies}, "")
        for name in ("oxidation", "docf", "mcf", "methane_share"):
            placeholder = percent_of(default_share(parameters, name))
            self.fields[f"community.{name}"].widget.attrs["placeholder"] = placeholder

    def _offer(self, path: str, choices: Mapping[str, str], default: str) -> None:
        """What is stated stays a choice, even if it is not one here, so that it is not lost in silence."""
        stated = self.initial.get(path, "")
        offered = {"" if value == default != stated else value: label for value, label in choices.items()}
        self.fields[path].widget.choices = list(({stated: stated} | offered if stated else offered).items())

    def _group(self, paths: Iterable[str]) -> dict[str, Any]:
        fields = [self[path] for path in paths]
        return {"fields": fields, "is_used": any(field.value() for field in fields)}

    def groups(self) -> dict[str, dict[str, Any]]:
        parts = {**FIELDS, "main": _MAIN, "decay": _DECAY, "other": _OTHER, "types": _TYPES}
        return {name: self._group(paths) for name, paths in parts.items()}
