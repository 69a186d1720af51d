"""Reading what the uncertainty method needs out of openEPD documents, and out of EC3's own records."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import Any

from factors.engine.units import KILOGRAMS_PER_SHORT_TON
from factors.methods.base import TONNES_PER_SHORT_TON, refuse
from factors.methods.epd import MOST_EC3_FACTOR, MOST_EPDS, UNITS, Declaration
from warm.core.errors import InvalidInput, Problem, quoted
from warm.core.numbers import parse_number, quantity
from warm.core.validation import validate

# Each as one of our declared units, and its size in that.
_DECLARED_UNITS = {
    "m3": ("m3", 1.0),
    "yd3": ("yd3", 1.0),
    "cy": ("yd3", 1.0),
    "ft3": ("yd3", 1 / 27),
    "t": ("tonne", 1.0),
    "tonne": ("tonne", 1.0),
    "kg": ("tonne", 0.001),
    "lb": ("tonne", KILOGRAMS_PER_SHORT_TON / 2e6),
    "shortton": ("tonne", TONNES_PER_SHORT_TON),
}
_KILOGRAMS = {"kgco2e": 1.0, "kgco2eq": 1.0, "tco2e": 1000.0, "gco2e": 0.001}
# Our name for each, then openEPD's and any other that EC3's own records use.
_FLAGS = {
    "product_specific": ["product_specific"],
    "facility_specific": ["plant_specific"],
    "batch_specific": ["batch_specific"],
    "supply_chain_share": ["supply_chain_specificity", "supply_chain_specific"],
}
# As EC3 writes an amount: "425 kgCO2e".
_AMOUNT = re.compile(r"([-+]?[\d.,]+(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)
_CONCRETE = re.compile(r"concrete|ready.?mix|shotcrete", re.IGNORECASE)
_PLAIN = str.maketrans({"³": "3", "₂": "2", **dict.fromkeys(" ^*._-")})


@dataclass(frozen=True)
class Reading:
    declaration: Declaration
    notes: list[str]


def read_openepd(content: object) -> list[Reading]:
    """`content` is one document, a list of them, or an API's answer with either in `payload`."""
    if isinstance(content, dict) and "payload" in content:
        content = content["payload"]
    if not isinstance(content, list):
        return [_read(content)]
    if not 0 < len(content) <= MOST_EPDS:
        raise refuse("", f"Give from 1 to {MOST_EPDS} EPDs; this has {len(content):,}.")
    readings, problems = [], []
    for number, document in enumerate(content):
        try:
            readings.append(_read(document))
        except InvalidInput as refusal:
            problems += refusal.under(f"[{number}]")
    if problems:
        raise InvalidInput(*problems)
    return readings


def _at(document: Any, *keys: str) -> Any:
    for key in keys:
        document = document.get(key) if isinstance(document, dict) else None
    return document


def _number(value: object, field: str) -> float:
    try:
        return parse_number(value)
    except ValueError as error:
        raise refuse(field, str(error)) from None


def _read(document: object) -> Reading:
    if not isinstance(document, dict):
        raise refuse("", "Expected an openEPD document or an EC3 record, which is a JSON object.")
    doctype = str(document.get("doctype") or "openEPD").strip()
    if doctype.lower() not in ("openepd", "openindustryepd"):
        raise refuse("doctype", f"{quoted(doctype)} is not an EPD. Use openEPD or openIndustryEpd.")
    notes: list[str] = []
    gwp, gwp_place = _gwp(document, notes)
    unit, size = _declared_unit(document)
    if size != 1:
        notes.append(f"It declares {quantity(gwp)} kg CO₂e for {quantity(size, 6)} {UNITS[unit]}.")
    industry = (
        doctype.lower() == "openindustryepd"
        or _from_ec3(document, "manufacturer_specific")[0] is False
        or "industry" in str(document.get("declaration_type")).lower()
    )
    stated, places = _flags(document)
    silent = [theirs[0] for ours, theirs in _FLAGS.items() if ours not in stated]
    if silent and not industry:
        notes.append(f"It does not state {', '.join(silent)}: taken as not specific.")
    name = " ".join(str(document.get("product_name") or document.get("name") or "").split())[:200]
    fields = {
        "name": name or None,
        "gwp": gwp / size,
        "declared_unit": unit,
        "industry_wide": industry,
        "ec3_uncertainty_factor": _ec3_factor(document, notes),
    }
    notes += [*_expiry_notes(document), *_product_notes(document, name)]
    try:
        return Reading(validate(Declaration, fields | stated), notes)
    except InvalidInput as refusal:
        places["gwp"] = gwp_place
        found = (Problem(places.get(p.field, p.field), p.code, p.message) for p in refusal.problems)
        raise InvalidInput(*found) from None


def _from_ec3(document: dict[str, Any], *names: str) -> tuple[Any, str]:
    """A value and its place. openEPD keeps EC3's fields in an extension, and EC3 at the top level."""
    for holder in (["ec3"], ["ext", "ec3"], []):
        for name in names:
            value = _at(document, *holder, name)
            if value is not None:
                return value, ".".join([*holder, name])
    return None, ""


