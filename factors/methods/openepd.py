"""Reading what the uncertainty method needs out of openEPD documents."""

from dataclasses import dataclass
from typing import Any

from factors.engine.units import KILOGRAMS_PER_SHORT_TON
from factors.methods.base import TONNES_PER_SHORT_TON, refuse
from factors.methods.epd import MOST_EPDS, UNITS, Declaration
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
# EC3 compares North American concrete by TRACI 2.1.
_PREFERRED_METHOD = "TRACI 2.1"
_FLAGS = {
    "product_specific": "product_specific",
    "facility_specific": "plant_specific",
    "batch_specific": "batch_specific",
    "supply_chain_share": "supply_chain_specificity",
}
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
        raise refuse("", "Expected an openEPD document, which is a JSON object.")
    doctype = str(document.get("doctype") or "openEPD").strip()
    if doctype.lower() not in ("openepd", "openindustryepd"):
        raise refuse("doctype", f"{quoted(doctype)} is not an EPD. Use openEPD or openIndustryEpd.")
    notes: list[str] = []
    gwp, (unit, size) = _gwp(document, notes), _declared_unit(document)
    if size != 1:
        notes.append(f"It declares {quantity(gwp)} kg CO₂e for {quantity(size, 6)} {UNITS[unit]}.")
    ec3 = _at(document, "ec3") or _at(document, "ext", "ec3")
    industry = doctype.lower() == "openindustryepd" or _at(ec3, "manufacturer_specific") is False
    stated = {ours: value for ours, theirs in _FLAGS.items() if (value := _at(ec3, theirs)) is not None}
    if not industry and (silent := [theirs for ours, theirs in _FLAGS.items() if ours not in stated]):
        notes.append(f"It does not state {', '.join(silent)}: taken as not specific.")
    category = _at(document, "product_classes", "io.cqd.ec3") or _at(ec3, "category")
    if category and not any(word in str(category).lower() for word in ("concrete", "readymix")):
        notes.append(f"Its category is {quoted(category)}, but these uncertainty factors are for concrete.")
    name = " ".join(str(document.get("product_name") or document.get("name") or "").split())[:200]
    fields = {"name": name or None, "gwp": gwp / size, "declared_unit": unit, "industry_wide": industry}
    try:
        return Reading(validate(Declaration, fields | stated), notes)
    except InvalidInput as refusal:
        places = {ours: f"ec3.{theirs}" for ours, theirs in _FLAGS.items()} | {"gwp": "impacts"}
        found = (Problem(places.get(p.field, p.field), p.code, p.message) for p in refusal.problems)
        raise InvalidInput(*found) from None


def _declared_unit(document: object) -> tuple[str, float]:
    written = _at(document, "declared_unit", "unit")
    if written is None:
        raise refuse("declared_unit", "The document gives no declared unit, with qty and unit.", "required")
    if not (known := _DECLARED_UNITS.get(str(written).lower().translate(_PLAIN))):
        raise refuse("declared_unit.unit", f"{quoted(written)} is not one of {', '.join(_DECLARED_UNITS)}.")
    size = _number(_at(document, "declared_unit", "qty"), "declared_unit.qty") * known[1]
    if size <= 0:
        raise refuse("declared_unit.qty", "Must be more than 0.")
    return known[0], size


def _gwp(document: dict[str, Any], notes: list[str]) -> float:
    """In kg CO2e for the declared unit, from A1 to A3."""
    impacts, found = document.get("impacts"), {}
    for method in impacts if isinstance(impacts, dict) else ():
        for stages in (["A1A2A3"], ["A1", "A2", "A3"]):
            if all(_at(impacts, method, "gwp", stage, "mean") is not None for stage in stages):
                found[method] = stages
                break
    if not found:
        message = "The document has no gwp for A1A2A3, nor for each of A1, A2 and A3."
        raise refuse("impacts", message, "required")
    method = _PREFERRED_METHOD if _PREFERRED_METHOD in found else next(iter(found))
    notes.append(f"Its GWP is by {quoted(method)}{', one of several' if len(found) > 1 else ''}.")
    total = 0.0
    for stage in found[method]:
        place, measured = f"impacts.{quoted(method)[1:-1]}.gwp.{stage}", _at(impacts, method, "gwp", stage)
        unit = str(measured.get("unit") or "kgCO2e")
        if not (size := _KILOGRAMS.get(unit.lower().translate(_PLAIN))):
            raise refuse(f"{place}.unit", f"{quoted(unit)} is not kgCO2e, tCO2e or gCO2e.")
        total += _number(measured["mean"], f"{place}.mean") * size
    return total
