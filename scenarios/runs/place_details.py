"""A place's coordinates, composition and landfill settings, from the cells of a table."""

import re
from collections.abc import Mapping
from functools import cached_property, lru_cache
from typing import Any

from factors.compositions import services as compositions
from factors.engine.vocabulary import CONDITION_LABELS, CONDITIONS
from warm.accounts.models import Organisation
from warm.core.errors import did_you_mean, quoted

PLACE_DETAILS = ("latitude", "longitude", "composition", "landfill_gas", "moisture")
LONGEST_CELL = 300

_NOT_KNOWN = {"", "n a", "na", "unknown", "not known"}
# Beside each choice's own name and label. A bare "yes" does not say what is done with the gas.
_SYNONYMS: dict[str, dict[str, tuple[str, ...]]] = {
    "landfill_gas": {
        "none": ("no", "no recovery", "no lfg recovery", "no collection", "not collected", "vented"),
        "flare": ("flared", "flaring"),
        "energy": ("electricity", "energy recovery", "recover for energy"),
        "national": ("average",),
    },
    "moisture": {"dry": ("arid",), "national": ("average",)},
}
_NUMBER = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?P<before>[NSEW]|[+-])?\s*(?P<degrees>{_NUMBER})\s*"
    rf"(?:[°º]\s*(?:(?P<minutes>{_NUMBER})\s*['′’]\s*(?:(?P<seconds>{_NUMBER})\s*(?:[\"″”]|'')\s*)?)?)?"
    r"(?P<after>[NSEW])?",
    re.ASCII,
)
_SIDES = {"latitude": "NS", "longitude": "EW"}
_EXAMPLES = {"latitude": "45.52", "longitude": "-122.68"}


class DetailReader:
    def __init__(self, organisation: Organisation | None) -> None:
        self.organisation = organisation

    def read(self, cells: Mapping[str, str]) -> dict[str, Any]:
        """Fields of a `Place`. Raises ValueError with the cause."""
        for name, text in cells.items():
            if name not in PLACE_DETAILS:
                raise ValueError(f"{quoted(name)} is not one of: {', '.join(PLACE_DETAILS)}.")
            if len(text) > LONGEST_CELL:
                raise ValueError(f"Its {name} is longer than {LONGEST_CELL} characters.")
        given = {
            name: " ".join(text.split()) for name, text in cells.items() if _plain(text) not in _NOT_KNOWN
        }
        found: dict[str, Any] = dict(_coordinates(given))
        if "composition" in given:
            found["composition"] = self._composition(given["composition"])
        for option in _SYNONYMS.keys() & given.keys():
            found[option] = _setting(option, given[option])
        return found

    def _composition(self, typed: str) -> str:
        slugs = self._slugs.get(_plain(typed), [])
        if len(slugs) > 1:
            raise ValueError(
                f"Several compositions are called {quoted(typed)}. Use one of: {', '.join(slugs)}."
            )
        if not slugs:
            hint = did_you_mean(typed, list(self._names.values()) + list(self._names))
            raise ValueError(f"{quoted(typed)} is not a composition.{hint}")
        return slugs[0]

    @cached_property
    def _names(self) -> dict[str, str]:
        return {slug: each.name for slug, each in compositions.usable(self.organisation).items()}

    @cached_property
    def _slugs(self) -> dict[str, list[str]]:
        """By slug or name, in plain words."""
        found: dict[str, list[str]] = {}
        for slug, name in self._names.items():
            found.setdefault(_plain(name), []).append(slug)
        return found | {_plain(slug): [slug] for slug in self._names}


@lru_cache(maxsize=1024)
def _plain(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


@lru_cache(maxsize=256)
def _setting(option: str, typed: str) -> str:
    for value, label in CONDITIONS[option].items():
        spellings = (value, _plain(label), *_SYNONYMS[option].get(value, ()))
        if _plain(typed) in spellings:
            return value
    choices = ", ".join(CONDITIONS[option])
    raise ValueError(
        f"{quoted(typed)} is not a kind of {CONDITION_LABELS[option].lower()}. Use one of: {choices}."
    )


def _coordinates(given: Mapping[str, str]) -> dict[str, float]:
    angles = {name: _angle(name, given[name]) for name in _SIDES if name in given}
    if not angles:
        return {}
    if len(angles) == 1:
        raise ValueError("Give both its latitude and its longitude, or neither.")
    latitude, longitude = angles.values()
    if _is_in_the_country(latitude, longitude):
        return angles
    hint = ""
    if _is_in_the_country(latitude, -longitude):
        hint = " A longitude west of Greenwich needs a minus sign or a W."
    elif _is_in_the_country(longitude, latitude):
        hint = " The two seem to be swapped."
    raise ValueError(f"Latitude {latitude:g}, longitude {longitude:g} is not in the United States.{hint}")


def _angle(name: str, typed: str) -> float:
    match = _ANGLE.fullmatch(typed.upper().replace("−", "-").replace("–", "-"))
    refusal = ValueError(f"{quoted(typed)} is not a {name}. Give degrees, such as {_EXAMPLES[name]}.")
    if match is None:
        raise refusal
    signs = {match["before"], match["after"]} - {None}
    parts = match.group("degrees", "minutes", "seconds")
    degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in parts)
    positive, negative = {"+", _SIDES[name][0]}, {"-", _SIDES[name][1]}
    if not (signs <= positive or signs <= negative) or max(minutes, seconds) >= 60:
        raise refusal
    size = degrees + minutes / 60 + seconds / 3600
    return -size if signs & negative else size


def _is_in_the_country(latitude: float, longitude: float) -> bool:
    """Roughly. The last of the Aleutians lie across the date line."""
    return 17 <= latitude <= 72 and (-180 <= longitude <= -64 or 172 <= longitude <= 180)
