"""Picking a county and a landfill. Each only fills in ordinary options, and never one with a known fault."""

from dataclasses import dataclass
from typing import Any

from factors import places
from factors.catalogue import LoadedSet
from factors.compositions.suggestions import COMMUNITY, PLACE_KINDS
from factors.engine.faults import brings_a_fault
from factors.engine.options import DEFAULT_OPTIONS
from factors.engine.rule import has_option
from factors.engine.vocabulary import CONDITION_LABELS, CONDITIONS
from scenarios.calculator import streams
from scenarios.calculator.forms.draft import Draft

MOST_COUNTIES, MOST_LANDFILLS = 6, 5
ACTIONS = ("find-county", "find-landfill", "county:", "landfill:", "setting:")
_LANDFILL_OPTIONS = ("landfill_gas", "collection", "moisture")


@dataclass(frozen=True)
class SuggestedSetting:
    """A setting that the place points to, and that the form does not have."""

    text: str
    action: str
    faulty: bool


def county_of(draft: Draft) -> places.County | None:
    return places.counties().get(draft.county)


def landfill_of(draft: Draft) -> places.Landfill | None:
    is_id = draft.landfill.isdecimal() and len(draft.landfill) < 10
    return places.landfills().get(int(draft.landfill)) if is_id else None


def perform(draft: Draft, action: str, factor_set: LoadedSet, typed_county: str) -> str:
    """Changes the draft, and returns the name of the input that should have the focus, if any."""
    match action.split(":"):
        case ["find-county"] if len(found := places.search_counties(typed_county)) == 1:
            return _pick_county(draft, found[0].fips)
        case ["find-county"]:
            return "county-search"
        case ["find-landfill"]:
            return "landfill-search"
        case ["county", fips]:
            return _pick_county(draft, fips)
        case ["landfill", number]:
            draft.landfill = number
            _fill_in_landfill(draft, factor_set)
            return "change-landfill" if landfill_of(draft) else "landfill-search"
        case ["setting", name, value] if name in _LANDFILL_OPTIONS and value in CONDITIONS[name]:
            draft.options[name] = value
    return ""


def _pick_county(draft: Draft, fips: str) -> str:
    before = draft.model_copy()
    draft.county = fips
    county = county_of(draft)
    streams.follow_place(draft, before)
    if county is None:
        return "county-search"
    draft.options["state"] = county.state
    return "change-county"


def _fill_in_landfill(draft: Draft, factor_set: LoadedSet) -> None:
    """Its gas recovery and its moisture; or as much of that as brings no fault."""
    landfill = landfill_of(draft)
    if landfill is None:
        return
    gas = {"landfill_gas": landfill.landfill_gas}
    usual = DEFAULT_OPTIONS.moisture
    for settings in (gas | {"moisture": landfill.moisture or usual}, gas | {"moisture": usual}):
        if not _is_faulty(draft, factor_set, settings):
            draft.options |= settings
            return


def _current(draft: Draft) -> dict[str, str]:
    return {
        name: typed
        if (typed := str(draft.options.get(name))) in CONDITIONS[name]
        else getattr(DEFAULT_OPTIONS, name)
        for name in _LANDFILL_OPTIONS
    }


def _is_faulty(draft: Draft, factor_set: LoadedSet, settings: dict[str, str]) -> bool:
    options = DEFAULT_OPTIONS.model_copy(update=_current(draft) | settings)
    return brings_a_fault(factor_set.compiled, factor_set.repaired, options)


def suggestions(draft: Draft, factor_set: LoadedSet) -> list[SuggestedSetting]:
    county, landfill = county_of(draft), landfill_of(draft)
    wanted: dict[str, tuple[str, str]] = {}
    if landfill:
        wanted["landfill_gas"] = landfill.landfill_gas, "EPA's list"
    if place := landfill or county:
        wanted["moisture"] = place.moisture or "", "Its county's rainfall" if landfill else "Your rainfall"
    found = []
    for name, (value, reason) in wanted.items():
        if value and value != _current(draft)[name] and has_option(factor_set.compiled, name):
            setting = CONDITIONS[name][value].partition(" (")[0].lower()
            text = f"{reason} suggests {CONDITION_LABELS[name].lower()} “{setting}”."
            found.append(
                SuggestedSetting(
                    text, f"setting:{name}:{value}", _is_faulty(draft, factor_set, {name: value})
                )
            )
    return found


def county_choices(typed: str) -> dict[str, Any]:
    """For `calculator/counties.html`."""
    found = places.search_counties(typed) if typed.strip() else []
    return {"typed": typed, "counties": found[:MOST_COUNTIES], "more": len(found) > MOST_COUNTIES}


def landfill_choices(typed: str, county: places.County | None) -> dict[str, Any]:
    """For `calculator/landfills.html`: those that were searched for, or else the nearest."""
    found = places.search_landfills(typed, county)[:MOST_LANDFILLS] if typed.strip() or county else []
    return {
        "typed": typed,
        "landfills": [(each, each.miles_from(county) if county else None) for each in found],
    }


def panel(draft: Draft, factor_set: LoadedSet, typed_county: str, typed_landfill: str) -> dict[str, Any]:
    """For `calculator/location.html`."""
    county, landfill = county_of(draft), landfill_of(draft)
    return {
        "kinds": PLACE_KINDS,
        "county": county,
        "landfill": landfill,
        "county_choices": county_choices("" if county else typed_county),
        "landfill_choices": None if landfill else landfill_choices(typed_landfill, county),
        "moisture_is_its_own": landfill and landfill.moisture == _current(draft)["moisture"],
        "suggestions": suggestions(draft, factor_set),
        "landfill_source": places.LANDFILL_SOURCE,
        "moisture_source": places.MOISTURE_SOURCE,
    }


def as_request(draft: Draft) -> dict[str, Any] | None:
    county, landfill = county_of(draft), landfill_of(draft)
    kind = draft.kind if draft.kind in PLACE_KINDS and draft.kind != COMMUNITY else None
    if not (county or landfill or kind):
        return None
    return {"county": county and county.fips, "landfill": landfill and landfill.id, "kind": kind}
