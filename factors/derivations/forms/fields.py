"""Forms drawn from the methods' input models. A field's name is its path, such as `fuels[0].share`."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, get_args, get_origin

from django import forms
from django.http import QueryDict
from django.utils.html import escape
from pydantic import BaseModel

from warm.core.numbers import quantity, typed
from warm.errors import TooLarge
from warm.forms import RequestForm
from warm.forms.fields import PlainField
from warm.forms.paths import flatten, nest
from warm.forms.widgets import QuickSelect, number_input

Data = dict[str, Any]
# More than any method takes, so that the method can say what its limit is. Past these a form is not drawn.
MOST_ROWS = 25
MOST_ROWS_IN_ALL = 170
LONGEST_VALUE = 10_000


def read(model: type[BaseModel], posted: QueryDict, prefix: str = "") -> Data:
    """What was typed, in the model's shape. A blank field is left out, and so takes its default."""
    rows = posted.getlist("rows")
    if len(rows) > MOST_ROWS_IN_ALL or any(row.endswith(f"[{MOST_ROWS}]") for row in rows):
        raise TooLarge(f"This form may hold at most {MOST_ROWS_IN_ALL} rows, and {MOST_ROWS} in one list.")
    if any(len(text) > LONGEST_VALUE for name in posted for text in posted.getlist(name)):
        raise TooLarge(f"A field of this form may hold at most {LONGEST_VALUE:,} characters.")
    values = _posted_values(model, posted, prefix)
    return nest({path.removeprefix(prefix): value for path, value in values})


def _posted_values(model: type[BaseModel], posted: QueryDict, prefix: str) -> Iterator[tuple[str, Any]]:
    for name, info in model.model_fields.items():
        path = prefix + name
        kind, arguments = get_origin(info.annotation), get_args(info.annotation)
        if kind is tuple:
            rows = [row for n in range(MOST_ROWS) if (row := f"{path}[{n}]") in posted.getlist("rows")]
            if not rows:
                yield path, []
            for row in rows:
                yield row, {}
                yield from _posted_values(arguments[0], posted, f"{row}.")
        elif kind is dict:
            yield path, {}
            for key in get_args(arguments[0]):
                yield from _posted_values(arguments[1], posted, f"{path}.{key}.")
        elif text := posted.get(path, "").strip():
            yield path, text


@dataclass
class FieldGroup:
    title: str = ""
    fields: Sequence[forms.BoundField] = ()
    groups: Sequence["FieldGroup"] = ()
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


class InputForm(RequestForm):
    """Gains its fields as a layout asks for them."""

    def __init__(self, values: Data) -> None:
        super().__init__(flatten(values), use_required_attribute=False)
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
                widget = QuickSelect(choices=list(options.items()))
                if isinstance(info.default, str):
                    self.data = {prefix + name: info.default, **self.data}
            elif info.annotation is bool:
                widget = forms.CheckboxInput()
            elif _is_text(info.annotation):
                widget = forms.TextInput({"autocomplete": "off"})
            else:
                default = (defaults or {}).get(name, None if info.is_required() else info.default)
                widget = number_input("" if default is None else _shown(default))
            words = escape((helps or {}).get(name, info.description or ""))
            self.fields[prefix + name] = PlainField(label=info.title, help_text=words, widget=widget)
            taken.append(self[prefix + name])
        return taken


def _is_text(annotation: object) -> bool:
    return annotation is str or any(map(_is_text, get_args(annotation)))


def _shown(number: float) -> str:
    return typed(number) if 0 < number < 1e-4 else quantity(number)
