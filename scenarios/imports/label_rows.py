"""One label on the review page: its material and pathway, or its split, and its density."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.http import QueryDict

from factors.engine.vocabulary import PATHWAYS
from scenarios.imports.controls import Control, control
from scenarios.imports.engine.answers import LabelAnswer
from scenarios.imports.engine.decisions import LEFT_OUT, OPEN
from scenarios.imports.engine.preview import LabelRead
from warm.core.numbers import quantity, typed

LEAVE_OUT = "-"


@dataclass(frozen=True)
class PartRow:
    material: Control
    pathway: Control
    percent: Control


@dataclass(frozen=True)
class LabelRow:
    number: int
    read: LabelRead
    parts: list[PartRow]
    density: Control
    accept: Control
    suggestion: str

    @property
    def name(self) -> str:
        return ", ".join(filter(None, [self.read.label, self.read.destination])) or "No label"

    def answer(self, earlier: LabelAnswer | None, *, split: bool) -> dict[str, Any] | None:
        """None if nothing was touched."""
        controls = [self.density, self.accept, *(each for part in self.parts for each in vars(part).values())]
        if not split and not any(each.changed for each in controls):
            return None
        found: dict[str, Any] = {"label": self.read.label, "destination": self.read.destination}
        if self.density.changed or (earlier and earlier.density):
            found["density"] = self.density.value.strip() or None
        kept = [part for part in self.parts if part.material.value != LEAVE_OUT]
        if not kept:
            return found | {"leave_out": True}
        offered = self.read.suggestion if self.accept.value else None
        parts = [
            {
                "material": part.material.value or (offered and offered.material) or None,
                "pathway": part.pathway.value or (offered and offered.pathway) or None,
                "percent": part.percent.value.strip() or 0,
            }
            for part in kept
        ]
        if offered and not kept[0].pathway.changed:
            parts[0]["pathway"] = offered.pathway
        if split:
            parts.append({"pathway": parts[0]["pathway"], "percent": 0})
        if len(parts) > 1:
            return found | {"split": parts}
        return found | {"material": parts[0]["material"], "pathway": parts[0]["pathway"]}


def label_row(post: QueryDict | None, number: int, read: LabelRead, materials: Mapping[str, str]) -> LabelRow:
    name, out, single = f"label{number}", read.status == LEFT_OUT, len(read.parts) == 1
    choices = {LEAVE_OUT: "Leave out" if single else "Remove this part", **materials}
    parts = [
        PartRow(
            control(post, f"{name}-material{n}", LEAVE_OUT if out else part.material, choices),
            control(post, f"{name}-pathway{n}", part.pathway, PATHWAYS),
            control(post, f"{name}-percent{n}", typed(part.percent)),
        )
        for n, part in enumerate(read.parts)
    ]
    offer, suggestion = read.suggestion, ""
    if (
        read.status == OPEN
        and single
        and offer.material
        and offer != read.parts[0]
        and not read.awaits_pathway
    ):
        news = offer.material != read.parts[0].material or offer.pathway
        words = [materials.get(offer.material, ""), PATHWAYS.get(offer.pathway or "", "").lower()]
        suggestion = ", ".join(filter(None, words)) if news else ""
    density = control(post, f"{name}-density", quantity(read.density, 6) if read.density else "")
    return LabelRow(number, read, parts, density, control(post, f"{name}-accept", ""), suggestion)
