"""A result's inventories with their editions and notes, for pages, reports and the API alike."""

from collections.abc import Container
from typing import Literal

from typing_extensions import TypedDict

from factors import catalogue
from factors.engine.editions import Constants
from factors.engine.units import MassUnit, to_mtco2e
from scenarios.calculation import Result
from scenarios.engine.achieved import achieved
from scenarios.engine.footprint.bridge import Bridge, bridge
from scenarios.engine.footprint.community import CommunityInventory, GasInventory
from scenarios.engine.footprint.gpc import Equations
from scenarios.engine.footprint.methane import Methane, methane, methane_notes
from scenarios.engine.footprint.scope3 import Scope3, factors_for, scope3, scope3_notes
from scenarios.engine.footprint_request import DEFAULT_HUB_EDITION
from scenarios.engine.request import Calculation
from scenarios.engine.response import Context, NoteAnswer, context, note_answers
from warm.core.errors import InvalidInput, Problem, quoted

Method = Literal["scope3", "community"]
MOST_PERIOD_FIGURES = 100_000


class FootprintContext(TypedDict):
    factor_set: str
    mass_unit: MassUnit
    notes: list[NoteAnswer]


class Scope3Answer(FootprintContext, Scope3):
    """`avoided` is what the baseline's diversion saves over its life cycle. It is in no total."""

    method: Literal["scope3"]
    edition: int
    avoided: float
    from_life_cycle: Bridge


class CommunityAnswer(FootprintContext, CommunityInventory):
    method: Literal["community"]


class MethaneAnswer(Context, Methane):
    pass


def hub_years() -> list[int]:
    """The latest first."""
    return sorted((int(slug.removeprefix("hub-")) for slug in catalogue.editions("hub")), reverse=True)


def hub_of(result: Result) -> Constants:
    year = result.calculation.edition or DEFAULT_HUB_EDITION
    uid = catalogue.editions("hub").get(f"hub-{year}")
    if uid is None:
        message = f"There is no edition of {year}. Use: {', '.join(map(str, hub_years()))}."
        raise InvalidInput(Problem("edition", "unknown_choice", message))
    return catalogue.load_edition(uid)


def parameters_of(slug: str) -> Constants:
    editions = catalogue.editions("ipcc")
    if slug not in editions:
        message = f"{quoted(slug)} is not an edition of the IPCC's defaults. Use: {', '.join(editions)}."
        raise InvalidInput(Problem("community.parameters", "unknown_choice", message))
    return catalogue.load_edition(editions[slug])


def scope3_answer(result: Result, periods_of: Container[int] | None = ()) -> Scope3Answer:
    evaluation, calculation = result.evaluation, result.calculation
    hub = hub_of(result)
    found = scope3(evaluation, hub, periods_of)
    todays_change = achieved(evaluation).figures["change"]["ghg"]
    return {
        "method": "scope3",
        "edition": calculation.edition or DEFAULT_HUB_EDITION,
        "factor_set": calculation.factor_set,
        "mass_unit": calculation.mass_unit,
        **found,
        "avoided": -to_mtco2e(todays_change, calculation.ghg_unit) + 0.0,
        "from_life_cycle": bridge(evaluation, factors_for(evaluation, hub)),
        "notes": note_answers(scope3_notes(evaluation, found)),
    }


def inventory_of(result: Result) -> GasInventory:
    asked = result.calculation.community
    if asked is None:
        message = (
            "Give the share of the landfill's methane that is recovered, from 0 to 1. It has no default."
        )
        raise InvalidInput(Problem("community.recovered", "required", message))
    return GasInventory(result.evaluation, Equations(parameters_of(asked.parameters), asked))


def community_answer(result: Result) -> CommunityAnswer:
    inventory = inventory_of(result)
    return {
        "method": "community",
        "factor_set": result.calculation.factor_set,
        "mass_unit": result.calculation.mass_unit,
        **inventory.figures,
        "notes": note_answers(inventory.notes),
    }


def method_of(calculation: Calculation, asked: Method | None) -> Method:
    return asked or ("community" if calculation.community else "scope3")


def check_size(calculation: Calculation, method: Method | None) -> None:
    """Before `footprint`, whose Scope 3 answer names every period again for each alternative."""
    if method_of(calculation, method) != "scope3":
        return
    count = len({flow.period for flow in calculation.baseline}) * len(calculation.alternatives)
    if count > MOST_PERIOD_FIGURES:
        message = (
            f"A Scope 3 answer holds at most {MOST_PERIOD_FIGURES:,} periods times alternatives, "
            f"and this would be {count:,}. Send fewer alternatives at a time."
        )
        raise InvalidInput(Problem("alternatives", "too_large", message))


def footprint(result: Result, method: Method | None) -> Scope3Answer | CommunityAnswer:
    if method_of(result.calculation, method) == "community":
        return community_answer(result)
    return scope3_answer(result, periods_of=None)


def methane_answer(result: Result) -> MethaneAnswer:
    found = methane(result.evaluation)
    notes = [*methane_notes(result.evaluation, found), *result.notes]
    return {**context(result.evaluation, notes), **found}
