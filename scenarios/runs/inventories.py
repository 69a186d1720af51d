"""Checking and storing inventories. Reading a file into rows is the importer's work."""

import math
from array import array
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Annotated, Any, NamedTuple
from uuid import UUID

import numpy as np
from django.db import transaction
from pydantic import Field

from factors.catalogue import available_materials
from factors.engine.vocabulary import PATHWAYS
from factors.models import State
from scenarios.engine.flows import MOST_SHORT_TONS
from scenarios.runs.engine.ledger import Ledger, Place, Stream, pack
from scenarios.runs.models import Inventory
from scenarios.runs.place_details import PLACE_DETAILS as PLACE_DETAILS
from scenarios.runs.place_details import DetailReader
from warm.accounts.models import Membership, Organisation
from warm.core.errors import InvalidInput, Problem, did_you_mean, quoted
from warm.core.numbers import quantity
from warm.core.validation import MOST_PROBLEMS, Input, Name, Text, validate

MOST_ROWS = 1_000_000
LONGEST_NAME = 200
# Labels only word the list of what is not modelled; the tons of any further ones are listed without.
MOST_LABELS = 500
# Each mix of state, composition, landfill gas and moisture is worked out on its own.
MOST_CONDITIONS = 5_000

Details = Mapping[tuple[str, str], Mapping[str, str]]
"""By a row's place and state: the text of its cells under any of `PLACE_DETAILS`."""


class InventoryRow(NamedTuple):
    place: str
    state: str
    """A postal code or a state's name, in any case; `US` takes the national grid."""
    material: str | None
    """A slug, or None where WARM has no such material."""
    pathway: str | None
    tons: float
    """Short tons."""
    proxy: bool = False
    """Whether the material only stands in for what was reported."""
    label: str = ""
    """What the source calls these tons; shown if they lack a material or a pathway."""
    number: int = 0
    """The row's number in its file, for messages; without it, its position."""


class _Heading(Input):
    name: Name
    source: Annotated[Text, Field(max_length=5000)]


def create(
    membership: Membership,
    name: str,
    rows: Iterable[InventoryRow],
    source: str = "",
    details: Details | None = None,
) -> Inventory:
    """Store all the rows, or raise `InvalidInput` with the bad ones. Repeated rows add up."""
    heading = validate(_Heading, {"name": name, "source": source})
    fields: dict[str, Any] = {"created_by": membership.user, "name": heading.name, "source": heading.source}
    return store(rows, membership.organisation, details=details, **fields)


def store(
    rows: Iterable[InventoryRow],
    organisation: Organisation | None,
    *,
    details: Details | None = None,
    source_ids: Mapping[tuple[str, str], str] | None = None,
    **fields: Any,
) -> Inventory:
    """`source_ids` are by a place's name and postal code."""
    collector = _Collector(organisation)
    ledger, count = collector.collect(rows)
    if details:
        ledger = collector.add_details(ledger, details)
    if source_ids:
        places = (place._replace(source_id=source_ids[place.name, place.state]) for place in ledger.places)
        ledger = replace(ledger, places=tuple(places))
    return Inventory.objects.create(
        organisation=organisation,
        rows=count,
        places=len(ledger.places),
        states=len({place.state for place in ledger.places}),
        tons=math.fsum(ledger.tons),
        ledger=pack(ledger),
        **fields,
    )


def find(key: str, organisation: Organisation) -> Inventory | None:
    """By a shipped inventory's slug, or by the id of the organisation's own."""
    usable = Inventory.objects.usable_by(organisation)
    try:
        return usable.filter(pk=UUID(key)).first()
    except ValueError:
        return usable.filter(slug=key).first() if key.isascii() and key.isprintable() else None


@transaction.atomic
def delete(inventory: Inventory) -> None:
    if inventory.organisation_id is None:
        raise InvalidInput(Problem("", "shipped", "A shipped inventory cannot be deleted."))
    # Starting a run takes the same lock.
    Organisation.objects.select_for_update(no_key=True).get(pk=inventory.organisation_id)
    if count := inventory.runs.count():
        runs = "the run that rests" if count == 1 else f"the {count} runs that rest"
        raise InvalidInput(Problem("", "in_use", f"First delete {runs} on “{inventory}”."))
    inventory.delete()


def _with_details(place: Place, details: Mapping[str, Any]) -> Place:
    """Two spellings of one place must not disagree."""
    for name, value in details.items():
        if getattr(place, name) not in (None, "", value):
            raise ValueError(
                f"Its {name} is given as both {quoted(getattr(place, name))} and {quoted(value)}."
            )
    return place._replace(**details)


