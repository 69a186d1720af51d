"""The one way from a request to its result, for pages, the API and the command."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from factors import catalogue
from factors.engine.validation import validate
from factors.engine.vocabulary import INDICATORS
from factors.models import Equivalent, FactorSet
from scenarios.engine.answer import Answer, answer
from scenarios.engine.equivalents import Yardstick
from scenarios.engine.evaluate import Evaluation, evaluate
from scenarios.engine.notes import LIFE_CYCLE, Note, factor_notes, variation_notes
from scenarios.engine.request import Calculation
from warm.accounts.models import Organisation


@dataclass(frozen=True, eq=False)
class Result:
    evaluation: Evaluation
    factor_set: catalogue.LoadedSet
    usable_sets: list[catalogue.SetSummary]

    @property
    def calculation(self) -> Calculation:
        return self.evaluation.calculation

    @cached_property
    def answer(self) -> Answer:
        return answer(self.evaluation, self.notes, yardsticks(self.factor_set.record))

    @cached_property
    def notes(self) -> list[Note]:
        comparison, alternatives = self.evaluation.comparison, self.calculation.alternatives
        idle = [
            Note("idle_move", f"Move {move + 1} of “{alternatives[number].name}” finds no tons to move.")
            for number, move in self.evaluation.idle_moves
        ]
        return [
            *idle,
            *factor_notes(comparison.table, comparison.used, self.factor_set.caveats),
            *self._missing_indicators(),
            Note("life_cycle", LIFE_CYCLE),
        ]

    def notes_on_varying(self, options: Collection[str]) -> list[Note]:
        """What an analysis that tries other values of these options must say, about the tons that move."""
        table = self.evaluation.table
        moved = np.zeros_like(table.modelled)
        for each in self.evaluation.balanced():
            moved |= each.change.tons != 0
        return variation_notes(table, moved, self.factor_set.caveats, options)

    def _missing_indicators(self) -> list[Note]:
        complete = self.evaluation.comparison.complete.tolist()
        missing = [name for name, ok in zip(INDICATORS, complete, strict=True) if not ok]
        if not missing:
            return []
        record = self.factor_set.record
        names = ", ".join(INDICATORS[name].lower() for name in missing)
        scope = " for some of these tons" if set(missing) & set(record.indicators) else ""
        others = [s for s in self.usable_sets if s.slug != record.slug and set(missing) <= set(s.indicators)]
        offer = f" For those, choose {' or '.join(f'{s.name} ({s.slug})' for s in others)}." if others else ""
        return [Note("missing_indicators", f"{record.name} has no factors{scope} for: {names}.{offer}")]


def calculate(request: object, organisation: Organisation | None = None, *, draft: bool = False) -> Result:
    """`request` is a `Calculation` or its JSON. Raises `InvalidInput`; a draft may be out of balance."""
    calculation = validate(Calculation, request)
    usable = catalogue.usable_sets(organisation)
    factor_set = catalogue.pick(calculation.factor_set, usable)
    return Result(evaluate(factor_set.compiled, calculation, draft=draft), factor_set, usable)


def yardsticks(factor_set: FactorSet) -> list[Yardstick]:
    """A set's own edition, and any other for an indicator that its edition lacks."""
    rows = list(Equivalent.objects.values_list("edition", *Yardstick._fields))
    editions = {row[1]: row[0] for row in reversed(rows)}
    editions |= {row[1]: row[0] for row in rows if row[0] == factor_set.equivalents_edition}
    return [Yardstick(*row[1:]) for row in rows if editions[row[1]] == row[0]]
