"""What a stored run calculates with. None of it ever changes, so each process keeps the latest."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from uuid import UUID

from factors import catalogue
from factors.compositions import services as compositions
from factors.engine.vocabulary import DEFAULT_STATE
from scenarios.calculation import missing_indicator_notes, superseded_notes, yardsticks
from scenarios.engine.response import note_answers
from scenarios.runs.engine.ledger import Ledger, by_state, share_out, unpack
from scenarios.runs.engine.plan import RunPlan
from scenarios.runs.engine.request import RunRequest
from scenarios.runs.engine.summary import Summary, summarise
from scenarios.runs.models import Run
from scenarios.runs.shipped import populations
from warm.core.validation import validate


@dataclass(frozen=True, eq=False)
class Inputs:
    plan: RunPlan
    factor_set: catalogue.LoadedSet
    places: Ledger
    estimated: bool
    """Whether the places got their tons by population."""
    usable_sets: list[catalogue.SetSummary]

    @cached_property
    def state_names(self) -> dict[str, str]:
        names = {code: grid.name for code, grid in self.plan.compiled.grids.items()}
        return names | {DEFAULT_STATE: "No state (national grid)"}

    @cached_property
    def states(self) -> Ledger:
        return by_state(self.places, self.state_names)

    def at(self, level: str) -> Ledger:
        return self.places if level == "county" else self.states

    def summary(self, ledger: Ledger) -> Summary:
        record = self.factor_set.record
        found = summarise(
            self.plan,
            ledger,
            self.factor_set.caveats,
            yardsticks(record),
            estimated=self.estimated,
            repaired=self.factor_set.repaired,
            more_notes=superseded_notes(record),
        )
        missing = missing_indicator_notes(record, self.usable_sets, found["baseline"]["totals"])
        found["notes"] += note_answers(missing)
        return found


@lru_cache(maxsize=2)
def inputs_of(run_id: UUID) -> Inputs:
    run = Run.objects.select_related("inventory", "factor_set").defer("summary").get(pk=run_id)
    request, factor_set = validate(RunRequest, run.definition), catalogue.load(run.factor_set.uid)
    ledger, estimated = unpack(run.inventory.ledger), bool(run.inventory.slug) and request.level != "nation"
    places = share_out(ledger, populations()) if estimated else ledger
    slug = request.composition or ""
    mix = compositions.find([slug], run.organisation)[slug] if slug else None
    plan = RunPlan(factor_set.compiled, request, ledger.streams, mix)
    return Inputs(plan, factor_set, places, estimated, catalogue.usable_sets(run.organisation))
