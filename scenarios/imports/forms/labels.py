"""One label on the review page: its material and pathway, or its split, and its density."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from django import forms
from django.http import QueryDict

from factors.engine.vocabulary import PATHWAYS
from scenarios.imports.engine.answers import LabelAnswer
from scenarios.imports.engine.decisions import LEFT_OUT, OPEN
from scenarios.imports.engine.preview import LabelRead
from scenarios.imports.forms.corrections import CorrectionForm
from warm.core.numbers import quantity, typed
from warm.forms.widgets import number_input

LEAVE_OUT = "-"


class PartFields(NamedTuple):
    material: forms.BoundField
    pathway: forms.BoundField
    percent: forms.BoundField


class LabelForm(CorrectionForm):
    accept = forms.BooleanField(required=False)

    def __init__(self, data: QueryDict, number: int, read: LabelRead, materials: Mapping[str, str]) -> None:
        super().__init__(data, prefix=f"label{number}", auto_id=False)
        self.number, self.read, self.materials = number, read, materials
        self.name = ", ".join(filter(None, [read.label, read.destination])) or "No label"
        self.parts = [self._part(position) for position in range(len(read.parts))]
        self.density = self.ask("density", quantity(read.density, 6) if read.density else "", number_input())

    def _part(self, position: int) -> PartFields:
        part, is_split = self.read.parts[position], len(self.read.parts) > 1
        choices = {LEAVE_OUT: "Remove this part" if is_split else "Leave out", **self.materials}
        material = LEAVE_OUT if self.read.status == LEFT_OUT else part.material
        fields = PartFields(
            self.choose(f"material{position}", material, choices, "Material"),
            self.choose(f"pathway{position}", part.pathway, PATHWAYS, "Pathway"),
            self.ask(f"percent{position}", typed(part.percent), number_input(), "Percent"),
        )
        subject = f"{self.name}, part {position + 1}" if is_split else self.name
        for field in fields:
            field.field.widget.attrs["aria-label"] = f"{field.label} of {subject}"
        return fields

    def suggestion(self) -> str:
        read, offer = self.read, self.read.suggestion
        if read.status != OPEN or len(read.parts) != 1 or read.awaits_pathway or not offer.material:
            return ""
        if offer == read.parts[0] or (offer.material == read.parts[0].material and not offer.pathway):
            return ""
        words = [self.materials.get(offer.material, ""), PATHWAYS.get(offer.pathway or "", "").lower()]
        return ", ".join(filter(None, words))

    def answer(self, earlier: LabelAnswer | None, *, split: bool) -> dict[str, Any] | None:
        """None if nothing was touched."""
        if not split and not self.has_changed():
            return None
        found: dict[str, Any] = {"label": self.read.label, "destination": self.read.destination}
        if self.changed(self.density) or (earlier and earlier.density):
            found["density"] = self.density.data.strip() or None
        kept = [part for part in self.parts if part.material.data != LEAVE_OUT]
        if not kept:
            return found | {"leave_out": True}
        offered = self.read.suggestion if self["accept"].data else None
        parts = [
            {
                "material": part.material.data or (offered and offered.material) or None,
                "pathway": part.pathway.data or (offered and offered.pathway) or None,
                "percent": part.percent.data.strip() or 0,
            }
            for part in kept
        ]
        if offered and not self.changed(kept[0].pathway):
            parts[0]["pathway"] = offered.pathway
        if split:
            parts.append({"pathway": parts[0]["pathway"], "percent": 0})
        if len(parts) > 1:
            return found | {"split": parts}
        return found | {"material": parts[0]["material"], "pathway": parts[0]["pathway"]}
