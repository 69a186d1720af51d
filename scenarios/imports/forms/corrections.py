"""A form whose fields know what they showed, so that only a change becomes an answer."""

from collections.abc import Mapping

from django import forms
from django.http import QueryDict

from warm.forms.widgets import QuickSelect


class CorrectionForm(forms.Form):
    """Gains its fields as they are asked for. `data` must be mutable, as it gains what was not posted."""

    data: QueryDict
    use_required_attribute = False

    def ask(self, name: str, shown: object, widget: forms.Widget, label: str = "") -> forms.BoundField:
        text = "" if shown is None else str(shown)
        self.data.setdefault(self.add_prefix(name), text)
        self.fields[name] = forms.Field(required=False, initial=text, widget=widget, label=label)
        return self[name]

    def choose(
        self, name: str, shown: object, choices: Mapping[str, str], label: str = ""
    ) -> forms.BoundField:
        if not shown and "" not in choices:
            choices = {"": "Choose…", **choices}
        return self.ask(name, shown, QuickSelect(choices=list(choices.items())), label)

    def changed(self, field: forms.BoundField) -> bool:
        return field.name in self.changed_data
