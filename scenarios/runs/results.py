"""Reading a finished run: rankings of its places, one area's summary, and the download."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, overload

import numpy as np
from django.http import Http404, StreamingHttpResponse
from typing_extensions import TypedDict

from factors.engine.terms import Floats, Indices
from scenarios.runs.engine.ledger import Place, unpack_arrays
from scenarios.runs.engine.plan import Figures
from scenarios.runs.engine.summary import Bounds, Summary
from scenarios.runs.inputs import Inputs, inputs_of
from scenarios.runs.models import Run, RunStatus
from scenarios.runs.place_details import PLACE_DETAILS
from scenarios.runs.shipped import FACILITIES
from warm.core.errors import InvalidInput, Problem, quoted
from warm.spreadsheets import csv_response

LEVELS = ("nation", "state", "county")


class NoResult(InvalidInput):
    pass


class PlaceRow(TypedDict):
    """A place under one policy, in the run's `ghg_unit`. Without policies, only the baseline is given.

    Where `composition`, `landfill_gas` or `moisture` is null, the run's applies.
    """

    id: str
    rank: int
    name: str
    state: str
    fips: str | None
    latitude: float | None
    longitude: float | None
    composition: str | None
    landfill_gas: str | None
    moisture: str | None
    tons: float
    not_modelled_tons: float
    proxy_tons: float
    baseline: float
    baseline_interval: Bounds | None
    policy: str | None
    total: float | None
    change: float | None
    change_per_ton: float | None
    change_interval: Bounds | None


def levels_of(run: Run) -> tuple[str, ...]:
    return LEVELS[: LEVELS.index(run.definition["level"]) + 1]


def summary_of(run: Run, level: str = "nation") -> Summary:
    """The national result. Refuses unless the run is done and has figures at `level`."""
    if run.status != RunStatus.DONE or run.summary is None:
        raise NoResult(Problem("status", "not_done", f"This run has no result: its status is {run.status}."))
    if level not in levels_of(run):
        message = f"This run has no figures by {quoted(level)}. It has: {', '.join(levels_of(run))}."
        raise InvalidInput(Problem("level", "unknown_choice", message))
    return run.summary


def area(run: Run, level: str, key: str) -> tuple[Place, Summary]:
    """One state by its code, or one place by its id. It has the same draws as the run's other figures."""
    summary_of(run, level)
    inputs = inputs_of(run.pk)
    number = area_number(inputs, level, key)
    return inputs.areas(level)[number], inputs.summary(inputs.ledger_of(level, number))


def area_number(inputs: Inputs, level: str, key: str) -> int:
    for number, place in enumerate(inputs.areas(level)):
        if _key(level, place, number) == key.upper():
            return number
    raise Http404("This run has no such place.")


def _key(level: str, place: Place, number: int) -> str:
    return place.state if level == "state" else place.code or place.source_id or str(number + 1)


def _figures(run: Run, level: str) -> Figures:
    packed = run.chunks.filter(level=level).order_by("start").values_list("figures", flat=True)
    chunks = [unpack_arrays(each) for each in packed.iterator(chunk_size=20) if each]
    if not chunks:
        raise Http404("This run has been deleted.")
    return Figures(*(np.concatenate([chunk.pop(name) for chunk in chunks]) for name in Figures._fields))


@dataclass(frozen=True, eq=False)
class Ranking(Sequence[PlaceRow]):
    """Places, the largest saving first; without policies, the most tons first. Rows are made on demand."""

    level: str
    places: tuple[Place, ...]
    figures: Figures
    case: int
    policy: str | None
    order: Indices
    ranks: Indices

    def __len__(self) -> int:
        return len(self.order)

    @cached_property
    def tons(self) -> Floats:
        return self.figures.tons[self.order, 0]

    @cached_property
    def values(self) -> Floats:
        """The changes; without policies, the baselines."""
        return self.figures.ghg[self.order, self.case]

    @cached_property
    def values_per_ton(self) -> Floats:
        """To single precision, so that places with the same factors tie whatever their size."""
        ratios = np.divide(self.values, self.tons, out=np.zeros(len(self)), where=self.tons > 0)
        return ratios.astype(np.float32).astype(np.float64)

    def per_ton(self) -> "Ranking":
        """The largest saving for each ton first. Equals keep their order."""
        if not self.case:
            return self
        return replace(self, order=self.order[np.argsort(self.values_per_ton, kind="stable")])

    def ties(self) -> int:
        """How many others have the first one's figure per ton."""
        return int((self.values_per_ton == self.values_per_ton[0]).sum()) - 1

    def matching(self, search: str) -> "Ranking":
        """A place keeps its rank."""
        words = search[:200].casefold().replace(",", " ").split()
        if not words:
            return self
        texts = (" ".join(self.places[number][:3]).casefold() for number in self.order.tolist())
        found = np.array([all(word in text for word in words) for text in texts], bool)
        return replace(self, order=self.order[found], ranks=self.ranks[found])

    @overload
    def __getitem__(self, position: int) -> PlaceRow: ...
    @overload
    def __getitem__(self, position: slice) -> list[PlaceRow]: ...
    def __getitem__(self, position: int | slice) -> PlaceRow | list[PlaceRow]:
        if isinstance(position, slice):
            return [self[each] for each in range(len(self))[position]]
        number, case = int(self.order[position]), self.case
        place, (tons, ghg, intervals) = self.places[number], (each[number].tolist() for each in self.figures)
        return {
            "id": _key(self.level, place, number),
            "rank": int(self.ranks[position]),
            "name": place.name,
            "state": place.state,
            "fips": place.code or None,
            "latitude": place.latitude,
            "longitude": place.longitude,
            "composition": place.composition or None,
            "landfill_gas": place.landfill_gas or None,
            "moisture": place.moisture or None,
            "tons": tons[0],
            "not_modelled_tons": tons[1],
            "proxy_tons": tons[2],
            "baseline": ghg[0],
            "baseline_interval": _bounds(intervals[0]),
            "policy": self.policy,
            "total": ghg[0] + ghg[case] if case else None,
            "change": ghg[case] if case else None,
            "change_per_ton": ghg[case] / tons[0] if case and tons[0] else None,
            "change_interval": _bounds(intervals[case]) if case else None,
        }


