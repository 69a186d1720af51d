"""The inventories and the methane in a few lines, for the brief."""

from scenarios.calculation import Result
from scenarios.engine.footprint.methane import methane
from scenarios.engine.footprint.sides import uncovered_text
from scenarios.sections.footprint import answers, community, scope3
from scenarios.sections.footprint.methane import finding as methane_finding
from scenarios.sections.footprint.methane import has_landfill_data
from warm.core.errors import InvalidInput
from warm.documents.model import Section


def in_short(result: Result) -> Section:
    try:
        sentences = _sentences(result)
    except InvalidInput as refusal:
        sentences = ["This cannot be worked out.", refusal.problems[0].message]
    return Section("footprint", "For an emissions inventory", sentences)


def _sentences(result: Result) -> list[str]:
    found = answers.scope3_answer(result)
    sentences = [
        scope3.finding(result, found),
        f"That is on the {found['edition']} factors of EPA's Hub. The savings above are never taken off it.",
    ]
    if left_out := found["baseline"]["not_covered"]:
        sentences.append(f"Not covered: {uncovered_text(result.evaluation, left_out, most=2)}.")
    if result.calculation.community:
        inventory = answers.community_answer(result)
        sentences += community.finding(inventory)
        if left_out := inventory["baseline"]["not_covered"]:
            sentences.append(f"That leaves out {uncovered_text(result.evaluation, left_out, most=1)}.")
    if has_landfill_data(result):
        by_age = methane(result.evaluation)
        if by_age["baseline"]["lifetime_tonnes"]["emitted"] and not by_age["not_covered"]:
            sentences.append(methane_finding(by_age))
    return sentences
