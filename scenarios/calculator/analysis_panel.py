"""The analyses' inputs as the form draws them, and their sections."""

from typing import Any

from factors.engine import methane
from factors.engine.vocabulary import CONDITION_LABELS, PATHWAY_INDEX, PATHWAYS, SUCCESSORS
from scenarios.calculator.forms import analysis_inputs
from scenarios.calculator.forms.draft import Draft
from scenarios.calculator.validation import Review
from scenarios.engine.limits import STARTING_CAPTURE
from scenarios.engine.planning.model import NEED_A_PLANT
from scenarios.engine.sensitivity import LANDFILL_SETTINGS
from scenarios.forms import UncertaintyForm
from scenarios.sections import answers
from scenarios.sections.topics import TOPICS, topic_sections
from warm.forms.fields import PlainField, percent_of
from warm.forms.widgets import number_input

_BLANK_CAPACITY = {"source_reduction": "Off", **dict.fromkeys(NEED_A_PLANT, "Today's")}


class DraftUncertaintyForm(UncertaintyForm):
    draws = PlainField(widget=number_input("10,000"))
    seed = PlainField(widget=number_input("1"))


def inputs(draft: Draft, review: Review) -> dict[str, Any]:
    """For `calculator/further/`, whose templates name the inputs that are always there."""
    names = review.table.compiled.material_names
    # A scenario from the API may price a material that it has no tons of.
    slugs = [*review.materials_in(draft.rows), *filter(None, map(analysis_inputs.material_of, draft.stated))]
    materials = {slug: names.get(slug, slug) for slug in slugs}
    uncertainty = DraftUncertaintyForm(initial=draft.stated, auto_id="%s")
    uncertainty.mark(focus="", invalid={message.field for message in review.errors})
    left_out = {draft.factor_set, *SUCCESSORS.keys() - {draft.stated.get("compare_with")}}
    other_sets = {each.slug: each.name for each in review.usable_sets if each.slug not in left_out}
    return {
        "pathways": list(reversed(PATHWAYS)),
        "blank_capacities": _BLANK_CAPACITY,
        "starting_capture": percent_of(STARTING_CAPTURE),
        "material_costs": [(name, _cost_inputs(draft, review, slug)) for slug, name in materials.items()],
        "capture_rates": {f"limits.capture_rates.{slug}": name for slug, name in materials.items()},
        "has_material_costs": any(path.startswith("costs.materials.") for path in draft.stated),
        "has_capture_rates": any(path.startswith("limits.capture_rates.") for path in draft.stated),
        "presets": methane.PRESETS,
        "unknown": {f"unknown_landfill.{name}": CONDITION_LABELS[name] for name in LANDFILL_SETTINGS},
        "uncertainty": uncertainty,
        "other_sets": other_sets,
        "other_set": other_sets.get(draft.stated.get("compare_with", "")),
    }


def _cost_inputs(draft: Draft, review: Review, slug: str) -> dict[str, str]:
    """Their paths, for the pathways that the material can take or has a cost for."""
    index = review.table.compiled.material_index.get(slug)
    found = {}
    for pathway in PATHWAYS:
        path = f"costs.materials.{slug}.{pathway}"
        if path in draft.stated or (
            index is not None and review.table.modelled[index, PATHWAY_INDEX[pathway]]
        ):
            found[pathway] = path
    return found


def outcome(review: Review, part: str, number: int | None = None) -> dict[str, Any]:
    """For `calculator/analysis.html`. A topic that goes alternative by alternative has only that `number`."""
    topic = TOPICS[part]
    result = review.result
    if result is None:
        return {"instead": "There is nothing to show until the marked entries are corrected."}
    if not result.evaluation.comparison.baseline.tons.any():
        return {"instead": "Type the baseline's tons first."}
    preface = ""
    if topic.each_alternative and number is not None:
        result = answers.only(result, number)
    elif topic.needs_alternative and (suggested := answers.with_first_programme(result)):
        result = suggested
        preface = "You have no alternative yet, so this tests the programme that would save the most."
    sections = topic_sections(result, part)
    # A tab opens with its finding and one picture.
    charted = [position for position, section in enumerate(sections) if section.chart]
    in_view = next(iter(charted), 0) + 1 if topic.leads else len(sections)
    left_out = [each["name"] for each in result.answer["alternatives"] if each["gaps"]]
    return {
        "preface": preface,
        "sections": sections[:in_view],
        "folded": sections[in_view:],
        "leads": topic.leads,
        "instead": topic.nothing_yet,
        "unbalanced": [] if topic.about_baseline else left_out,
    }