def _bounds(ends: Sequence[float]) -> Bounds | None:
    return Bounds(low=ends[0], high=ends[1]) if ends else None


def policy_number(summary: Summary, typed: str | None) -> int | None:
    """A position in `policies`, from a query string. By default the first, or None if there is none."""
    count = len(summary["policies"])
    if not typed:
        return 0 if count else None
    if typed not in map(str, range(count)):
        choices = f"Use 0 to {count - 1}." if count else "This run has none."
        raise InvalidInput(Problem("policy", "unknown_choice", f"{quoted(typed)} is not a policy. {choices}"))
    return int(typed)


def ranking(run: Run, level: str, policy: int | None, state: str = "") -> Ranking:
    """Ranks are within `state`, if one is given."""
    summary = summary_of(run, level)
    inputs, figures = inputs_of(run.pk), _figures(run, level)
    places, case = inputs.areas(level), 0 if policy is None else policy + 1
    order = np.argsort(figures.ghg[:, case] if case else -figures.tons[:, 0], kind="stable")
    if code := state.strip().upper():
        if code not in inputs.plan.compiled.grids:
            raise InvalidInput(Problem("state", "unknown_choice", f"{quoted(state)} is not a postal code."))
        first, stop = (bisect_left(places, end, key=lambda place: place.state) for end in (code, code + "~"))
        order = order[(order >= first) & (order < stop)]
    name = None if policy is None else summary["policies"][policy]["name"]
    return Ranking(level, places, figures, case, name, order, np.arange(1, len(order) + 1))


CSV_HEADER = (
    *("place", "state", "fips", "policy", "baseline", "total", "change"),
    *("baseline_low", "baseline_high", "change_low", "change_high", "ghg_unit"),
    *("short_tons", "not_modelled_tons", "proxy_tons", "factor_set", "notes"),
)


def download(run: Run, level: str) -> StreamingHttpResponse:
    """One row a place and policy. A file holds one level, so that adding up a policy counts nothing twice."""
    summary = summary_of(run, level)
    if level == "nation":
        whole = "United States" if run.inventory.slug else "All places"
        places: Sequence[Place] = [Place(" ".join(run.definition.get("states", ())) or whole, "")]
        figures = _national_figures(summary)
    else:
        places, figures = inputs_of(run.pk).areas(level), _figures(run, level)
    details = PLACE_DETAILS if any(place.has_details for place in places) else ()
    about = FACILITIES.get(run.inventory.slug or "")
    rows = _rows(summary, places, figures, details, about.flag if about else "")
    by = "place" if level == "county" and not run.inventory.is_national else level
    return csv_response(f"{run.name} by {by}.csv", (*CSV_HEADER, *details), rows)


def _national_figures(summary: Summary) -> Figures:
    baseline, policies = summary["baseline"], summary["policies"]
    intervals = [baseline["totals_interval"], *(policy["change_interval"] for policy in policies)]
    return Figures(
        np.array([[summary["tons"], summary["not_modelled_tons"], summary["proxy_tons"]]]),
        np.array([[baseline["totals"]["ghg"], *(policy["change"]["ghg"] for policy in policies)]]),
        np.array([[[each["low"], each["high"]] if each else [] for each in intervals]]),
    )


def _rows(
    summary: Summary, places: Sequence[Place], figures: Figures, details: Sequence[str], limit: str
) -> Iterator[Sequence[Any]]:
    def notes(moves_unmodelled: bool) -> str:
        flags = {
            limit: limit,
            "estimated by population": summary["estimated_by_population"],
            "differs from standard WARM": not summary["standard"],
            "90% intervals on your own ranges": summary["draws"],
            "policy moves tons that had no baseline factor": moves_unmodelled,
        }
        return "; ".join(words for words, holds in flags.items() if holds)

    policies = [(each["name"], notes(each["moved_unmodelled_tons"] > 0)) for each in summary["policies"]]
    for place, *arrays in zip(places, *figures, strict=True):
        tons, (baseline, *changes), intervals = (array.tolist() for array in arrays)
        first, *others = (each or (None, None) for each in intervals)
        tail = (summary["ghg_unit"], *tons, summary["factor_set"])
        own = [getattr(place, name) for name in details]
        for (name, note), change, ends in zip(policies, changes, others, strict=True):
            yield (*place[:3], name, baseline, baseline + change, change, *first, *ends, *tail, note, *own)
        if not policies:
            yield (*place[:3], None, baseline, None, None, *first, None, None, *tail, notes(False), *own)
