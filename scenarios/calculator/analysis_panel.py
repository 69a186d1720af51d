"""The card under the alternatives: the analyses' inputs as the form draws them, and their sections."""

from dataclasses import dataclass
from typing import Any

from factors.engine import methane
from factors.engine.vocabulary import CONDITION_LABELS, PATHWAY_INDEX, PATHWAYS, SUCCESSORS
from scenarios import repin
from scenarios.calculator.forms import analysis_inputs
from scenarios.calculator.forms.draft import Draft
from scenarios.calculator.validation import Review
from scenarios.engine.limits import STARTING_CAPTURE
from scenarios.engine.planning.model import NEED_A_PLANT
from scenarios.engine.sampling import SAMPLED_COMPONENTS
from scenarios.engine.sensitivity import LANDFILL_SETTINGS
from scenarios.models import Scenario
from scenarios.sections.topics import TOPICS, topic_sections
from warm.forms.fields import percent_of

# The ranges that most people have a view on. The other components are a click away.
_COMMON_COMPONENTS = ("methane", "landfill_carbon", "avoided_electricity")
_BLANK_CAPACITY = {"source_reduction": "Off", **dict.fromkeys(NEED_A_PLANT, "Today's")}


@dataclass(frozen=True)
class Box:
    name: str
    label: str
    text: str
    pathway: str = ""


def inputs(draft: Draft, review: Review, scenario: Scenario | None) -> dict[str, Any]:
    compiled, modelled = review.table.compiled, review.table.modelled
    pathways = list(reversed(PATHWAYS))

    def box(name: str, label: str, pathway: str = "") -> Box:
        return Box(name, label, draft.stated.get(name, ""), pathway)

    # A scenario from the API may price a material that it has no tons of.
    slugs = [*review.materials_in(draft.rows), *filter(None, map(analysis_inputs.material_of, draft.stated))]
    material_costs, capture_rates = [], []
    for slug in dict.fromkeys(slugs):
        index = compiled.material_index.get(slug)
        name = compiled.material_names.get(slug, slug)
        boxes = [box(f"costs.materials.{slug}.{p}", PATHWAYS[p], p) for p in pathways]
        offered = [
            b for b in boxes if b.text or (index is not None and modelled[index, PATHWAY_INDEX[b.pathway]])
        ]
        material_costs.append((name, [each if each in offered else None for each in boxes]))
        capture_rates.append(box(f"limits.capture_rates.{slug}", name))
    ranges = {
        name: box(f"uncertainty.components.{name}", label) for name, label in SAMPLED_COMPONENTS.items()
    }
    left_out = {draft.factor_set, *SUCCESSORS.keys() - {draft.stated.get("compare_with")}}
    other_sets = {each.slug: each.name for each in review.usable_sets if each.slug not in left_out}
    return {
        "pathways": pathways,
        "costs": [box(f"costs.pathways.{p}", PATHWAYS[p], p) for p in pathways],
        "capacities": [
            (box(f"limits.pathway_tons.{p}", PATHWAYS[p], p), _BLANK_CAPACITY.get(p, "No limit"))
            for p in pathways
        ],
        "capture": box("limits.capture", "Capture rate, %"),
        "starting_capture": percent_of(STARTING_CAPTURE),
        "keep_diversion": box("limits.keep_diversion", "Today's diversion"),
        "disposal": box("limits.disposal", "What is not diverted"),
        "material_costs": material_costs,
        "capture_rates": capture_rates,
        "has_material_costs": any(name.startswith("costs.materials.") for name in draft.stated),
        "has_capture_rates": any(each.text for each in capture_rates),
        "budget": box("limits.budget", "Budget for the whole plan, $"),
        "saving": box(
            "limits.ghg_saving", f"Avoid at least, {'MTCE' if draft.ghg_unit == 'mtce' else 'MTCO₂e'}"
        ),
        "diversion": box("limits.diversion_rate", "Divert at least, %"),
        "presets": methane.PRESETS,
        "unknown": [box(f"unknown_landfill.{name}", CONDITION_LABELS[name]) for name in LANDFILL_SETTINGS],
        "ranges": [box("uncertainty.tons", "Each material's tons"), *map(ranges.pop, _COMMON_COMPONENTS)],
        "other_ranges": list(ranges.values()),
        "has_other_ranges": any(each.text for each in ranges.values())
        or {"draws", "seed"} & set(draft.stated),
        "draws": box("draws", "Draws"),
        "seed": box("seed", "Seed"),
        "other_sets": other_sets,
        "other_set": other_sets.get(draft.stated.get("compare_with", "")),
        "set_moves": repin.records(scenario) if scenario else [],
    }


def outcome(review: Review, part: str) -> dict[str, Any]:
    """For `calculator/analysis.html`."""
    if part not in TOPICS:
        return {}
    if review.result is None:
        return {"part": part, "instead": "There is nothing to show until the marked entries are corrected."}
    if not review.result.evaluation.comparison.baseline.tons.any():
        return {"part": part, "instead": "Type the baseline's tons first."}
    left_out = [each["name"] for each in review.result.answer["alternatives"] if each["gaps"]]
    return {
        "part": part,
        "sections": topic_sections(review.result, part),
        "instead": TOPICS[part].nothing_yet,
        "unbalanced": [] if TOPICS[part].about_baseline else left_out,
    }
