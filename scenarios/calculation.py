"""The one way from a request to its result, for pages, the API and the command."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np

from factors import catalogue, places
from factors.compositions import services as compositions
from factors.engine.vocabulary import CONDITIONS, INDICATORS, SUCCESSORS
from factors.models import Equivalent, FactorSet
from scenarios.engine.corrections import Correction, correction
from scenarios.engine.equivalents import Yardstick
from scenarios.engine.evaluate import Evaluation, evaluate
from scenarios.engine.move_notes import move_notes
from scenarios.engine.notes import LIFE_CYCLE, Note, factor_notes, variation_notes
from scenarios.engine.request import Calculation
from scenarios.engine.response import Answer, answer, corrected
from scenarios.engine.stream_totals import stream_notes
from warm.accounts.models import Organisation
from warm.core.validation import validate
from warm.queries import Prepared


@dataclass(frozen=True, eq=False)
class Result:
    evaluation: Evaluation
    factor_set: catalogue.LoadedSet
    usable_sets: list[catalogue.SetSummary]
    suggests_sets: bool = True
    """Whether notes name other sets that would do better."""

    @property
    def calculation(self) -> Calculation:
        return self.evaluation.calculation

    @cached_property
    def answer(self) -> Answer:
        found = answer(self.evaluation, self.notes, yardsticks(self.factor_set.record))
        if self.correction:
            found["corrected"] = corrected(self.correction.evaluation)
        return found

    @cached_property
    def correction(self) -> Correction | None:
        """Where a fault of EPA's version 16 workbook changes this result."""
        return correction(self.evaluation, self.factor_set.repaired)

    def of(self, evaluation: Evaluation) -> "Result":
        """Another evaluation on the same set, such as of a plan, for its notes."""
        return replace(self, evaluation=evaluation)

    @cached_property
    def notes(self) -> list[Note]:
        comparison = self.evaluation.comparison
        present = list(compress(INDICATORS, comparison.complete))
        return [
            *move_notes(self.evaluation),
            *([self.correction.note] if self.correction else []),
            *stream_notes(self.evaluation),
            *self._place_notes(),
            *factor_notes(comparison.table, comparison.used, self.factor_set.caveats),
            *missing_indicator_notes(self.factor_set.record, self.usable_sets, present, self.suggests_sets),
            *superseded_notes(self.factor_set.record),
            Note("life_cycle", LIFE_CYCLE),
        ]

    def notes_on_varying(self, options: Collection[str]) -> list[Note]:
        """What an analysis that tries other values of these options must say, about the tons that move."""
        table = self.evaluation.table
        moved = np.zeros_like(table.modelled)
        for each in self.evaluation.balanced():
            moved |= each.change.tons != 0
        return variation_notes(table, moved, self.factor_set.caveats, options)

    def _place_notes(self) -> list[Note]:
        """Where the landfill's gas recovery came from, or that the options no longer follow the place."""
        place, options = self.calculation.place, self.calculation.options
        if place is None:
            return []
        notes = []
        county = places.counties().get(place.county or "")
        if county and county.state != options.state:
            grid = self.factor_set.compiled.grids[options.state].name
            notes.append(Note("place", f"The place is {county}, but this result uses another grid: {grid}."))
        if landfill := places.landfills().get(place.landfill or 0):
            message = f"{landfill} {landfill.gas_in_words} ({places.LANDFILL_SOURCE})."
            if options.landfill:
                message += " This result uses your own figures for the landfill."
            elif landfill.landfill_gas != options.landfill_gas:
                used = CONDITIONS["landfill_gas"][options.landfill_gas].lower()
                message += f" This result uses another setting: {used}."
            notes.append(Note("place", message))
        return notes


def calculate(request: object, organisation: Organisation | None = None, *, draft: bool = False) -> Result:
    """`request` is a `Calculation` or its JSON. Raises `InvalidInput`; a draft may be out of balance."""
    calculation = catalogue.with_default_set(validate(Calculation, request))
    usable = catalogue.usable_sets(organisation)
    factor_set = catalogue.pick(calculation.factor_set, usable)
    mixes = compositions.find(calculation.composition_slugs(), organisation)
    return Result(evaluate(factor_set.compiled, calculation, draft=draft, mixes=mixes), factor_set, usable)


def missing_indicator_notes(
    record: FactorSet, usable: list[catalogue.SetSummary], present: Collection[str], suggests: bool = True
) -> list[Note]:
    """`present` are the result's indicators. One that no usable set has is not missed."""
    published = {name for summary in usable for name in summary.indicators}
    missing = [name for name in INDICATORS if name in published and name not in present]
    if not missing:
        return []
    names = ", ".join(INDICATORS[name].lower() for name in missing)
    scope = " for some of these tons" if set(missing) & set(record.indicators) else ""
    others = [s for s in usable if s.slug != record.slug and set(missing) <= set(s.indicators)]
    others = others if suggests else []
    offer = f" For those, choose {' or '.join(s.name for s in others)}." if others else ""
    return [Note("missing_indicators", f"{record.name} has no factors{scope} for: {names}.{offer}")]


def superseded_notes(factor_set: FactorSet) -> list[Note]:
    if factor_set.slug not in SUCCESSORS:
        return []
    message = (
        "This factor set is superseded: it estimates version 16, and a newer set holds "
        "EPA's own workbook. Results on this one do not change."
    )
    return [Note("superseded", message)]


_EQUIVALENTS = Prepared(lambda: Equivalent.objects.values_list("edition", *Yardstick._fields))


def yardsticks(factor_set: FactorSet) -> list[Yardstick]:
    """A set's own edition, and any other for an indicator that its edition lacks."""
    rows = _EQUIVALENTS()
    editions = {row[1]: row[0] for row in reversed(rows)}
    editions |= {row[1]: row[0] for row in rows if row[0] == factor_set.equivalents_edition}
    return [Yardstick(*row[1:]) for row in rows if editions[row[1]] == row[0]]
