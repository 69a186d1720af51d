"""A column, and what its heading says of it."""

import re
from dataclasses import dataclass
from functools import lru_cache

from scenarios.imports.engine import units
from scenarios.imports.engine.names import Lexicon, meaning_of, phrase_of, split_words
from scenarios.imports.engine.words import (
    ASIDE,
    BASELINE,
    COUNT,
    COUNTED,
    DIVERTED,
    NOT_WEIGHT,
    OTHER_SPAN,
    PLAIN,
    RATE,
    ROLES,
    TOTAL,
    WEIGHT,
    singular,
)
from warm.core import periods


@dataclass(frozen=True)
class Heading:
    text: str = ""
    role: str = ""
    """What its words suggest for a column of names."""
    exact: bool = False
    """It has the very word for that role."""
    unit: str = ""
    period: str = ""
    subject: str = ""
    """What is weighed, where the heading says more than that it is a weight."""
    weight: bool = False
    known: bool = False
    """The subject has a material or a pathway in it."""
    total: bool = False
    other_span: bool = False
    not_weight: bool = False
    aside: bool = False
    """Its numbers are likely a part of another column's, a count or a forecast."""
    diverted: bool = False
    disposal: bool = False
    """Its tons were landfilled or burned."""
    baseline: bool = False

    @property
    def plain(self) -> bool:
        """`Tons`, `Net weight (lbs)`: the rows say what was weighed."""
        return self.weight and not (self.subject or self.period or self.other_span)

    @property
    def telling(self) -> bool:
        return bool(self.role or self.weight or self.period or self.known or self.total or self.baseline)


@dataclass(frozen=True)
class SheetColumn:
    index: int
    name: str
    heading: Heading
    sample: tuple[str, ...]
    role: str = "ignore"
    reason: str = ""
    doubt: str = ""
    """A question, where the role is only the likelier one."""


@lru_cache(maxsize=4096)
def read_heading(lexicon: Lexicon, text: str) -> Heading:
    period, undated = periods.find_period(re.sub(r"(?i)\w+[ -]to[ -]date", "ytd", text.replace("_", " ")))
    unit, rest = units.find_unit(split_words(lexicon, undated))
    words = {singular(word) for word in rest}
    if unit and words & {"per"} and words & {"year", "month"} and not (words & RATE) - {"per"}:
        words -= {"per", "year", "month"}
    role = next((role for role, names in ROLES.items() if words & names), "")
    meaning = meaning_of(lexicon, undated)
    known = bool(meaning.aliases)
    # "High-density polyethylene" is no density, and "No. 1 plastic" no number.
    own = {word for alias in meaning.aliases for word in phrase_of(alias.name)}
    against = (words & NOT_WEIGHT) - own
    numbered = "no" not in own and re.search(r"#\s*(of\b|$)|\bno\.", text.lower())
    if known or unit:
        against -= COUNTED
    counts = "loads" in rest and not unit
    subject = undated.strip(" -–:,()") if period else text
    return Heading(
        text,
        role,
        exact=role in words or (role == "pathway" and "disposition" in words),
        unit=unit,
        period=period,
        subject=subject if words - PLAIN - TOTAL or known else "",
        weight=bool(unit or words & WEIGHT),
        known=known,
        total=bool(words & TOTAL),
        not_weight=bool(against or counts or numbered or re.search(r"co2|co₂", text.lower())),
        aside=bool(words & ASIDE or COUNT.search(text.lower())),
        diverted=bool(words & DIVERTED) and (not known or meaning.negated),
        disposal=any(alias.pathway in ("landfilling", "combustion") for alias in meaning.aliases),
        other_span=bool(words & OTHER_SPAN),
        baseline=bool(words & BASELINE),
    )
