"""Which published composition to suggest for a stream, from the kind of place and its county."""

from typing import NamedTuple

from factors.engine.compositions import DEFAULT_TRASH
from factors.models import Composition
from factors.places import County


class PlaceKind(NamedTuple):
    label: str
    sector: str
    """Of the compositions that describe it."""
    streams: tuple[str, ...] = ("trash", "recycling", "organics")


COMMUNITY = "community"
# The match of kinds to the studies' sectors is model-labelled.
PLACE_KINDS = {
    COMMUNITY: PlaceKind("Town, city or county", "all"),
    "campus": PlaceKind("Campus or school", "education"),
    "office": PlaceKind("Office", "professional-offices"),
    "restaurant": PlaceKind("Restaurant", "restaurants"),
    "grocery": PlaceKind("Grocery store", "food-beverage-stores"),
    "store": PlaceKind("Other store", "retail"),
    "hotel": PlaceKind("Hotel", "hotels"),
    "hospital": PlaceKind("Hospital or clinic", "medical-health"),
    "apartments": PlaceKind("Apartments", "multifamily"),
    "government": PlaceKind("Government building", "public-administration"),
    "venue": PlaceKind("Arts or sports venue", "arts-recreation"),
    "factory": PlaceKind("Factory", "other-manufacturing"),
    "business": PlaceKind("Other business", "commercial"),
    "building-site": PlaceKind("Building site", "construction", ("construction",)),
}
# By stream, where no study fits better.
_FOR_COMMUNITIES = {
    "trash": DEFAULT_TRASH,
    "recycling": "co-boulder-2019-recycling",
    "organics": "us-2018-composted",
    "construction": "us-2014-c-and-d-buildings",
}
_FOR_BUSINESSES = _FOR_COMMUNITIES | {
    stream: f"ca-2014-all-businesses-{stream}" for stream in ("trash", "recycling", "organics")
}


def suggest(stream: str, kind: str, county: County | None) -> str:
    """The slug of the most local study of that kind of place, and among those the latest."""
    sector = PLACE_KINDS.get(kind, PLACE_KINDS[COMMUNITY]).sector
    if sector == "all" and stream == "trash":
        return county.composition if county else DEFAULT_TRASH
    studies = list(
        Composition.objects.usable_by(None).filter(stream=stream, sector=sector).order_by("-year", "id")
    )
    if county:
        local = [each for each in studies if county.fips in each.counties.split()]
        local += [each for each in studies if each.state == county.state and not each.counties]
        if local:
            return local[0].slug
    if sector == "all":
        return _FOR_COMMUNITIES[stream]
    statewide = [each.slug for each in studies if not each.counties and sector != "commercial"]
    return statewide[0] if statewide else _FOR_BUSINESSES[stream]
