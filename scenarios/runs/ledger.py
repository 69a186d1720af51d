"""An inventory's tons as columns, and their stored form. Nothing here knows of Django."""

import io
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
        places=tuple(map(Place._make, names["places"])),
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
