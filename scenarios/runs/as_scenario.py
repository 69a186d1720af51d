"""One place of a run as a scenario, which the calculator works out to the same figures."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from factors.engine.compositions import MIXED_MSW
from factors.engine.table import FactorTable
from factors.engine.vocabulary import DISPOSAL
from scenarios.engine.moves import SOURCE_INDEX
from scenarios.runs import results
from scenarios.runs.engine.ledger import Ledger, Place
from scenarios.runs.engine.plan import RunPlan
from scenarios.runs.engine.policies import moves_of
from scenarios.runs.engine.request import Policy
from scenarios.runs.inputs import inputs_of
from scenarios.runs.models import Run
from scenarios.runs.shipped import LANDFILLS
from scenarios.services import ScenarioDocument
from warm.core.errors import InvalidInput, Problem
from warm.core.numbers import rounded_amount
from warm.core.validation import validate

MOST_ALTERNATIVES = 10


def scenario_of(run: Run, key: str, first: int | None = None) -> ScenarioDocument:
    """The policy at position `first` leads the alternatives. Raises `InvalidInput`."""
    results.summary_of(run, "county")
    inputs = inputs_of(run.pk)
    plan = inputs.plan
    ledger = inputs.ledger_of("county", results.area_number(inputs, "county", key))
    [place] = ledger.places
    baseline = _flows(plan, ledger)
    if not baseline:
        message = f"None of the tons of “{place.name}” is modelled, so there is nothing to calculate."
        raise InvalidInput(Problem("", "no_tons", message))

    numbers = sorted(range(len(plan.policies)), key=lambda number: number != first)
    policies = [plan.policies[number] for number in numbers]
    possible = [policy for policy in policies if not _moves_unmodelled(policy)]
    alternatives = [_alternative(plan, ledger, policy) for policy in possible[:MOST_ALTERNATIVES]]

    sentences = [f"From the run “{run.name}”."]
    if inputs.facilities:
        sentences.append(inputs.facilities.main_limit)
    if inputs.estimated:
        sentences.append("Its tons are the county's share of the nation's by population, not measurements.")
    if left_out := float(ledger.by_stream() @ plan.kinds[:, 1]):
        sentences.append(f"{rounded_amount(left_out)} short tons are not modelled, and are left out.")
    if len(possible) < len(policies):
        sentences.append(
            "Policies that move tons that are not modelled are left out: only a run can do that."
        )
    if len(possible) > MOST_ALTERNATIVES:
        sentences.append(f"It has {MOST_ALTERNATIVES} of the run's {len(policies):,} policies.")
    document = {
        "name": f"{place.name[:190]}, {place.state}",
        "description": " ".join(sentences),
        "factor_set": plan.request.factor_set,
        "ghg_unit": plan.request.ghg_unit,
        "options": plan.options_at(place).model_dump(mode="json"),
        "baseline": baseline,
        "alternatives": alternatives,
        "place": _whereabouts(run, place),
    }
    return validate(ScenarioDocument, document)


def _flows(plan: RunPlan, ledger: Ledger) -> list[dict[str, Any]]:
    mix = plan.mix_at(ledger.places[0])
    modelled = ledger.by_stream() * (1 - plan.kinds[:, 1])
    sums: dict[tuple[str, str, str], float] = defaultdict(float)
    for stream, tons in zip(ledger.streams, modelled.tolist(), strict=True):
        if mix and stream.material == MIXED_MSW and stream.pathway in DISPOSAL:
            sums["composition", mix.slug, stream.pathway] += tons
        else:
            sums["material", stream.material, stream.pathway] += tons
    return [
        {kind: slug, "pathway": pathway, "tons": tons} for (kind, slug, pathway), tons in sums.items() if tons
    ]


def _moves_unmodelled(policy: Policy) -> bool:
    return any(move.source == "unmodelled" for move in policy.moves or ())


def _alternative(plan: RunPlan, ledger: Ledger, policy: Policy) -> dict[str, Any]:
    table = plan.table_at(ledger.places[0])
    if policy.moves is not None:
        moves = [move.model_dump(mode="json", exclude_none=True) for move in policy.moves]
    else:
        moves = list(_ready_moves(plan, table, ledger, policy))
    return {"name": str(policy.name), "moves": moves}


def _ready_moves(
    plan: RunPlan, table: FactorTable, ledger: Ledger, policy: Policy
) -> Iterator[dict[str, Any]]:
    """A programme's or a preset's, for only the materials that the place has."""
    slugs = [plan.compiled.materials[m].slug for m in plan.materials]
    [tons] = plan.tons(ledger)
    for move in moves_of(table, policy):
        present = [
            slug for slug, amount in zip(slugs, tons[:, SOURCE_INDEX[move.source]], strict=True) if amount
        ]
        taken = [slug for slug in present if move.materials is None or slug in move.materials]
        if taken:
            yield move.model_dump(mode="json", exclude_none=True) | (
                {"materials": taken} if move.materials else {}
            )


def _whereabouts(run: Run, place: Place) -> dict[str, Any] | None:
    if run.inventory.slug == LANDFILLS:
        return {"landfill": int(place.source_id)}
    return {"county": place.code} if place.code else None
