"""Fields that turn text into a request's values with `clean`, and back with `prepare_value`.

They hold no state, so a page with thousands of inputs can use one field for all of a kind.
"""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import forms

from warm.core.numbers import parse_number, typed
from warm.forms.widgets import QuickSelect, number_input


class PlainField(forms.Field):
    """Passes on what was typed, trimmed, for the request's model to judge."""

    def __init__(self, *, required: bool = False, **kwargs: Any) -> None:
        super().__init__(required=required, **kwargs)

    def to_python(self, value: Any) -> Any:
        return value.strip() if isinstance(value, str) else value

    def prepare_value(self, value: Any) -> Any:
        return typed(value) if isinstance(value, float) else value


def choice_field(choices: Mapping[str, str], **kwargs: Any) -> PlainField:
    return PlainField(widget=QuickSelect(choices=list(choices.items())), **kwargs)


class DollarsField(PlainField):
    def to_python(self, value: Any) -> Any:
        text = super().to_python(value or "")
        return text.replace("$", "", 1) or text


class NumberField(forms.FloatField):
    """Takes `1,200` and ` 3.5 `, which a browser's own number input would discard."""

    widget = number_input()

    def to_python(self, value: Any) -> Any:
        if value is None or not str(value).strip():
            return None
        try:
            return parse_number(value)
        except ValueError as error:
            message = self.error_messages.get("unreadable", str(error))
            raise forms.ValidationError(message, code="invalid") from None

    def prepare_value(self, value: Any) -> Any:
        return typed(value) if isinstance(value, float) else value


class WholeNumberField(NumberField):
    def to_python(self, value: Any) -> int | None:
        number = super().to_python(value)
        if number is not None and not number.is_integer():
            raise forms.ValidationError("Enter a whole number.", code="invalid")
        return None if number is None else int(number)


class PercentField(NumberField):
    """Takes `10`, `10%` and `±10%`."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(min_value=0, max_value=100, **kwargs)

    def to_python(self, value: Any) -> Any:
        text = "" if value is None else str(value).strip()
        return super().to_python(text.removeprefix("±").removesuffix("%") or text)


class ShareField(PercentField):
    """A percent on the page, and a share of 1 in the request. Decimals make 7% exactly 0.07."""

    def clean(self, value: Any) -> float | None:
        percent = super().clean(value)
        return None if percent is None else float(Decimal(typed(percent)).scaleb(-2))

    def prepare_value(self, value: Any) -> Any:
        return percent_of(value) if isinstance(value, float) else value


def percent_of(share: float) -> str:
    return f"{Decimal(typed(share)).scaleb(2):f}"
