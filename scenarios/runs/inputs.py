"""What a stored run calculates with. None of it ever changes, so each process keeps the latest."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from uuid import UUID

from factors import catalogue
from factors.compositions import services as compositions
from factors.engine.vocabulary import DEFAULT_STATE
from scenarios.calculation import missing_indicator_notes, superseded_notes, yardsticks
from scenarios.engine.flows import unknown_composition
from scenarios.engine.notes import Note
from scenarios.engine.response import note_answers
from scenarios.engine.wording import listed
from scenarios.runs.engine.ledger import Ledger, Place, by_state, share_out, unpack
from scenarios.runs.engine.place_notes import place_notes
from scenarios.runs.engine.plan import Figures, RunPlan, figures, state_figures
from scenarios.runs.engine.request import RunRequest
from scenarios.runs.engine.summary import Summary, summarise
from scenarios.runs.models import Inventory, Run
from scenarios.runs.shipped import FACILITIES, Facilities, populations
from warm.accounts.models import Organisation
from warm.core.errors import InvalidInput
from warm.core.validation import validate


@dataclass(frozen=True, eq=False)
class Inputs:
    plan: RunPlan
    factor_set: catalogue.LoadedSet
    places: Ledger
    estimated: bool
    """Whether the places got their tons by population."""
    usable_sets: list[catalogue.SetSummary]
    facilities: Facilities | None = None

    @cached_property
    def state_names(self) -> dict[str, str]:
        names = {code: grid.name for code, grid in self.plan.compiled.grids.items()}
        return names | {DEFAULT_STATE: "No state (national grid)"}

    @cached_property
    def merged(self) -> Ledger:
        """The places of a state that have the same conditions, as one."""
        return by_state(self.places, self.state_names)

    @cached_property
    def states(self) -> tuple[Place, ...]:
        codes = dict.fromkeys(place.state for place in self.places.places)
        return tuple(Place(self.state_names[code], code) for code in codes)

    def areas(self, level: str) -> tuple[Place, ...]:
        return self.places.places if level == "county" else self.states

    def ledger_of(self, level: str, number: int) -> Ledger:
        """The places of one of the `areas`."""
        if level == "county":
            return self.places.part(number, number + 1)
        return self.places.in_states([self.states[number].state])

    def figures(self, level: str, start: int, stop: int) -> Figures:
        """Of a range of the `areas`."""
        if level == "county":
            return figures(self.plan, self.places.part(start, stop))
        return state_figures(
            self.plan, self.merged.in_states({each.state for each in self.states[start:stop]})
        )

    def summary(self, ledger: Ledger) -> Summary:
        """Of some of the places, or all of them."""
        record = self.factor_set.record
        found = summarise(
            self.plan,
            by_state(ledger, self.state_names),
            self.factor_set.caveats,
            yardsticks(record),
            estimated=self.estimated,
            repaired=self.factor_set.repaired,
            more_notes=[*superseded_notes(record), *self._scope(ledger), *place_notes(self.plan, ledger)],
        )
        missing = missing_indicator_notes(record, self.usable_sets, found["baseline"]["totals"])
        found["notes"] += note_answers(missing)
        return found

    def _scope(self, ledger: Ledger) -> Iterator[Note]:
        if self.facilities:
            yield Note("inventory_limits", self.facilities.limits)
        chosen = self.plan.request.states
        if chosen and ledger is self.places:
            message = f"The run is limited to {listed(self.state_names[code] for code in chosen)}."
            present = {each.state for each in self.states}
            if empty := [self.state_names[code] for code in chosen if code not in present]:
                message += f" The inventory has no place in {listed(empty, 'or')}."
            yield Note("states", message)


def gather(
    request: RunRequest, inventory: Inventory, factor_set: catalogue.LoadedSet, organisation: Organisation
) -> Inputs:
    places = unpack(inventory.ledger)
    estimated = inventory.is_national and (request.level != "nation" or bool(request.states))
    if estimated:
        places = share_out(places, populations())
    if request.states:
        places = places.in_states(set(request.states))
    own = sorted({place.composition for place in places.places} - {""})
    named = [request.composition, *own] if request.composition else own
    mixes = compositions.find(named, organisation)
    if unknown := [slug for slug in named if slug not in mixes]:
        raise InvalidInput(unknown_composition(unknown[0]))
    place_mixes = {slug: mixes[slug] for slug in own}
    plan = RunPlan(
        factor_set.compiled, request, places.streams, mixes.get(request.composition or ""), place_mixes
    )
    usable = catalogue.usable_sets(organisation)
    return Inputs(plan, factor_set, places, estimated, usable, FACILITIES.get(inventory.slug or ""))


@lru_cache(maxsize=2)
def inputs_of(run_id: UUID) -> Inputs:
    run = Run.objects.select_related("inventory", "factor_set").defer("summary").get(pk=run_id)
    request = validate(RunRequest, run.definition)
    return gather(request, run.inventory, catalogue.load(run.factor_set.uid), run.organisation)
