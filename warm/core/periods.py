"""Dates and periods as people write them: what they are called, which contains which, and their order."""

import calendar
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

_MONTHS = {name.lower(): number for number, name in enumerate(calendar.month_abbr) if name}
_MONTH = (
    r"(?P<name>jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t(ember)?)?"
    r"|oct(ober)?|(nov|dec)(ember)?)"
)
_YEAR = r"(?P<year>(19[5-9]|20[0-9])\d)"
_SHORT = r"(?P<short>\d\d)"
# The first form that a text contains decides.
_FORMS = [
    re.compile(rf"(?<![a-z\d]){form}(?![a-z\d])", re.IGNORECASE)
    for form in (
        r"(?P<fiscal>fy ?'?\d{2,4}([-/]\d{2,4})?|(19|20)\d\d ?[-/–] ?((19|20)\d\d|1[3-9]|[2-9]\d))",
        rf"{_YEAR} ?[-/.] ?(?P<month>0?[1-9]|1[0-2])([-/.](?P<day>\d\d?)(t[\d:.z+-]+)?)?",
        rf"(?P<first>\d\d?)[-/.](?P<second>\d\d?)[-/.]({_YEAR}|{_SHORT})",
        rf"(?P<month>0?[1-9]|1[0-2]) ?[-/.] ?{_YEAR}",
        rf"((?P<day>\d\d?)[ -])?{_MONTH}\.?[ ,_-]*((?P<day_after>\d\d?),? )?{_YEAR}",
        rf"{_YEAR}[ _-]*{_MONTH}",
        rf"((?P<day>\d\d?)-)?{_MONTH}(-| ?'){_SHORT}",
        rf"q(?P<quarter>[1-4])[ _-]*{_YEAR}",
        rf"{_YEAR}[ _-]*q(?P<quarter>[1-4])",
        rf"(?P<quarter>[1-4])(st|nd|rd|th) (quarter|qtr)\.?([ ,]+{_YEAR})?",
        rf"(cy ?)?{_YEAR}(?P<month>0[1-9]|1[0-2])?",
        r"(q|qtr ?|quarter )(?P<quarter>[1-4])",
        _MONTH,
    )
]
_DAY_OR_MONTH = _FORMS[2]
_MONTH_NAME = _FORMS[-1]
_STANDARD_NAME = re.compile(r"\d{4}(-\d\d|-Q\d)?")

_FISCAL_WORDS = {"fy", "sfy", "ffy", "fye", "f", "fiscal", "financial", "sy", "school", "ay", "academic"}
# These are numbered from the start of a fiscal year, whichever month that is.
_FISCAL_PARTS = {"q", "qtr", "quarter", "h", "half", "p", "period", "w", "wk", "week"}
_TWO_YEARS = re.compile(r"\d\d ?[-/–] ?\d\d")
# Two-digit years further apart than this are more likely days, as in `Dec-31`, `Jan-01`.
_MOST_SHORT_YEARS_APART = 15


@dataclass(frozen=True)
class Period:
    """What a text says of time. A part that it does not give is 0 or empty."""

    year: int = 0
    quarter: int = 0
    month: int = 0
    day: int = 0
    fiscal_year: str = ""
    has_short_year: bool = False

    @property
    def name(self) -> str:
        """As `2025`, `2025-Q1` or `2025-03`, so that names sort and one contains another."""
        if self.fiscal_year:
            return self.fiscal_year
        if self.quarter:
            return f"{self.year}-Q{self.quarter}" if self.year else f"Q{self.quarter}"
        if not self.year:
            return calendar.month_abbr[self.month]
        return f"{self.year}-{self.month:02}" if 1 <= self.month <= 12 else str(self.year)


def parse(text: str, month_place: str = "") -> tuple[Period, str]:
    """The period that a text mentions, and the rest of the text.

    `month_place` says whether the month of `01/02/2025` is "first" or "second". Else only its year is read.
    """
    for form in _FORMS:
        if found := form.search(text):
            rest = f"{text[: found.start()]} {text[found.end() :]}".strip()
            return _period(found.groupdict(), month_place), rest
    return Period(), text


def _period(parts: dict[str, str], month_place: str) -> Period:
    if parts.get("fiscal"):
        return Period(fiscal_year=parts["fiscal"].upper())
    year = parts.get("year") or parts.get("short")
    month = int(parts.get("month") or 0)
    day = int(parts.get("day_after") or parts.get("day") or 0)
    if parts.get("name"):
        month = _MONTHS[parts["name"][:3].lower()]
    if parts.get("first") and month_place:
        month = int(parts[month_place])
        day = int(parts["second" if month_place == "first" else "first"])
    return Period(
        year=_full_year(year) if year else 0,
        quarter=int(parts.get("quarter") or 0),
        month=month,
        day=day,
        has_short_year=bool(parts.get("short")),
    )


def _full_year(digits: str) -> int:
    if len(digits) > 2:
        return int(digits)
    return int(digits) + (1900 if int(digits) >= 70 else 2000)


def _month_place(texts: Iterable[str]) -> str | None:
    """Where dates such as `13/04/2025` have their month: "" if they do not show it, None without any."""
    dates = [found for text in texts if (found := _DAY_OR_MONTH.search(text))]
    if not dates:
        return None
    places = [place for place in ("first", "second") if all(int(date[place]) <= 12 for date in dates)]
    return places[0] if len(places) == 1 else ""


