"""What a column's heading says of it."""

import re
from dataclasses import dataclass
from functools import lru_cache

from scenarios.imports.engine import periods, units
from scenarios.imports.engine.names import Lexicon, meaning_of, singular, split_words


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# In order of precedence: "Material destination" is a pathway.
_ROLES = {
    "remark": _words("note comment remark vendor hauler customer contractor driver supplier updated source"),
    "scenario": _words("scenario alternative"),
    "unit": _words("unit uom measure"),
    "period": _words("date month year yr period quarter qtr fy time timestamp"),
    "pathway": _words(
        "pathway disposition destination method management treatment disposal fate dropoff outcome"
    ),
    "material": _words("material commodity stream item product type description category waste fraction"),
    "state": _words("state"),
    "place": _words(
        "place county city borough municipality jurisdiction town community wasteshed fips building campus"
        " site location facility store district region area"
    ),
}
_WEIGHT = _words("weight wt wgt amount quantity qty volume mass net")
_PLAIN = _WEIGHT | _words("in of total sum load scale actual reported collected value waste material annual")
_TOTAL = _words("total subtotal sum ytd cumulative generated generation overall")
_RATE = _words("% percent percentage pct rate per ratio share average avg mean capita population")
_NOT_WEIGHT = _RATE | _words(
    "$ usd dollar cost price fee charge revenue rebate tax saving mile mileage km distance id number num"
    " count code zip ticket invoice account route truck vehicle haul trip pickup pull lift household"
    " resident employee day week hour gross tare ghg mtco mtce emission factor btu mmbtu kwh latitude longitude"
    " lat lon rank index change difference variance goal target budget density size capacity frequency row"
)
# With a material or a unit beside them, these describe weights: "Household waste", "Route tons".
_ALSO_DESCRIBES = _words("household resident route truck vehicle haul pickup pull day week")
_BASELINE = _words("baseline bau")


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
    not_weight: bool = False
    rate: bool = False
    baseline: bool = False

    @property
    def plain(self) -> bool:
        """`Tons`, `Net weight (lbs)`: the rows say what was weighed."""
        return self.weight and not self.subject and not self.period

    @property
    def telling(self) -> bool:
        return bool(self.role or self.weight or self.period or self.known or self.total or self.baseline)


@lru_cache(maxsize=4096)
def read_heading(lexicon: Lexicon, text: str) -> Heading:
    period, undated = periods.find_period(text.replace("_", " "))
    unit, rest = units.find_unit(split_words(lexicon, undated))
    words = {singular(word) for word in rest}
    if unit and words & {"per"} and words & {"year", "month"} and not (words & _RATE) - {"per"}:
        words -= {"per", "year", "month"}
    role = next((role for role, names in _ROLES.items() if words & names), "")
    known = bool(meaning_of(lexicon, undated).aliases)
    against = words & _NOT_WEIGHT
    if known or unit:
        against -= _ALSO_DESCRIBES
    counts = "loads" in rest and not unit
    subject = undated.strip(" -–:,()") if period else text
    return Heading(
        text,
        role,
        exact=role in words or (role == "pathway" and "disposition" in words),
        unit=unit,
        period=period,
        subject=subject if words - _PLAIN - _TOTAL - {"grand", "t"} or known else "",
        weight=bool(unit or words & _WEIGHT),
        known=known,
        total=bool(words & _TOTAL),
        not_weight=bool(against) or counts or bool(re.search(r"#\s*(of\b|$)|\bno\.|co2|co₂", text.lower())),
        rate=bool(words & _RATE),
        baseline=bool(words & _BASELINE),
    )
