"""What a result rests on, and what could be done instead, as exhibits for pages and reports."""

from collections.abc import Callable, Iterator

from scenarios.calculation import Result
from scenarios.sections import moves, pictures, plans, progress, ranges, robustness, sets, switches
from scenarios.sections.exhibit import Exhibit
from scenarios.sections.words import MOST_DETAILED
from warm.core.errors import InvalidInput

Maker = Callable[[Result], Iterator[Exhibit]]

PARTS: dict[str, tuple[Maker, ...]] = {
    "programmes": (moves.next_programmes, moves.today),
    "moves": (moves.where_to_act,),
    "plan": (plans.best_plan, plans.costs),
    "switches": (switches.effect,),
    "robustness": (robustness.verdicts, robustness.hauls),
    "ranges": (ranges.chances,),
    "sets": (sets.differences,),
    "pictures": (pictures.flow_diagrams, pictures.waterfalls, progress.over_time),
}


def exhibits(result: Result) -> list[Exhibit]:
    """In reading order. Those that need the user's costs, limits or ranges appear once they are given."""
    given = result.calculation
    skipped = (
        set() if given.limits or given.costs or given.minimize or result.evaluation.streams else {"plan"}
    )
    return [exhibit for part in PARTS if part not in skipped for exhibit in _made(result, part)]


def part_exhibits(result: Result, part: str) -> list[Exhibit]:
    """Those of one of the `PARTS`."""
    left_out = _left_out(result) if part in ("robustness", "sets", "pictures") else ()
    return [*left_out, *_made(result, part)]


def _made(result: Result, part: str) -> Iterator[Exhibit]:
    for make in PARTS[part] if result.evaluation.comparison.baseline.tons.any() else ():
        try:
            yield from make(result)
        except InvalidInput as refusal:
            reasons = list(dict.fromkeys(problem.message for problem in refusal.problems))
            yield Exhibit(f"no-{make.__name__}", "This cannot be worked out", reasons)


def _left_out(result: Result) -> Iterator[Exhibit]:
    if (count := len(result.evaluation.balanced())) > MOST_DETAILED:
        sentence = f"Of the {count} alternatives, the {MOST_DETAILED} that emit least are shown one by one."
        yield Exhibit("left-out", "Alternatives in detail", [sentence, "The API analyses them all."])