def is_year(text: str) -> bool:
    return len(text) == 4 and text.isdecimal() and 1950 <= int(text) < 2100


def find_period(text: str) -> tuple[str, str]:
    """The name of the period that a text mentions, or "", and the rest of the text."""
    period, rest = parse(text)
    return period.name, rest


def read_periods(cells: Sequence[str]) -> tuple[list[str], bool]:
    """Each cell's period, or its own text; and whether only years are given, as `01/02/2025` is ambiguous."""
    days = {cell: _without_time(cell) for cell in cells}
    distinct = set(days.values())
    month_place = _month_place(distinct)
    names = {day: parse(day, month_place or "")[0].name or day for day in distinct}
    return [names[days[cell]] for cell in cells], month_place == ""


def _without_time(text: str) -> str:
    has_time = text[10:11] in (" ", "T") and text[13:14] == ":"
    return text[:10] if has_time else text


def join(parts: Iterable[str]) -> str:
    """One period from several columns or headings, such as a year and a month."""
    given = list(dict.fromkeys(filter(None, parts)))
    dated = max((part for part in given if _STANDARD_NAME.fullmatch(part)), key=len, default="")
    if not is_year(dated):
        return dated or " ".join(given)
    for part in given:
        month = _MONTHS.get(part.lower()) or (int(part) if part.isdecimal() and len(part) < 3 else 0)
        if 1 <= month <= 12:
            return f"{dated}-{month:02}"
    return next((f"{dated}-{part}" for part in given if re.fullmatch(r"Q\d", part)), dated)


def year_of(period: str) -> str:
    return period[:4] if _STANDARD_NAME.fullmatch(period) else period


def containing_others(periods: Iterable[str]) -> set[str]:
    """The years and quarters whose own quarters or months are among these too."""
    given = set(periods)
    wider = set()
    for period in given:
        year = period[:4] if _STANDARD_NAME.fullmatch(period) else ""
        month = int(period[5:]) if year and period[5:].isdecimal() else _MONTHS.get(period.lower())
        if month:
            wider.add(f"{year}-Q{(month + 2) // 3}".lstrip("-"))
        if year and period != year:
            wider.add(year)
    return given & wider


def sorted_names(periods: Iterable[str]) -> list[str]:
    """Names that `find_period` gave, for a list to choose from."""
    return sorted(set(periods), key=lambda period: (_MONTHS.get(period.lower(), 0), period))


def span(periods: Iterable[str]) -> str:
    ordered = sorted_names(filter(None, periods))
    return " to ".join(dict.fromkeys(ordered[:1] + ordered[-1:]))[:200]


def in_time_order(names: Iterable[str]) -> list[str]:
    """Sorted, if the names leave no doubt about their order; otherwise in the order given."""
    # A space between letters and digits lets `2025W03` and `FY2025Jul` be read.
    texts = {name: re.sub(r"(?<=\d)(?=[a-z])|(?<=[a-z])(?=\d)", " ", name.casefold()) for name in names}
    month_place = _month_place(texts.values())
    if month_place == "":
        return list(texts)
    kinds = set()
    positions = {}
    short_years = []
    for name, text in texts.items():
        period, rest = parse(text, month_place or "")
        if not (period.year or period.fiscal_year) or _is_fiscal_month(text, period, rest):
            return list(texts)
        kinds.add((bool(period.quarter), "FY" in period.fiscal_year, *_words(_MONTH_NAME.sub("", rest))))
        positions[name] = _position(period, rest)
        if period.has_short_year:
            short_years.append(period.year)
    may_be_days = short_years and max(short_years) - min(short_years) > _MOST_SHORT_YEARS_APART
    if len(kinds) > 1 or may_be_days:
        return list(texts)
    return sorted(positions, key=positions.__getitem__)


def _is_fiscal_month(text: str, period: Period, rest: str) -> bool:
    """`Jul FY2025` may come before `Jan FY2025` or after it: nothing says when the fiscal year starts."""
    words = set(_words(text))
    if _MONTH_NAME.search(text):
        return bool(words & _FISCAL_WORDS or _TWO_YEARS.search(text))
    if not (words & _FISCAL_WORDS or period.fiscal_year) or words & _FISCAL_PARTS:
        return False
    # Here a number beside the year is taken for a month, as in `FY2025-07` and `07 2024-25`.
    years = _numbers(period.fiscal_year)
    ends_in_month = len(years) == 2 and years[1] <= 12 and years[1] != (years[0] + 1) % 100
    return bool(ends_in_month or period.month or _numbers(rest))


def _position(period: Period, rest: str) -> tuple[int, ...]:
    """A period's numbers from the year down, then those beside it, such as a week's."""
    if period.fiscal_year:
        first, *last = re.findall(r"\d+", period.fiscal_year)
        return (_full_year(first), *map(int, last), *_numbers(rest))
    months = [_MONTHS[found["name"][:3]] for found in _MONTH_NAME.finditer(rest)]
    parts = [part for part in (period.quarter, period.month, period.day) if part]
    return (period.year, *parts, *months, *_numbers(rest))


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", text)


def _numbers(text: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"[0-9]+", text)]