def _flags(document: dict[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """By our names: what is stated, and where."""
    stated, places = {}, {}
    for ours, theirs in _FLAGS.items():
        value, places[ours] = _from_ec3(document, *theirs)
        if ours == "supply_chain_share" and isinstance(value, bool):
            # A plain yes does not say how much of the supply chain.
            value = None if value else 0
        if value is not None:
            stated[ours] = value
    return stated, places


def _ec3_factor(document: dict[str, Any], notes: list[str]) -> float | None:
    """It is only shown beside ours, so a faulty one does not stop the rest."""
    written, place = _from_ec3(document, "uncertainty_factor")
    if written is None:
        return None
    with suppress(ValueError):
        factor = parse_number(written)
        if 1 <= factor <= MOST_EC3_FACTOR:
            return factor
    notes.append(f"Its {place} is not a number from 1 to {MOST_EC3_FACTOR}, and is left out.")
    return None


def _expiry_notes(document: dict[str, Any]) -> list[str]:
    written = document.get("valid_until") or document.get("date_validity_ends")
    if not written:
        return []
    try:
        ends = date.fromisoformat(str(written).strip()[:10])
    except ValueError:
        return [f"It is valid until {quoted(written)}, which is not a date such as 2030-01-31."]
    return [f"It expired on {ends}. Ask for a current EPD."] if ends < date.today() else []


def _product_notes(document: dict[str, Any], name: str) -> list[str]:
    category = (
        _at(document, "product_classes", "io.cqd.ec3")
        or _at(document, "product_classes", "EC3")
        or _from_ec3(document, "category")[0]
    )
    if isinstance(category, dict):
        category = category.get("openepd") or category.get("display_name") or category.get("name")
    if category and not _CONCRETE.search(str(category)):
        return [f"Its category is {quoted(category)}, but these uncertainty factors are for concrete."]
    specs = document.get("specs")
    fields = [field for field, value in document.items() if value is not None]
    signs = " ".join([str(category), name, *fields, *(specs if isinstance(specs, dict) else ())])
    if _CONCRETE.search(signs) or "mix" in name.lower():
        return []
    return ["It does not say that it is concrete, which these uncertainty factors are for."]


def _amount(written: object, field: str) -> tuple[float, str]:
    """A number, and the unit that follows it, if any."""
    parts = _AMOUNT.fullmatch(written.strip()) if isinstance(written, str) else None
    return (_number(parts[1], field), parts[2]) if parts else (_number(written, field), "")


def _declared_unit(document: dict[str, Any]) -> tuple[str, float]:
    declared = document.get("declared_unit")
    if isinstance(declared, str):
        count_place = unit_place = "declared_unit"
        count, written = _amount(declared, count_place)
    else:
        count_place, unit_place = "declared_unit.qty", "declared_unit.unit"
        count, written = _at(declared, "qty"), _at(declared, "unit")
    if not written:
        raise refuse("declared_unit", "The document gives no declared unit, such as 1 m3.", "required")
    if not (known := _DECLARED_UNITS.get(str(written).lower().translate(_PLAIN))):
        raise refuse(unit_place, f"{quoted(written)} is not one of {', '.join(_DECLARED_UNITS)}.")
    size = _number(count, count_place) * known[1]
    if size <= 0:
        raise refuse(count_place, "Must be more than 0.")
    return known[0], size


def _kilograms(unit: object, field: str) -> float:
    if not (size := _KILOGRAMS.get(str(unit or "kgCO2e").lower().translate(_PLAIN))):
        raise refuse(field, f"{quoted(unit)} is not kgCO2e, tCO2e or gCO2e.")
    return size


def _gwp(document: dict[str, Any], notes: list[str]) -> tuple[float, str]:
    """In kg CO2e for the declared unit, from A1 to A3; and the field that gives it."""
    impacts, found = document.get("impacts"), {}
    for method in impacts if isinstance(impacts, dict) else ():
        for stages in (["A1A2A3"], ["A1", "A2", "A3"]):
            if all(_at(impacts, method, "gwp", stage, "mean") is not None for stage in stages):
                found[method] = stages
                break
    if not found and document.get("gwp") is not None:
        amount, unit = _amount(document["gwp"], "gwp")
        if not unit:
            notes.append("Its gwp has no unit: taken as kg CO₂e.")
        return amount * _kilograms(unit, "gwp"), "gwp"
    if not found:
        message = "The document has no gwp: not for A1A2A3, for each of A1, A2 and A3, or at its top level."
        raise refuse("impacts", message, "required")
    # EC3 compares North American concrete by TRACI 2.1.
    method = min(found, key=lambda name: (name != "TRACI 2.1", "traci" not in name.lower()))
    notes.append(f"Its GWP is by {quoted(method)}{', one of several' if len(found) > 1 else ''}.")
    total = 0.0
    for stage in found[method]:
        place, measured = f"impacts.{quoted(method)[1:-1]}.gwp.{stage}", _at(impacts, method, "gwp", stage)
        size = _kilograms(measured.get("unit"), f"{place}.unit")
        total += _number(measured["mean"], f"{place}.mean") * size
    return total, "impacts"
