"""A table of percents: what they divide, and whether they make a whole."""

import re

from factors.engine.terms import Bools, Floats
from scenarios.imports.engine.answers import Check, Dialogue
from scenarios.imports.engine.detect.cells import Cells
from warm.core import periods
from warm.core.numbers import quantity


def total_tons(chosen: list[Cells], dialogue: Dialogue) -> float | None:
    """As answered, or as the one weight in the titles."""
    titles = " ".join(title for cells in chosen for title in cells.table.titles)
    stated = re.findall(r"(?i)(?<![\d.,])(\d{1,3}(?:,\d{3})+|\d+)(\.\d+)? (?:short )?tons\b", titles)
    if dialogue.answers.total_tons or len(stated) != 1 or periods.is_year(stated[0][0]):
        dialogue.tell("The figures are percents, and not weights.")
        return dialogue.answers.total_tons
    total = float("".join(stated[0]).replace(",", ""))
    dialogue.tell(f"The figures are percents, taken to be of the {quantity(total)} tons in the title.")
    return total


def shared_out(shares: Floats, selected: Bools, total: float, dialogue: Dialogue) -> Floats:
    percents = shares * (100 if shares[selected].sum() < 1.5 else 1)
    whole = float(percents[selected].sum())
    check = Check(message=f"The percents add up to {quantity(whole, 4)}.", agrees=abs(whole - 100) <= 1.5)
    dialogue.checks.append(check)
    if not check.agrees:
        message = f"{check.message} Leave out any subtotal, or choose one period or place."
        dialogue.ask("sums", message, {"count": "Use them as they are"}, subject="100%")
    return percents * total / 100
