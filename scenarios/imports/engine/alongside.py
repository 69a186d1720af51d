"""Tables that stand side by side on one sheet, whose rows have nothing to do with each other."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from scenarios.imports.engine import limits
from scenarios.imports.engine.amounts import is_number
from scenarios.imports.engine.headings import read_heading
from scenarios.imports.engine.names import Lexicon
from scenarios.imports.engine.sheets import Sheet, fold, shown

_ROWS_SAMPLED = 30


def side_by_side(sheet: Sheet, lexicon: Lexicon, header: int) -> Iterator[tuple[int, Sheet]]:
    """Each table's first column, and the sheet with the other tables' columns emptied."""
    starts = _starts(sheet, lexicon, header) if 0 <= header < len(sheet.codes) else [0]
    if len(starts) == 1:
        yield 0, sheet
        return
    if len(starts) * sheet.codes.size > 2 * limits.MOST_CELLS:
        raise limits.too_large(
            f"{2 * limits.MOST_CELLS // len(starts):,} cells in {len(starts)} tables side by side"
        )
    # A lone text at the left, above the headings, is the title of them all.
    titles = np.flatnonzero(~sheet.codes[:header, starts[1] :].any(axis=1))
    for start, end in pairwise([*starts, sheet.codes.shape[1]]):
        codes = np.zeros_like(sheet.codes)
        codes[:, start:end] = sheet.codes[:, start:end]
        codes[titles] = sheet.codes[titles]
        yield start, replace(sheet, codes=codes)


def _starts(sheet: Sheet, lexicon: Lexicon, header: int) -> list[int]:
    """A table starts where names follow numbers: under an earlier heading again, or after an empty column."""
    headings = [shown(text) for text in sheet.row(header)]
    rows = sheet.filled_rows[sheet.filled_rows > header][:_ROWS_SAMPLED]
    named: set[str] = set()
    starts, counted, gap = [0], False, False
    for column, text in enumerate(headings):
        cells = [cell for cell in sheet.texts[sheet.codes[rows, column]].tolist() if cell]
        if 2 * sum(map(is_number, cells)) > len(cells):
            heading = read_heading(lexicon, text)
            # A ticket number or a year does not complete a table.
            counted = counted or (
                bool(named) and (heading.weight or not (heading.role or heading.not_weight))
            )
        elif cells and (heading := read_heading(lexicon, text)).role not in ("remark", "unit"):
            again = fold(text) in named and heading.role in ("material", "period", "place")
            if counted and (again or (gap and heading.telling)) and not heading.weight:
                starts.append(column)
                counted = False
            named.add(fold(text))
        gap = not cells and not text
    return starts if counted or len(starts) == 1 else starts[:-1]
