"""The analyses of a result. An entry of `TOPICS` appears in the calculator, the API and every report."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from scenarios.calculation import Result
from scenarios.sections import moves, pictures, plans, progress, ranges, robustness, sets, switches
from scenarios.sections.footprint import community, difference, methane, scope3
from scenarios.sections.words import MOST_DETAILED
from warm.core.errors import InvalidInput
from warm.documents.model import Section

Maker = Callable[[Result], Iterator[Section]]


@dataclass(frozen=True)
class Topic:
    title: str
    hint: str
    makers: tuple[Maker, ...]
    tab: str = "result"
    """The tab of the workspace that has it, if any."""
    leads: bool = False
    """Whether the tab opens with it. The others are folded."""
    nothing_yet: str = ""
    """What the calculator says when the makers give no section."""
    inputs: str = ""
    """The template of its fields in the calculator."""
    about_baseline: bool = False
    """Whether it leaves the alternatives aside."""
    each_alternative: bool = False
    """Whether it has sections for each alternative, and so for the best few only."""
    needs_alternative: bool = False
    """Whether the workspace tries it on the first programme, as long as there is no alternative."""
    in_report: Callable[[Result], bool] = lambda result: True


TOPICS: dict[str, Topic] = {
    "programmes": Topic(
        "What to do next",
        "programmes, ranked",
        (moves.next_programmes,),
        tab="improve",
        leads=True,
        inputs="calculator/further/programmes.html",
        about_baseline=True,
    ),
    "today": Topic("What today's programmes save", "", (moves.today,), tab="", about_baseline=True),
    "moves": Topic(
        "Material by material",
        "the single moves that save the most",
        (moves.where_to_act,),
        tab="improve",
        nothing_yet="Nothing can be diverted from these tons as they are entered.",
        about_baseline=True,
    ),
    "plan": Topic(
        "The best plan",
        "within your capacities, costs and targets",
        (plans.best_plan, plans.costs),
        tab="improve",
        inputs="calculator/further/plan.html",
        in_report=plans.is_asked_for,
    ),
    "switches": Topic(
        "Disputed assumptions",
        "methane, carbon storage, electricity",
        (switches.effect,),
        tab="test",
        nothing_yet="Every switch is at its default, so the result is standard WARM's.",
        inputs="calculator/further/switches.html",
    ),
    "robustness": Topic(
        "Does the answer hold?",
        "other landfills, options and distances",
        (robustness.verdicts, robustness.hauls),
        tab="test",
        leads=True,
        needs_alternative=True,
        nothing_yet="Add an alternative whose tons balance, to see whether its saving holds.",
        inputs="calculator/further/robustness.html",
        each_alternative=True,
    ),
    "ranges": Topic(
        "How sure is it?",
        "with your own ranges of error",
        (ranges.chances,),
        tab="test",
        nothing_yet="State a range to see the result's interval, and the chance that each plan is best.",
        inputs="calculator/further/ranges.html",
    ),
    "sets": Topic(
        "Another factor set",
        "what changed between versions",
        (sets.differences,),
        tab="test",
        nothing_yet="Choose a set to see what it would change, and which factors cause that.",
        inputs="calculator/further/sets.html",
        each_alternative=True,
    ),
    "pictures": Topic(
        "Pictures and progress",
        "where the tons go, and how they change over time",
        (pictures.flow_diagrams, pictures.waterfalls, progress.over_time),
        each_alternative=True,
    ),
    "scope3": Topic("For your emissions report", "", (scope3.sections,), tab="footprint", leads=True),
    "difference": Topic(
        difference.TITLE, "", (difference.exhibit,), tab="footprint", leads=True, about_baseline=True
    ),
    "community": Topic(
        "A community's inventory",
        "for a city or county, by the GPC",
        (community.sections,),
        tab="footprint",
        nothing_yet="Type the share of methane that your landfill recovers, to see the inventory by gas.",
        inputs="calculator/further/community.html",
    ),
    "methane": Topic(
        methane.TITLE,
        "when the landfill's methane is emitted, and avoided",
        (methane.sections,),
        tab="footprint",
        inputs="calculator/further/methane.html",
        in_report=methane.has_landfill_data,
    ),
    "landfill": Topic(
        "Your own landfill",
        "its gas collection, in every result",
        (methane.own_landfill,),
        tab="footprint",
        nothing_yet="Results use WARM's landfill until you give a collection rate or a schedule.",
        inputs="calculator/further/landfill.html",
        about_baseline=True,
    ),
}


def analysis_sections(result: Result) -> list[Section]:
    """In reading order. Those that need the user's costs, limits or ranges appear once they are given."""
    topics = [topic for topic in TOPICS.values() if topic.in_report(result)]
    return [section for topic in topics for section in _sections(result, topic)]


def topic_sections(result: Result, part: str) -> list[Section]:
    """Those of one of the `TOPICS`."""
    topic = TOPICS[part]
    left_out = _left_out(result) if topic.each_alternative else ()
    return [*left_out, *_sections(result, topic)]


def _sections(result: Result, topic: Topic) -> Iterator[Section]:
    if not result.evaluation.comparison.baseline.tons.any():
        return
    for make in topic.makers:
        try:
            yield from make(result)
        except InvalidInput as refusal:
            reasons = list(dict.fromkeys(problem.message for problem in refusal.problems))
            yield Section(f"no-{make.__name__}", "This cannot be worked out", reasons)


def _left_out(result: Result) -> Iterator[Section]:
    count = len(result.evaluation.balanced())
    if count > MOST_DETAILED:
        sentence = f"Of the {count} alternatives, the {MOST_DETAILED} that emit least are shown one by one."
        yield Section("left-out", "Alternatives in detail", [sentence, "The API analyses them all."])
