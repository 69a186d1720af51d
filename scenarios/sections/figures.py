"""The figures of each analysis that a fault of EPA's workbook can alter, for `answers.fault_notes`."""

from collections.abc import Iterator

from factors.engine.vocabulary import PATHWAYS
from scenarios.engine.evaluate import Evaluation
from scenarios.engine.opportunities import opportunities
from scenarios.engine.programmes import rank_programmes
from scenarios.engine.sensitivity import sensitivity


def of_sensitivity(evaluation: Evaluation, number: int | None = None) -> Iterator[tuple[str, float | None]]:
    """Of one alternative, or of them all."""
    for each in sensitivity(evaluation)["alternatives"]:
        if number in (None, each["number"]):
            subject = f"change with “{each['name']}”"
            yield f"the lowest {subject} at any landfill", each["landfill"]["low"]["change"]
            yield f"the highest {subject} at any landfill", each["landfill"]["high"]["change"]
            cases = [(f"{s['label'].lower()} “{c['label']}”", c) for s in each["tornado"] for c in s["cases"]]
            cases += [(case["label"], case) for case in each["landfill"]["flips"]]
            yield from ((f"the {subject} under {label}", case["change"]) for label, case in cases)


def of_programmes(evaluation: Evaluation) -> Iterator[tuple[str, float | None]]:
    for each in rank_programmes(evaluation).figures["programmes"]:
        yield f"the change with {each['name'].lower()}", each["change"]


def of_moves(evaluation: Evaluation) -> Iterator[tuple[str, float | None]]:
    names = evaluation.table.compiled.material_names
    for move in opportunities(evaluation)["moves"]:
        route = f"{PATHWAYS[move['from']].lower()} to {PATHWAYS[move['to']].lower()}"
        yield (
            f"the saving for each ton of {names[move['material']]} moved from {route}",
            move["saving_per_ton"],
        )
