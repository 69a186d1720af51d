"""An organisation's own audit, typed in as percents."""

from collections.abc import Iterable
from typing import Any

from django import forms

from factors.catalogue import materials_by_slug
from factors.compositions.services import MOST_SHARES
from factors.engine.compositions import STREAMS, Ingredient
from warm.accounts.models import Organisation
from warm.core.errors import Problem
from warm.forms import RequestForm
from warm.forms.fields import PercentField, PlainField, WholeNumberField, choice_field

SPARE_ROWS = 3


class ShareForm(RequestForm):
    percent = PercentField(required=False)
    residue = forms.BooleanField(required=False)

    def __init__(self, data: Any, prefix: str, materials: dict[str, str]) -> None:
        super().__init__(data, prefix=prefix)
        self.fields = {"material": choice_field({"": "Choose a material", **materials}), **self.fields}

    def clean(self) -> None:
        if self.cleaned_data.get("percent") and not self.cleaned_data["material"]:
            self.add_error("material", "Choose the material that this percent is of.")


class AuditForm(RequestForm):
    name = PlainField(
        required=True,
        help_text="Such as “Dining hall trash, spring”.",
        widget=forms.TextInput({"maxlength": 200}),
    )
    stream = choice_field(STREAMS)
    year = WholeNumberField(required=False, widget=forms.TextInput({"inputmode": "numeric"}))
    title = PlainField(
        label="Source",
        help_text="Who sorted what. Results cite it.",
        widget=forms.TextInput({"maxlength": 200}),
    )

    def __init__(self, data: Any, organisation: Organisation, *, more_rows: int = 0) -> None:
        super().__init__(data)
        materials = sorted(materials_by_slug(organisation.pk).values(), key=lambda each: each.name)
        names = {each.slug: each.name for each in materials}
        posted = sum(name.endswith("-material") for name in data)
        self.rows = [ShareForm(data, f"s{n}", names) for n in range(min(posted + more_rows, MOST_SHARES))]

    def parts(self) -> list[tuple[str, ShareForm]]:
        used = [row for row in self.rows if row.errors or row.cleaned_data["percent"]]
        return [(f"shares[{number}]", row) for number, row in enumerate(used)]

    def at_top(self, problem: Problem) -> str:
        return problem.message if self.parts() else "Type the percent of each material."


def starting_data(stream: str, ingredients: Iterable[Ingredient], *, with_percents: bool) -> dict[str, Any]:
    data: dict[str, Any] = {"stream": stream}
    for number, (material, share, residue) in enumerate(ingredients):
        data[f"s{number}-material"] = material
        data[f"s{number}-percent"] = round(share * 100, 9) if with_percents else ""
        data[f"s{number}-residue"] = residue
    return data
