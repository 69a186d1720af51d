"""The buttons that turn an analysis's suggestion into an ordinary alternative."""

from collections import defaultdict
from contextlib import suppress

from factors.engine.vocabulary import PATHWAYS
from scenarios.calculation import Result
from scenarios.calculator.forms.draft import (
    AlternativeDraft,
    Cells,
    Draft,
    MoveDraft,
    exact,
    move_drafts,
    next_key,
)
from scenarios.calculator.validation import Review
from scenarios.engine.planning.as_moves import plan_as_moves
from scenarios.engine.planning.optimise import PLAN_NAME, Plan, optimise
from scenarios.engine.programmes import PROGRAMMES, capture_of, moves_of
from scenarios.sections.answers import with_starting_limits
from scenarios.sections.moves import move_name
from warm.core.errors import InvalidInput
from warm.forms.fields import percent_of


def add(draft: Draft, review: Review, action: str) -> str:
    """Returns the name of the input that should have the focus.

    It adds nothing where the form no longer has such a suggestion; the analysis then says why.
    """
    alternative = AlternativeDraft(key=next_key(draft.alternatives), name="")
    if review.result:
        with suppress(InvalidInput):
            _fill(alternative, draft, review.result, action)
    if not alternative.name:
        return ""
    alternative.name = _unused(draft, alternative.name[:190])
    draft.alternatives.append(alternative)
    return f"{alternative.prefix}-name"


def _fill(alternative: AlternativeDraft, draft: Draft, result: Result, action: str) -> None:
    names = result.factor_set.compiled.material_names
    programmes = {each.key: each for each in PROGRAMMES}
    match action.split(":"):
        case ["try-move", slug, source, to] if slug in names and {source, to} <= set(PATHWAYS):
            percent = percent_of(capture_of(result.calculation))
            alternative.moves = [MoveDraft(key=1, percent=percent, source=source, to=to, materials=[slug])]
            alternative.name = move_name(names[slug], source, to)
        case ["try-programme", key] if key in programmes:
            alternative.moves = move_drafts(moves_of(result.evaluation, programmes[key]))
            alternative.name = programmes[key].action if alternative.moves else ""
        case ["try-plan"]:
            planned = optimise(with_starting_limits(result).evaluation)
            if result.evaluation.streams:
                alternative.moves = move_drafts(plan_as_moves(planned.evaluation))
            else:
                alternative.cells = _planned_cells(draft, planned.plan)
            alternative.name = PLAN_NAME


def _unused(draft: Draft, name: str) -> str:
    taken = {each.name for each in draft.alternatives}
    return next(n for n in (name, *(f"{name} {count + 2}" for count in range(len(taken)))) if n not in taken)


def _planned_cells(draft: Draft, plan: Plan) -> dict[int, Cells]:
    """A material that has several lines, one a period, shares its plan out by their tons."""
    lines: dict[str, dict[int, float]] = defaultdict(dict)
    for row in draft.rows:
        if tons := float(sum(map(exact, row.cells.values()))):
            lines[row.material][row.key] = tons
    cells: dict[int, Cells] = defaultdict(dict)
    for flow in plan["flows"]:
        mine = lines[flow["material"]]
        total = sum(mine.values())
        for key, tons in mine.items():
            cells[key][flow["pathway"]] = f"{flow['tons'] * tons / total:.14g}"
    return dict(cells)