class _Collector:
    """Checks each distinct place and stream once, so that a million rows cost little more than a loop."""

    def __init__(self, organisation: Organisation | None) -> None:
        self.state_names = dict(State.objects.values_list("code", "name"))
        self.states = {text.casefold(): code for code, n in self.state_names.items() for text in (code, n)}
        materials = available_materials(organisation.pk if organisation else None)
        self.materials = dict(materials.values_list("slug", "name"))
        self.reader = DetailReader(organisation)
        self.places: dict[tuple[str, str], int] = {}
        self.spellings: list[Place] = []
        self.streams: dict[Stream, int] = {}
        self.labels: set[str] = set()

    def collect(self, rows: Iterable[InventoryRow]) -> tuple[Ledger, int]:
        seen_places: dict[tuple[str, str], int] = {}
        seen_streams: dict[tuple[str | None, str | None, bool, str], int] = {}
        places, streams, amounts, problems, count = array("q"), array("q"), array("d"), [], 0
        for count, (place, state, material, pathway, tons, proxy, label, number) in enumerate(rows, 1):
            if count > MOST_ROWS:
                message = f"An inventory may have at most {quantity(MOST_ROWS)} rows."
                raise InvalidInput(Problem("rows", "too_large", message))
            try:
                if (where := seen_places.get((place, state))) is None:
                    where = seen_places[place, state] = self._place(place, state)
                if (what := seen_streams.get(key := (material, pathway, proxy, label))) is None:
                    what = seen_streams[key] = self._stream(*key)
                if not 0 <= tons <= MOST_SHORT_TONS:
                    raise ValueError(f"Tons must be from 0 to {quantity(MOST_SHORT_TONS)}, not {tons:g}.")
            except ValueError as fault:
                problems.append(Problem(f"row {number or count}", "invalid", str(fault)))
                if len(problems) == MOST_PROBLEMS:
                    break
                continue
            places.append(where)
            streams.append(what)
            amounts.append(tons)
        if problems:
            raise InvalidInput(*problems)
        if not any(amounts):
            raise InvalidInput(Problem("rows", "required", "An inventory needs at least one row with tons."))

        order = [number for _, number in sorted(self.places.items())]
        width = len(self.streams)
        cells, entry = np.unique(np.argsort(order)[places] * width + streams, return_inverse=True)
        spellings = tuple(self.spellings[number] for number in order)
        tons_by_cell = np.bincount(entry, amounts).astype(np.float64)
        return Ledger(spellings, tuple(self.streams), cells // width, cells % width, tons_by_cell), count

    def add_details(self, ledger: Ledger, details: Details) -> Ledger:
        places = {(place.state, place.name.casefold()): place for place in ledger.places}
        problems = []
        for (name, state), cells in details.items():
            try:
                key = (self._code(state) or "", " ".join(name.split()).casefold())
                if key not in places:
                    raise ValueError("It has no row of tons.")
                places[key] = _with_details(places[key], self.reader.read(cells))
            except ValueError as fault:
                message = f"{quoted(f'{name.strip()}, {state.strip()}')}: {fault}"
                problems.append(Problem("places", "invalid", message))
                if len(problems) == MOST_PROBLEMS:
                    break
        if problems:
            raise InvalidInput(*problems)
        if len({place.conditions for place in places.values()}) > MOST_CONDITIONS:
            message = (
                f"An inventory may have at most {quantity(MOST_CONDITIONS)} different combinations of state, "
                "composition, landfill gas and moisture."
            )
            raise InvalidInput(Problem("places", "too_large", message))
        return replace(ledger, places=tuple(places.values()))

    def _code(self, state: str) -> str | None:
        return self.states.get(" ".join(state.split()).casefold())

    def _place(self, typed: str, state: str) -> int:
        name, code = " ".join(typed.split()), self._code(state)
        if not name:
            raise ValueError("The place is blank.")
        if len(name) > LONGEST_NAME or min(name) < " ":
            raise ValueError(f"A place's name has at most {LONGEST_NAME} characters, and no control ones.")
        if code is None:
            fault = f"{quoted(state)} is not a state." if state.strip() else "The state is blank."
            raise ValueError(
                f"{fault}{did_you_mean(state, self.state_names)} "
                "Give its name or postal code, or US for the national grid."
            )
        number = self.places.setdefault((code, name.casefold()), len(self.places))
        if number == len(self.spellings):
            self.spellings.append(Place(name, code))
        return number

    def _stream(self, material: str | None, pathway: str | None, proxy: bool, label: str) -> int:
        if material and material not in self.materials:
            hint = did_you_mean(material, self.materials)
            raise ValueError(f"{quoted(material)} is not a known material.{hint}")
        if pathway == "source_reduction":
            raise ValueError("Source reduction belongs in a policy. An inventory is the waste there is.")
        if pathway and pathway not in PATHWAYS:
            raise ValueError(f"{quoted(pathway)} is not a pathway.{did_you_mean(pathway, list(PATHWAYS))}")
        label = "" if material and pathway else " ".join(label.replace("\0", " ").split())[:LONGEST_NAME]
        if len(self.labels) < MOST_LABELS:
            self.labels.add(label)
        stream = Stream(material or "", pathway or "", bool(proxy), label if label in self.labels else "")
        return self.streams.setdefault(stream, len(self.streams))
