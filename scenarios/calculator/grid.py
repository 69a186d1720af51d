"""A draft's tons arranged as the rows and cells that the form draws."""

from collections.abc import Mapping
from dataclasses import dataclass

from factors.engine.table import why_missing
from factors.engine.vocabulary import PATHWAY_INDEX, PATHWAYS
from scenarios.calculator.draft import BASELINE, Cells, Draft, Row, cell_name
from scenarios.calculator.review import Review


@dataclass(frozen=True)
class Cell:
    name: str
    pathway: str
    text: str
    closed_because: str


@dataclass(frozen=True)
class Line:
    row: Row
    name: str
    place: str
    cells: list[Cell]


@dataclass(frozen=True)
class Grid:
    pathways: list[str]
    lines: list[Line]


def grids(draft: Draft, review: Review) -> dict[str, Grid]:
    """By prefix: the baseline's, and that of each alternative in tons."""
    compiled, reasons = review.table.compiled, {}
    for slug in {row.material for row in draft.rows}:
        if (index := compiled.material_index.get(slug)) is not None:
            for pathway, column in PATHWAY_INDEX.items():
                if not review.table.modelled[index, column]:
                    reasons[slug, pathway] = why_missing(review.table, index, column)

    def grid(prefix: str, cells: Mapping[int, Cells]) -> Grid:
        # Disposal first: it is where most baselines start.
        pathways = [p for p in reversed(PATHWAYS) if prefix != BASELINE or p != "source_reduction"]
        lines = []
        for row in draft.rows:
            typed = cells.get(row.key, {})
            boxes = [
                Cell(cell_name(prefix, row, p), p, typed.get(p, ""), reasons.get((row.material, p), ""))
                for p in pathways
            ]
            name = compiled.material_names.get(row.material, row.material)
            lines.append(Line(row, name, f"{prefix}-{row.key}", boxes))
        return Grid(pathways, lines)

    return {
        BASELINE: grid(BASELINE, {row.key: row.cells for row in draft.rows}),
        **{each.prefix: grid(each.prefix, each.cells) for each in draft.alternatives if each.moves is None},
    }
