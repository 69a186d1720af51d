"""The inputs of the analyses. Each is named by its path in the request, such as `limits.budget`."""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from factors.engine.vocabulary import COMPONENTS, PATHWAYS
from scenarios.engine.request import Calculation
from warm.core.numbers import parse_number, typed

_PATHWAY, _SLUG = f"(?P<pathway>{'|'.join(PATHWAYS)})", r"(?P<material>[-\w]+)"
# Each input's name, the part of the page that holds it, and what a message calls it.
_INPUTS = [
    (re.compile(pattern), part, label)
    for pattern, part, label in [
        (rf"costs\.pathways\.{_PATHWAY}", "plan", "Cost of {pathway}"),
        (rf"costs\.materials\.{_SLUG}\.{_PATHWAY}", "plan", "Cost of {pathway} for {material}"),
        (rf"limits\.pathway_tons\.{_PATHWAY}", "plan", "Capacity of {pathway}"),
        (rf"limits\.capture_rates\.{_SLUG}", "plan", "Highest capture of {material}"),
        (r"limits\.budget", "plan", "Budget"),
        (r"limits\.ghg_saving", "plan", "Saving target"),
        (r"limits\.diversion_rate", "plan", "Diversion target"),
        (r"limits\.capture", "programmes", "Capture rate"),
        (r"limits\.keep_diversion", "plan", "Today's diversion"),
        (r"limits\.disposal", "plan", "What is not diverted"),
        ("minimize", "plan", "Find the plan with"),
        (r"unknown_landfill\.\w+", "robustness", "Unknown landfill settings"),
        (r"uncertainty\.tons", "ranges", "Range of the tons"),
        (
            rf"uncertainty\.components\.(?P<component>{'|'.join(COMPONENTS)})",
            "ranges",
            "Range of “{component}”",
        ),
        ("draws", "ranges", "Draws"),
        ("seed", "ranges", "Seed"),
        ("compare_with", "sets", "Compare with"),
    ]
]
_FIELDS = {"costs", "limits", "minimize", "unknown_landfill", "uncertainty", "draws", "seed", "compare_with"}
_PERCENTAGES = ("limits.capture", "limits.diversion_rate", "uncertainty.")


def share_of(percentage: str) -> float:
    try:
        share = float(Decimal(typed(parse_number(percentage.strip().removesuffix("%")))).scaleb(-2))
    except ValueError:
        share = -1
    if not 0 <= share <= 1:
        raise ValueError("Enter a percentage from 0 to 100.")
    return share


def percentage_of(share: float) -> str:
    return f"{Decimal(typed(share)).scaleb(2):f}"


def _match(name: str) -> tuple[dict[str, str], str, str] | None:
    if name.partition(".")[0] in _FIELDS:
        for pattern, part, label in _INPUTS:
            if found := pattern.fullmatch(name):
                return found.groupdict(), part, label
    return None


def material_of(name: str) -> str | None:
    return found[0].get("material") if (found := _match(name)) else None


def describe(name: str, materials: Mapping[str, str]) -> tuple[str, str] | None:
    """The part of the page that holds an input, and its label. `materials` are names by slug."""
    if (found := _match(name)) is None:
        return None
    names = {**materials, **COMPONENTS, **{key: label.lower() for key, label in PATHWAYS.items()}}
    return found[1], found[2].format(**{kind: names.get(key, key) for kind, key in found[0].items()})


def from_post(post: Mapping[str, Any]) -> dict[str, str]:
    return {name: text for name, text in post.items() if text.strip() and _match(name)}


def from_calculation(calculation: Calculation) -> dict[str, str]:
    return dict(_flattened("", calculation.model_dump(include=_FIELDS, exclude_defaults=True)))


def _flattened(name: str, value: Any) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _flattened(f"{name}.{key}" if name else key, inner)
    elif isinstance(value, tuple):
        yield from ((f"{name}.{item}", "on") for item in value)
    elif isinstance(value, float):
        yield name, percentage_of(value) if name.startswith(_PERCENTAGES) else typed(value)
    else:
        yield name, str(value)


def as_request(stated: Mapping[str, str]) -> tuple[dict[str, Any], dict[str, str]]:
    """The request's fields, and by input what is wrong with those that could not be read."""
    body: dict[str, Any] = {}
    errors = {}
    for name, text in stated.items():
        *parents, last = name.split(".")
        if parents == ["unknown_landfill"]:
            body.setdefault("unknown_landfill", []).append(last)
            continue
        try:
            value = _value(name, text)
        except ValueError as error:
            errors[name] = str(error)
            continue
        holder = body
        for parent in parents:
            holder = holder.setdefault(parent, {})
        holder[last] = value
    return body, errors


def _value(name: str, text: str) -> str | float:
    if name == "limits.keep_diversion":
        return {"True": True, "False": False}.get(text, text)
    if name.startswith(_PERCENTAGES):
        return share_of(text.strip().removeprefix("±"))
    if name in ("draws", "seed"):
        if not (number := parse_number(text)).is_integer():
            raise ValueError("Enter a whole number.")
        return int(number)
    return text.replace("$", "", 1) if name.startswith(("costs.", "limits.budget")) else text
