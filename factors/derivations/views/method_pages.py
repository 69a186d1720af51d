"""Each method's page: its form, its worked answer, and the custom factor that it leads to."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from factors.derivations.forms import layouts
from factors.derivations.forms.fields import Data, FieldGroup, InputForm
from factors.derivations.methods import Calculated, as_given
from factors.derivations.sections import allocation, kiln, reports, uncertainty
from factors.derivations.sections.worked import Worked
from factors.methods.allocation import WARMING
from factors.methods.base import Coefficients

Use = tuple[str, Data]
"""A recipe, and the inputs that its form starts with."""


@dataclass(frozen=True)
class MethodPage:
    layout: Callable[[InputForm, Coefficients], list[FieldGroup]]
    present: Callable[[Any, Any, Coefficients], Worked]
    use: Callable[[Calculated, Data], Use]
    """Takes the calculation and one of its cases."""
    start: Data = field(default_factory=dict)
    blank: bool = False
    """Whether the page has no answer until something is typed."""


def _fly_ash(done: Calculated, case: Data) -> Use:
    answer = done.answer
    return "cement_replacement", {
        "factor_set": done.given.factor_set,
        "by_product": "fly-ash",
        "k": answer.cement_replaced_per_ton,
        "cement_miles": answer.cement_miles,
        "by_product_miles": answer.fly_ash_miles,
    }


def _kiln(done: Calculated, case: Data) -> Use:
    return "cement_replacement", {"by_product": "fly-ash", "cement": "kiln", "kiln": case}


def _allocation(done: Calculated, case: Data) -> Use:
    facts = {name: value for name, value in as_given(done.given).items() if name != "coefficients"}
    impacts = {name: own for name, own in facts.get("impacts", {}).items() if name == WARMING}
    chosen = {"cement": "allocation", "rule": done.answer.rule, "k": done.answer.k, "impacts": impacts}
    return "cement_replacement", facts | chosen


def _mix(done: Calculated, case: Data) -> Use:
    return "avoided_concrete", {"name": "Our own mix", "gwp": round(done.answer.base_gwp, 6)}


PAGES = {
    "fly-ash": MethodPage(layouts.fly_ash, reports.fly_ash, _fly_ash),
    "concrete": MethodPage(layouts.concrete, reports.concrete, lambda _, case: ("concrete", case)),
    "clay-bricks": MethodPage(
        layouts.clay_bricks, reports.clay_bricks, lambda _, case: ("clay_bricks", case)
    ),
    "kiln": MethodPage(layouts.kilns, kiln.kiln, _kiln, {"fuels": [{"fuel": "coal"}]}, blank=True),
    "allocation": MethodPage(layouts.allocation, allocation.allocation, _allocation, {"by_product": "slag"}),
    "epd-uncertainty": MethodPage(
        layouts.epds, uncertainty.epd_uncertainty, lambda _, case: ("avoided_concrete", case), blank=True
    ),
    "concrete-mix": MethodPage(layouts.concrete_mix, uncertainty.concrete_mix, _mix),
}
