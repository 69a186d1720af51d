"""What must hold of a factor set before anybody calculates with it."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

from factors.engine.caveats import Caveat
from factors.engine.options import Options
from factors.engine.registry.indicators import INDICATOR_ENTRIES
from factors.engine.terms import Term
from factors.engine.vocabulary import (
    BASES,
    COMPONENTS,
    DRIVERS,
    HAULED,
    INDICATORS,
    PATHWAYS,
    TERM_CONDITIONS,
)
from warm.core.errors import InvalidInput, Problem, did_you_mean, quoted
from warm.core.numbers import quantity
from warm.core.validation import validate

LARGEST_VALUES = {entry.name: entry.limit for entry in INDICATOR_ENTRIES}
# A `haul` term is for one mile, so it is this much smaller.
HAUL_SCALE = 0.001
LARGEST_REGION_VALUES = {"grid_intensity": 5, "heat_rate": 50}
LONGEST_SOURCE = 500

VOCABULARIES: dict[str, Mapping[str, str]] = {
    "pathway": PATHWAYS,
    "indicator": INDICATORS,
    "component": COMPONENTS,
    "driver": DRIVERS,
    **TERM_CONDITIONS,
    "basis": BASES,
}
SETTINGS = [dict(zip(TERM_CONDITIONS, values, strict=True)) for values in product(*TERM_CONDITIONS.values())]
"""Every combination of the conditions, the defaults first."""
_SETTINGS_WITH = {
    (name, value): sum(1 << bit for bit, setting in enumerate(SETTINGS) if setting[name] == value)
    for name, values in TERM_CONDITIONS.items()
    for value in values
}

FactorKey = tuple[str, str, str]
"""Material, pathway and indicator."""


def settings_of(term: Term) -> int:
    """Where a term holds: one bit for each of `SETTINGS`."""
    bits = (1 << len(SETTINGS)) - 1
    for condition in term.conditions.items():
        bits &= _SETTINGS_WITH.get(condition, 0)
    return bits


def first_setting(bits: int) -> dict[str, str]:
    """The conditions, off their defaults, of the first of these settings."""
    setting = SETTINGS[(bits & -bits).bit_length() - 1]
    return {name: value for name, value in setting.items() if value != SETTINGS[0][name]}


def setting_text(conditions: Mapping[str, str]) -> str:
    return ", ".join(f"{name}={value}" for name, value in conditions.items()) or "default options"


def factor_key(term: Term) -> FactorKey:
    return term.material, term.pathway, term.indicator


def identity(term: Term) -> tuple[str, ...]:
    """What makes two terms the same term, whatever their value, basis and source."""
    return *factor_key(term), term.component, term.driver, *(getattr(term, name) for name in TERM_CONDITIONS)


def term_name(term: Term) -> str:
    name = ", ".join([*factor_key(term), term.component, term.driver])
    return f"{name} ({setting_text(term.conditions)})" if term.conditions else name


def term_problems(term: Term) -> Iterator[Problem]:
    """What is wrong with a term by itself, by field."""
    for name, choices in VOCABULARIES.items():
        value = getattr(term, name)
        if value not in choices and (value or name not in TERM_CONDITIONS):
            said = (
                f"{quoted(value)} is not known.{did_you_mean(value, list(choices))}"
                if value
                else "It is blank."
            )
            yield Problem(name, "unknown_choice", f"{said} Use: {', '.join(choices)}.")
    limit = LARGEST_VALUES.get(term.indicator, math.inf) * (HAUL_SCALE if term.driver == "haul" else 1)
    if not math.isfinite(term.value):
        yield Problem("value", "not_finite", "Enter a finite number, not NaN or infinity.")
    elif abs(term.value) > limit:
        message = f"{quantity(term.value)} is outside ±{quantity(limit)}, the limit for this kind of term."
        yield Problem("value", "too_large", f"{message} Check its unit: terms are per short ton.")
    if term.driver == "haul" and term.pathway in PATHWAYS.keys() - HAULED:
        message = f"{PATHWAYS[term.pathway]} hauls nothing, so this term would never count."
        yield Problem("driver", "invalid", message)
    if not term.source.strip():
        yield Problem("source", "required", "Say where a reader can check the value.")
    elif any(character < " " for character in term.source):
        yield Problem("source", "invalid", "Remove the control characters.")
    elif len(term.source) > LONGEST_SOURCE:
        yield Problem("source", "invalid", f"Use at most {LONGEST_SOURCE} characters.")


def clashes(terms: Sequence[Term]) -> Iterator[tuple[int, int]]:
    """The positions of each term that would count twice, and of an earlier one that it overlaps."""
    seen: dict[tuple[str, ...], list[tuple[int, int]]] = defaultdict(list)
    for position, term in enumerate(terms):
        bits, alike = settings_of(term), seen[*factor_key(term), term.component, term.driver]
        earlier = next((other for other, covered in alike if covered & bits), None)
        if earlier is not None:
            yield position, earlier
        elif bits:
            alike.append((position, bits))


def clash_problem(field: str, term: Term, other: Term, other_name: str) -> Problem:
    if term.conditions == other.conditions:
        return Problem(field, "duplicate_term", f"This repeats {other_name}, so it would count twice.")
    both = setting_text(term.conditions | other.conditions)
    return Problem(field, "overlapping_terms", f"This overlaps {other_name}: both would count with {both}.")


def coverage(terms: Sequence[Term]) -> dict[FactorKey, int]:
    """The settings under which each factor exists."""
    covered: dict[FactorKey, int] = {}
    for term in terms:
        if term.driver == "ton":
            covered[factor_key(term)] = covered.get(factor_key(term), 0) | settings_of(term)
    return covered


def check_each_term(terms: Sequence[Term]) -> list[Problem]:
    """What even an unfinished draft must keep to."""
    problems = [
        Problem(f"{term_name(term)}: {problem.field}", problem.code, problem.message)
        for term in terms
        for problem in term_problems(term)
    ]
    for later, earlier in clashes(terms):
        other = f"the term {term_name(terms[earlier])}"
        problems.append(clash_problem(term_name(terms[later]), terms[later], terms[earlier], other))
    return problems


def check_terms(terms: Sequence[Term]) -> list[Problem]:
    problems, covered = check_each_term(terms), coverage(terms)
    if not any(indicator == "ghg" for _, _, indicator in covered):
        problems.append(Problem("", "no_factors", "The set has no greenhouse gas factor."))
    for term in terms:
        if (bits := settings_of(term)) and not bits & covered.get(factor_key(term), 0):
            message = "This would never count: its factor has no term with the driver “ton”."
            problems.append(Problem(term_name(term), "unused_term", message))
    return problems + _regional_gaps(terms)


def _regional_gaps(terms: Sequence[Term]) -> list[Problem]:
    """A run puts the same tons in every state, so a factor that exists in one region must in all."""
    everywhere = coverage([term for term in terms if not term.region])
    message = "A term for one region needs a term with the driver “ton” that holds in every region."
    return [
        Problem(term_name(term), "regional_factor", message)
        for term in terms
        if term.region and settings_of(replace(term, region="")) & ~everywhere.get(factor_key(term), 0)
    ]


def vanished_factors(terms: Sequence[Term], parent_terms: Sequence[Term]) -> list[Problem]:
    """The parent's factors that are gone, under any setting of the options."""
    now, earlier = coverage(terms), coverage(parent_terms)
    dropped = {key[2] for key in earlier} - {key[2] for key in now}
    problems = [
        Problem(indicator, "vanished_factor", "The parent has this indicator; this set has no factor for it.")
        for indicator in sorted(dropped)
    ]
    for key, before in earlier.items():
        if key[2] not in dropped and (lost := before & ~now.get(key, 0)):
            when = f"with {setting_text(first_setting(lost))}" if lost != before else "under any options"
            message = f"The parent has this factor; this set does not {when}."
            problems.append(Problem(", ".join(key), "vanished_factor", message))
    return problems


