"""Published tables that are no factor sets: EPA's Hub factors, the IPCC's defaults, and landfill data."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from warm.core.errors import Problem, quoted
from warm.core.numbers import parse_number, quantity

KINDS = {"hub": "Scope 3 factors", "ipcc": "Community inventory", "landfill": "Landfill data"}
# The years of age that landfill data covers.
AGES = 100
# By how its unit starts: the largest value. It guards against a percent in place of a fraction.
_LARGEST = {"fraction": 1, "share": 1, "t C per": 1, "t dry": 1, "per year": 5, "t CO2e": 100}
_LARGEST_OF_ANY = 10_000
_DIVISORS = ("reference_bulk_decay_rate", "bulk_decay_rate", "decay_rate", "cell_years", "methane_kg")
# Quantities whose conditions divide a whole among them.
_WHOLES = ("waste_type", "whole_type", "rest_type", "national_gas", "national_moisture")

Key = tuple[str, str, str]
"""Quantity, subject and condition."""


@dataclass(frozen=True, eq=False)
class Constants:
    """An edition, ready to calculate with."""

    slug: str
    name: str
    source: str
    rows: Mapping[Key, tuple[float, ...]]

    def value(self, name: str, subject: str = "", condition: str = "") -> float:
        return self.rows[name, subject, condition][0]

    def by_condition(self, name: str, subject: str = "") -> Mapping[str, float]:
        """Empty if the edition has no such row."""
        return self._grouped.get((name, subject), {})

    @cached_property
    def _grouped(self) -> dict[tuple[str, str], dict[str, float]]:
        grouped: dict[tuple[str, str], dict[str, float]] = defaultdict(dict)
        for (name, subject, condition), numbers in self.rows.items():
            grouped[name, subject][condition] = numbers[0]
        return dict(grouped)


def read_numbers(text: str) -> tuple[float, ...]:
    return tuple(map(parse_number, text.split()))


def value_problem(name: str, unit: str, text: str) -> str:
    """What is wrong with a constant's value; empty if nothing is."""
    try:
        numbers = read_numbers(text)
    except ValueError as error:
        return str(error)
    if name.startswith("average_") and len(numbers) != AGES:
        return f"Give {AGES} numbers, one for each age, with spaces between. These are {len(numbers)}."
    if not name.startswith("average_") and len(numbers) != 1:
        return "Give one number."
    largest = next((most for start, most in _LARGEST.items() if unit.startswith(start)), _LARGEST_OF_ANY)
    if not all(0 <= number <= largest for number in numbers):
        return f"Must be from 0 to {quantity(largest)}. Its unit is {unit}."
    if name in _DIVISORS and not numbers[0]:
        return "Must be more than 0."
    return ""


def whole_problems(constants: Constants) -> Iterator[Problem]:
    """Shares that must add up to 1, and do not."""
    wholes: Iterable[tuple[str, str]] = dict.fromkeys(key[:2] for key in constants.rows if key[0] in _WHOLES)
    for name, subject in wholes:
        total = math.fsum(constants.by_condition(name, subject).values())
        if abs(total - 1) > 1e-4:
            place = quoted(f"{name} {subject}".strip(), 150)
            yield Problem("", "invalid", f"The shares of {place} add up to {quantity(total)}, not 1.")
