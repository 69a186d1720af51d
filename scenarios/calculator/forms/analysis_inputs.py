"""The inputs of the analyses. Each is named by its path in the request, such as `limits.budget`."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from django import forms

from factors.engine.vocabulary import PATHWAYS
from scenarios.calculator.forms import footprint
from scenarios.engine.request import Calculation
from scenarios.engine.sensitivity import LANDFILL_SETTINGS
from scenarios.forms import RANGES
from warm.core.errors import Problem
from warm.forms import read_inputs
from warm.forms.fields import DollarsField, PlainField, ShareField, WholeNumberField
from warm.forms.paths import Body, flatten

_FAULTS = ("required", "unreadable", "min_value", "max_value")
PERCENTAGE = ShareField(error_messages=dict.fromkeys(_FAULTS, "Enter a percentage from 0 to 100."))


class AnalysisInput(NamedTuple):
    part: str
    """The part of the page that holds it."""
    label: str
    """What a message calls it."""
    field: forms.Field = PlainField()


_INPUTS = {
    "limits.capture": AnalysisInput("programmes", "Capture rate", PERCENTAGE),
    "limits.capture_rates.MATERIAL": AnalysisInput("plan", "Highest capture of MATERIAL", PERCENTAGE),
    "limits.budget": AnalysisInput("plan", "Budget", DollarsField()),
    "limits.ghg_saving": AnalysisInput("plan", "Saving target"),
    "limits.diversion_rate": AnalysisInput("plan", "Diversion target", PERCENTAGE),
    "limits.keep_diversion": AnalysisInput("plan", "Today's diversion", forms.NullBooleanField()),
    "limits.disposal": AnalysisInput("plan", "What is not diverted"),
    "minimize": AnalysisInput("plan", "Find the plan with"),
    **{f"unknown_landfill.{n}": AnalysisInput("robustness", "Unknown landfill") for n in LANDFILL_SETTINGS},
    **{path: AnalysisInput("ranges", f"Range of “{label}”", PERCENTAGE) for path, label in RANGES.items()},
    "uncertainty.tons": AnalysisInput("ranges", "Range of the tons", PERCENTAGE),
    "draws": AnalysisInput("ranges", "Draws", WholeNumberField()),
    "seed": AnalysisInput("ranges", "Seed", WholeNumberField()),
    "compare_with": AnalysisInput("sets", "Compare with"),
}
for pathway, label in PATHWAYS.items():
    cost = AnalysisInput("plan", f"Cost of {label.lower()}", DollarsField())
    _INPUTS[f"costs.pathways.{pathway}"] = cost
    _INPUTS[f"costs.materials.MATERIAL.{pathway}"] = cost._replace(label=f"{cost.label} for MATERIAL")
    _INPUTS[f"limits.pathway_tons.{pathway}"] = AnalysisInput("plan", f"Capacity of {label.lower()}")
for part, fields in footprint.FIELDS.items():
    _INPUTS |= {path: AnalysisInput(part, str(field.label), field) for path, field in fields.items()}
_OF_A_MATERIAL = re.compile(r"(costs\.materials|limits\.capture_rates)\.([-\w]+)(.*)")


def material_of(path: str) -> str | None:
    match = _OF_A_MATERIAL.fullmatch(path)
    return match[2] if match else None


def find(path: str) -> AnalysisInput | None:
    match = _OF_A_MATERIAL.fullmatch(path)
    return _INPUTS.get(f"{match[1]}.MATERIAL{match[3]}" if match else path)


def input_for(path: str) -> str:
    """The path of the input that shows a problem, which may be of a part of it, or of several inputs."""
    if path.startswith("community.history"):
        return "community.history"
    return "community.waste_types.paper" if path == "community.waste_types" else path


def from_post(post: Mapping[str, Any]) -> dict[str, str]:
    return {name: text for name, text in post.items() if text.strip() and find(name)}


def from_calculation(calculation: Calculation) -> dict[str, str]:
    body = calculation.model_dump(include={path.partition(".")[0] for path in _INPUTS}, exclude_defaults=True)
    body["unknown_landfill"] = dict.fromkeys(calculation.unknown_landfill or (), "on")
    if history := body.get("community", {}).get("history"):
        body["community"]["history"] = footprint.history_text(history)
    values = flatten(body).items()
    return {path: str(each.field.prepare_value(value)) for path, value in values if (each := find(path))}


def as_request(stated: Mapping[str, str]) -> tuple[Body, list[Problem]]:
    inputs = [(path, each.field, text) for path, text in stated.items() if (each := find(path))]
    body, problems = read_inputs(inputs)
    if "unknown_landfill" in body:
        body["unknown_landfill"] = list(body["unknown_landfill"])
    return body, problems
