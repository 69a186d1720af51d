from functools import lru_cache
from typing import Any

from django import forms
from django.forms.utils import flatatt
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString


def number_input(placeholder: str = "") -> forms.TextInput:
    return forms.TextInput(
        {"inputmode": "decimal", "autocomplete": "off", "placeholder": placeholder or False}
    )


class QuickSelect(forms.Select):
    """Django's template for each option is too slow for hundreds of lists of every material."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        choices: Any = tuple(self.choices)
        options = _options(choices, "" if value is None else str(value))
        attributes = flatatt(self.build_attrs(self.attrs, attrs))
        return format_html('<select name="{}"{}>{}</select>', name, attributes, options)


@lru_cache(maxsize=256)
def _options(choices: tuple[tuple[str, str], ...], chosen: str) -> SafeString:
    rows = ((value, " selected" if value == chosen else "", text) for value, text in choices)
    return format_html_join("", '<option value="{}"{}>{}</option>', rows)
