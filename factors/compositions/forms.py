"""An organisation's own audit, typed in as percents."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.http import QueryDict

from factors.catalogue import materials_by_slug
from factors.compositions.services import MOST_SHARES
from factors.engine.compositions import STREAMS, Ingredient
from warm.accounts.models import Organisation
from warm.core.errors import Problem
from warm.core.numbers import typed
from warm.forms import NumberField

SPARE_ROWS = 3


class PercentField(NumberField):
    def to_python(self, value: Any) -> Any:
        return super().to_python(value.strip().removesuffix("%") if isinstance(value, str) else value)


class ShareForm(forms.Form):
    material = forms.ChoiceField(required=False)
    percent = PercentField(required=False, min_value=0, max_value=100)
    residue = forms.BooleanField(required=False)

    def clean(self) -> None:
        if self.cleaned_data.get("percent") and not self.cleaned_data.get("material"):
            self.add_error("material", "Choose the material that this percent is of.")


class AuditForm(forms.Form):
    name = forms.CharField(max_length=200, help_text="Such as “Dining hall trash, spring”.")
    stream = forms.ChoiceField(choices=STREAMS.items())
    year = forms.IntegerField(required=False, widget=forms.TextInput({"inputmode": "numeric"}))
    title = forms.CharField(
        label="Source", required=False, max_length=200, help_text="Who sorted what. Results cite it."
    )

    def __init__(self, data: QueryDict, organisation: Organisation, *, more_rows: int = 0) -> None:
        super().__init__(data)
        materials = sorted(materials_by_slug(organisation.pk).values(), key=lambda each: each.name)
        choices = [("", "Choose a material"), *((each.slug, each.name) for each in materials)]
        posted = sum(name.endswith("-material") for name in data)
        self.rows = [ShareForm(data, prefix=f"s{n}") for n in range(min(posted + more_rows, MOST_SHARES))]
        for row in self.rows:
            row.fields["material"] = forms.ChoiceField(required=False, choices=choices)

    def is_valid(self) -> bool:
        return all([super().is_valid(), *(row.is_valid() for row in self.rows)])

    def _filled(self) -> list[ShareForm]:
        return [row for row in self.rows if row.cleaned_data["percent"]]

    def document(self) -> dict[str, Any]:
        shares = [row.cleaned_data for row in self._filled()]
        return {**self.cleaned_data, "title": self.cleaned_data["title"] or None, "shares": shares}

    def show(self, problems: Iterable[Problem]) -> None:
        rows = {f"shares[{n}].material": row for n, row in enumerate(self._filled())}
        for problem in problems:
            if problem.field in rows:
                rows[problem.field].add_error("material", problem.message)
            elif problem.field == "shares" and not rows:
                self.add_error(None, "Type the percent of each material.")
            else:
                self.add_error(problem.field if problem.field in self.fields else None, problem.message)


def starting_data(stream: str, ingredients: Iterable[Ingredient], *, with_percents: bool) -> QueryDict:
    data = QueryDict(mutable=True)
    data["stream"] = stream
    for number, (material, share, residue) in enumerate(ingredients):
        data[f"s{number}-material"] = material
        data[f"s{number}-percent"] = typed(round(share * 100, 9)) if with_percents else ""
        data[f"s{number}-residue"] = "on" if residue else ""
    return data
