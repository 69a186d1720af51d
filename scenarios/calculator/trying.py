"""The buttons that turn an analysis's suggestion into an ordinary alternative."""

from collections import defaultdict
from contextlib import suppress

from factors.engine.errors import InvalidInput
from factors.engine.vocabulary import PATHWAYS
from scenarios.analysis.answers import best_plan
from scenarios.analysis.moves import move_name
from scenarios.calculation import Result
from scenarios.calculator.draft import AlternativeDraft, Cells, Draft, MoveDraft, exact, next_key
from scenarios.calculator.review import Review


def add(draft: Draft, review: Review, action: str) -> str:
    """Returns the name of the input that should have the focus.

    It adds nothing where the form no longer has such a suggestion; the analysis then says why.
    """
    alternative, compiled = AlternativeDraft(key=next_key(draft.alternatives), name=""), review.table.compiled
    match action.split(":"):
        case ["try-move", slug, source, to] if slug in compiled.material_index and {source, to} <= set(
            PATHWAYS
        ):
            name = move_name(compiled.material_names[slug], source, to)
            alternative.name = _unused(draft, name[:190])
            alternative.moves = [MoveDraft(key=1, percent="100", source=source, to=to, materials=[slug])]
        case ["try-plan"] if review.result:
            with suppress(InvalidInput):
                alternative.cells = _planned_cells(draft, review.result)
                alternative.name = _unused(draft, "Best plan")
    if not alternative.name:
        return ""
    draft.alternatives.append(alternative)
    return f"{alternative.prefix}-name"


def _unused(draft: Draft, name: str) -> str:
    taken = {each.name for each in draft.alternatives}
    return next(n for n in (name, *(f"{name} {count + 2}" for count in range(len(taken)))) if n not in taken)


def _planned_cells(draft: Draft, result: Result) -> dict[int, Cells]:
    """A material that has several lines, one a period, shares its plan out by their tons."""
    lines: dict[str, dict[int, float]] = defaultdict(dict)
    for row in draft.rows:
        if tons := float(sum(map(exact, row.cells.values()))):
            lines[row.material][row.key] = tons
    cells: dict[int, Cells] = defaultdict(dict)
    for flow in best_plan(result)["flows"]:
        mine = lines[flow["material"]]
        total = sum(mine.values())
        for key, tons in mine.items():
            cells[key][flow["pathway"]] = f"{flow['tons'] * tons / total:.14g}"
    return dict(cells)