def region_problems(values: Mapping[str, float]) -> Iterator[Problem]:
    for name, value in values.items():
        if not 0 <= value <= LARGEST_REGION_VALUES[name]:
            yield Problem(name, "invalid", f"Must be a number from 0 to {LARGEST_REGION_VALUES[name]}.")


def check_regions(regions: Mapping[str, Mapping[str, float]], needed: Collection[str]) -> list[Problem]:
    problems = [
        Problem(f"Region {name}", "missing_region", "Some states are in this region, but the set lacks it.")
        for name in sorted(set(needed) - set(regions))
    ]
    for name, values in regions.items():
        if name not in needed:
            problems.append(Problem(f"Region {name}", "unknown_region", "No state is in this region."))
        problems += [problem.under(f"Region {name}") for problem in region_problems(values)]
    return problems


def check_caveats(caveats: object, materials: Collection[str]) -> list[Problem]:
    if not isinstance(caveats, list):
        return [Problem("caveats", "invalid_caveat", "Expected a list.")]
    problems: list[Problem] = []
    codes = set()
    for position, entry in enumerate(caveats):
        place = f"caveats[{position}]"
        try:
            caveat = validate(Caveat, entry)
        except InvalidInput as refusal:
            problems += [Problem(p.under(place).field, "invalid_caveat", p.message) for p in refusal.problems]
            continue
        named: list[tuple[str, Sequence[str], Collection[str]]] = [
            ("materials", caveat.materials, materials),
            ("component", [caveat.component] if caveat.component else [], COMPONENTS),
            ("changed", caveat.changed, Options.model_fields),
            *((f"when.{name}", values, TERM_CONDITIONS[name]) for name, values in caveat.when.items()),
        ]
        problems += [
            Problem(
                f"{place}.{field}",
                "invalid_caveat",
                f"{quoted(v)} is not known.{did_you_mean(v, list(known))}",
            )
            for field, values, known in named
            for v in values
            if v not in known
        ]
        if caveat.code in codes:
            problems.append(
                Problem(f"{place}.code", "invalid_caveat", f"{quoted(caveat.code)} is used twice.")
            )
        codes.add(caveat.code)
    return problems
