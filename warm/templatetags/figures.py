"""Numbers and names for reading. These filters need no `load`."""

from collections.abc import Mapping
from typing import Any

from django import template

from factors.engine import numbers, vocabulary

register = template.Library()

MISSING = "–"
_LABELS = vocabulary.PATHWAYS | vocabulary.COMPONENTS | vocabulary.INDICATORS | vocabulary.CONDITION_LABELS


def _with_minus(text: str) -> str:
    return text.replace("-", "−")


@register.filter
def figure(number: Any, digits: int = 3) -> str:
    """A computed value, to at least `digits` significant digits."""
    return MISSING if number in (None, "") else _with_minus(numbers.figure(number, digits))


@register.filter
def change(number: Any, digits: int = 3) -> str:
    """Like `figure`, always with its sign."""
    return MISSING if number in (None, "") else _with_minus(numbers.figure(number, digits, signed=True))


@register.filter
def quantity(number: Any, digits: int = 7) -> str:
    """An amount such as tons, without trailing zeros."""
    return MISSING if number in (None, "") else _with_minus(numbers.quantity(number, digits))


@register.filter
def label(name: str) -> str:
    """What pages call a pathway, component, indicator or condition."""
    return _LABELS.get(name, name)


@register.filter
def get(mapping: Mapping[Any, Any] | None, key: Any) -> Any:
    return mapping.get(key) if mapping else None
