"""The figures of each analysis that a fault of EPA's workbook can alter, for `answers.fault_notes`."""

from collections.abc import Iterator

from factors.engine.vocabulary import PATHWAYS
from scenarios.engine.evaluate import Evaluation
from scenarios.engine.opportunities import opportunities
from scenarios.engine.programmes import rank_programmes
from scenarios.engine.sensitivity import AlternativeSensitivity, sensitivity


def of_sensitivity(evaluation: Evaluation) -> Iterator[tuple[str, float | None]]:
    for each in sensitivity(evaluation)["alternatives"]:
        yield from of_landfills(each)
        for swing in each["tornado"]:
            for case in swing["cases"]:
                setting = f"{swing['label'].lower()} “{case['label']}”"
                yield f"the change with “{each['name']}” under {setting}", case["change"]


def of_landfills(each: AlternativeSensitivity) -> Iterator[tuple[str, float | None]]:
    subject = f"change with “{each['name']}”"
    yield f"the lowest {subject} at any landfill", each["landfill"]["low"]["change"]
    yield f"the highest {subject} at any landfill", each["landfill"]["high"]["change"]
    for case in each["landfill"]["flips"]:
        yield f"the {subject} under {case['label']}", case["change"]


def of_tornado(each: AlternativeSensitivity) -> Iterator[tuple[str, float | None]]:
    """To the three digits that its chart shows."""
    for swing in each["tornado"]:
        if swing["low"] != swing["high"]:
            yield f"the low end for “{swing['label']}”", float(f"{swing['low']:.3g}")
            yield f"the high end for “{swing['label']}”", float(f"{swing['high']:.3g}")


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
