"""An inventory's tons as columns, and their stored form."""

import io
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import orjson

from factors.engine.terms import Floats, Indices


class Place(NamedTuple):
    name: str
    state: str
    code: str = ""
    """A county's FIPS code."""
    latitude: float | None = None
    longitude: float | None = None
    composition: str = ""
    """The slug of what its Mixed MSW is made of. Where this or a setting is empty, the run's applies."""
    landfill_gas: str = ""
    moisture: str = ""
    source_id: str = ""
    """Its number in the list that a shipped inventory comes from."""

    @property
    def conditions(self) -> tuple[str, str, str, str]:
        """Places that share these have the same figures for the same tons."""
        return self.state, self.landfill_gas, self.moisture, self.composition

    @property
    def has_details(self) -> bool:
        return self.latitude is not None or any(self.conditions[1:])


class Stream(NamedTuple):
    """A kind of tons. The material or the pathway is empty where WARM has none for them."""

    material: str
    pathway: str
    proxy: bool
    label: str
    """What the source calls tons that lack a material or a pathway."""


@dataclass(frozen=True, eq=False)
class Ledger:
    """Places are in order of state and name. The columns have one entry a place and stream, in that order."""

    places: tuple[Place, ...]
    streams: tuple[Stream, ...]
    place: Indices
    stream: Indices
    tons: Floats

    def part(self, start: int, stop: int) -> "Ledger":
        """The places from `start` to before `stop`."""
        entries = slice(*np.searchsorted(self.place, [start, stop]))
        place, stream, tons = self.place[entries] - start, self.stream[entries], self.tons[entries]
        return Ledger(self.places[start:stop], self.streams, place, stream, tons)

    def in_states(self, codes: Collection[str]) -> "Ledger":
        kept = np.array([place.state in codes for place in self.places])
        entries = kept[self.place]
        renumbered = np.cumsum(kept)[self.place[entries]] - 1
        places = tuple(place for place in self.places if place.state in codes)
        return Ledger(places, self.streams, renumbered, self.stream[entries], self.tons[entries])

    def by_stream(self) -> Floats:
        return np.bincount(self.stream, self.tons, len(self.streams)).astype(np.float64)


def share_out(ledger: Ledger, populations: Mapping[Place, int]) -> Ledger:
    """All of a ledger's tons, spread over places in proportion to their people."""
    people = np.array(list(populations.values()))
    tons = np.outer(people / people.sum(), ledger.by_stream())
    place, stream = np.indices(tons.shape).reshape(2, -1)
    return Ledger(tuple(populations), ledger.streams, place, stream, tons.ravel())


def by_state(ledger: Ledger, names: Mapping[str, str]) -> Ledger:
    """One place for each state, or several where its places' conditions differ. `names` are by code."""
    conditions = [place.conditions for place in ledger.places]
    numbers = {each: number for number, each in enumerate(sorted(set(conditions)))}
    group = np.array([numbers[each] for each in conditions])
    width = len(ledger.streams)
    tons = np.bincount(group[ledger.place] * width + ledger.stream, ledger.tons).astype(np.float64)
    cells = np.flatnonzero(tons)
    places = tuple(
        Place(names[code], code, landfill_gas=gas, moisture=moisture, composition=composition)
        for code, gas, moisture, composition in numbers
    )
    return Ledger(places, ledger.streams, cells // width, cells % width, tons[cells])


def pack(ledger: Ledger) -> bytes:
    names = orjson.dumps({"places": ledger.places, "streams": ledger.streams}, default=list)
    return pack_arrays(
        names=np.frombuffer(names, np.uint8),
        place=ledger.place.astype(np.uint32),
        stream=ledger.stream.astype(np.uint32),
        tons=ledger.tons,
    )


def unpack(packed: bytes | memoryview) -> Ledger:
    arrays = unpack_arrays(packed)
    names = orjson.loads(arrays["names"].tobytes())
    return Ledger(
        places=tuple(Place(*fields) for fields in names["places"]),
        streams=tuple(map(Stream._make, names["streams"])),
        place=arrays["place"].astype(np.intp),
        stream=arrays["stream"].astype(np.intp),
        tons=arrays["tons"],
    )


def pack_arrays(**arrays: Any) -> bytes:
    """NumPy's `.npz` format, without pickles."""
    buffer = io.BytesIO()
    np.savez(buffer, **arrays)
    return buffer.getvalue()


def unpack_arrays(packed: bytes | memoryview) -> dict[str, Any]:
    with np.load(io.BytesIO(packed), allow_pickle=False) as arrays:
        return dict(arrays)
