"""How every form is drawn, and a field for numbers as people type them."""

from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting

from warm.core.numbers import parse_number, typed


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


class NumberField(forms.FloatField):
    """Takes `1,200` and ` 3.5 `, which a browser's own number input would discard."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "autocomplete": "off"})

    def to_python(self, value: Any) -> Any:
        if value is None or not str(value).strip():
            return None
        try:
            return parse_number(value)
        except ValueError as error:
            raise forms.ValidationError(str(error), code="invalid") from None

    def prepare_value(self, value: Any) -> Any:
        return typed(value) if isinstance(value, float) else value
