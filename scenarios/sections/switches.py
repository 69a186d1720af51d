"""What the switches that go beyond WARM do to a result."""

from collections.abc import Iterator

from factors.engine.options import DEFAULT_OPTIONS, SWITCHES
from factors.engine.table import factor_table
from factors.engine.units import from_mtco2e
from factors.engine.vocabulary import GHG
from scenarios.calculation import Result
from scenarios.engine.compare import Outcome, score
from scenarios.sections.words import Words
from warm.core.numbers import rounded
from warm.documents.model import Section
from warm.documents.tables import Column, Table


def _finding(words: Words, rows: list[tuple[str, float, float, float]]) -> str:
    """Of the change that the switches alter most, or of the baseline if it stands alone."""
    name, before, after, difference = max(rows[1:] or rows, key=lambda row: abs(row[-1]))
    subject = f"the change with “{name.removeprefix('Change with ')}”" if rows[1:] else "the baseline's total"
    if not difference:
        return f"The switches leave {subject} at {words.ghg(before)}."
    return f"The switches take {subject} from {rounded(before)} to {words.ghg(after)}."


def effect(result: Result) -> Iterator[Section]:
    words, calculation = Words(result), result.calculation
    if calculation.options.is_standard():
        return
    options = calculation.options.model_copy(
        update={name: getattr(DEFAULT_OPTIONS, name) for name in SWITCHES}
    )
    standard = factor_table(result.factor_set.compiled, options)

    def row(name: str, outcome: Outcome) -> tuple[str, float, float, float]:
        before, after = (
            from_mtco2e(float(each.totals[GHG]), calculation.ghg_unit)
            for each in (score(standard, outcome.tons), outcome)
        )
        return name, before, after, after - before

    rows = [row("The baseline's total", result.evaluation.comparison.baseline)]
    rows += [row(f"Change with {each.name}", each.change) for each in result.evaluation.balanced()]
    sentences = [_finding(words, rows)]
    sentences += [note.message for note in result.notes if note.code == "not_standard"]
    sentences += [f"{words.factors(n.factors, 20)}: {n.message}" for n in result.notes if n.code == "unsplit"]
    figures = [
        Column("Switches off", "number"),
        Column("Switches on", "number"),
        Column("Difference", "change"),
    ]
    yield Section(
        "switches",
        "What the switches change",
        sentences,
        None,
        Table([Column(words.ghg_unit), *figures], rows),
    )
