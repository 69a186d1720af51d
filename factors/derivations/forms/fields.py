"""Forms drawn from the methods' input models.

A field's name is its path in the API's body, such as `fuels[0].share`. A form therefore only carries text:
the one validation is the method's, and each of its problems finds its field by name.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, get_args, get_origin

from django import forms
from django.http import QueryDict
from django.utils.html import escape
from pydantic import BaseModel

from warm.core.errors import Problem
from warm.core.numbers import quantity, typed

Data = dict[str, Any]
# More than any method takes, so that the method can say what its limit is.
MOST_ROWS = 25


def read(model: type[BaseModel], posted: QueryDict, prefix: str = "") -> Data:
    """What was typed, in the model's shape. A blank field is left out, and so takes its default."""
    data: Data = {}
    for name, info in model.model_fields.items():
        path, kind, arguments = prefix + name, get_origin(info.annotation), get_args(info.annotation)
        if kind is tuple:
            rows = (f"{path}[{n}]" for n in range(MOST_ROWS))
            data[name] = [
                read(arguments[0], posted, f"{row}.") for row in rows if row in posted.getlist("rows")
            ]
        elif kind is dict:
            found = {key: read(arguments[1], posted, f"{path}.{key}.") for key in get_args(arguments[0])}
            data[name] = {key: entry for key, entry in found.items() if entry}
        elif text := posted.get(path, "").strip():
            data[name] = text
    return data


def _flatten(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _flatten(inner, f"{path}.{key}".removeprefix("."))
    elif isinstance(value, list):
        for number, inner in enumerate(value):
            yield from _flatten(inner, f"{path}[{number}]")
    else:
        yield path, typed(value) if isinstance(value, float) else value


@dataclass
class Group:
    title: str = ""
    fields: Sequence[forms.BoundField] = ()
    groups: Sequence["Group"] = ()
    help: str = ""
    folded: bool = False
    row: str = ""
    """Its path, if it is one of a list."""
    buttons: Mapping[str, str] = field(default_factory=dict)
    """Labels by action."""

    @property
    def in_use(self) -> bool:
        """A folded group opens rather than hide a value or a mistake."""
        return any(f.errors or f.value() for f in self.fields) or any(g.in_use for g in self.groups)


class InputForm(forms.Form):
    """Gains its fields as a layout asks for them."""

    def __init__(self, values: Data) -> None:
        super().__init__(dict(_flatten(values)), use_required_attribute=False)
        self.values = values

    def take(
        self,
        model: type[BaseModel],
        names: Iterable[str],
        prefix: str = "",
        *,
        defaults: Mapping[str, float | None] | None = None,
        choices: Mapping[str, Mapping[str, str]] | None = None,
        helps: Mapping[str, str] | None = None,
    ) -> list[forms.BoundField]:
        """`defaults` show in blank fields, and `helps` replace the model's descriptions."""
        taken = []
        for name in names:
            info, options = model.model_fields[name], (choices or {}).get(name)
            widget: forms.Widget
            if options:
                widget = forms.Select(choices=list(options.items()))
                if isinstance(info.default, str):
                    self.data = {prefix + name: info.default, **self.data}
            elif info.annotation is bool:
                widget = forms.CheckboxInput()
            elif _is_text(info.annotation):
                widget = forms.TextInput({"autocomplete": "off"})
            else:
                default = (defaults or {}).get(name, None if info.is_required() else info.default)
                hint = {} if default is None else {"placeholder": _shown(default)}
                widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off", **hint})
            words = escape((helps or {}).get(name, info.description or ""))
            self.fields[prefix + name] = forms.Field(
                required=False, label=info.title, help_text=words, widget=widget
            )
            taken.append(self[prefix + name])
        return taken

    def show(self, problems: Iterable[Problem]) -> None:
        """Call it once all the fields are taken."""
        self.full_clean()
        for problem in problems:
            if problem.field in self.fields:
                self.add_error(problem.field, problem.message)
            else:
                self.add_error(None, str(problem))


def _is_text(annotation: object) -> bool:
    return annotation is str or any(map(_is_text, get_args(annotation)))


def _shown(number: float) -> str:
    return typed(number) if 0 < number < 1e-4 else quantity(number)
