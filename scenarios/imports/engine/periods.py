"""Dates and periods, as `2025`, `2025-Q1` or `2025-03`, so that they sort and one contains another."""

import calendar
import re
from collections.abc import Iterable, Sequence

_MONTHS = {name.lower(): number for number, name in enumerate(calendar.month_abbr) if name}
_MONTH = r"(?P<name>jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t(ember)?)?|oct(ober)?|(nov|dec)(ember)?)"  # noqa: E501
_YEAR = r"(?P<year>(19[5-9]|20[0-9])\d)"
_SHORT = r"(?P<short>\d\d)"
_FORMS = [
    re.compile(rf"(?<![a-z\d]){form}(?![a-z\d])", re.IGNORECASE)
    for form in (
        r"(?P<fiscal>fy ?'?\d{2,4}([-/]\d{2,4})?|(19|20)\d\d ?[-/–] ?((19|20)\d\d|1[3-9]|[2-9]\d))",
        rf"{_YEAR} ?[-/.] ?(?P<month>0?[1-9]|1[0-2])([-/.]\d\d?(t[\d:.z+-]+)?)?",
        rf"(?P<first>\d\d?)[-/.](?P<second>\d\d?)[-/.]({_YEAR}|{_SHORT})",
        rf"(?P<month>0?[1-9]|1[0-2]) ?[-/.] ?{_YEAR}",
        rf"(\d\d?[ -])?{_MONTH}\.?[ ,_-]*(\d\d?,? )?{_YEAR}",
        rf"{_YEAR}[ _-]*{_MONTH}",
        rf"(\d\d?-)?{_MONTH}(-| ?'){_SHORT}",
        rf"q(?P<quarter>[1-4])[ _-]*{_YEAR}",
        rf"{_YEAR}[ _-]*q(?P<quarter>[1-4])",
        rf"(?P<quarter>[1-4])(st|nd|rd|th) (quarter|qtr)\.?([ ,]+{_YEAR})?",
        rf"(cy ?)?{_YEAR}(?P<month>0[1-9]|1[0-2])?",
        r"(q|qtr ?|quarter )(?P<quarter>[1-4])",
        _MONTH,
    )
]
_DAY_OR_MONTH = _FORMS[2]
_SORTABLE = re.compile(r"\d{4}(-\d\d|-Q\d)?")


def is_year(text: str) -> bool:
    return len(text) == 4 and text.isdecimal() and 1950 <= int(text) < 2100


def find_period(text: str, order: str = "") -> tuple[str, str]:
    """The period that a text mentions, or "", and the rest of the text."""
    for form in _FORMS:
        if found := form.search(text):
            return _name(found.groupdict(), order), f"{text[: found.start()]} {text[found.end() :]}".strip()
    return "", text


def _name(parts: dict[str, str], order: str) -> str:
    if parts.get("fiscal"):
        return parts["fiscal"].upper()
    short = parts.get("short")
    year = parts.get("year") or (short and f"{19 if int(short) >= 70 else 20}{short}")
    month = _MONTHS[parts["name"][:3].lower()] if parts.get("name") else int(parts.get("month") or 0)
    if parts.get("first") and order:
        month = int(parts[order])
    if parts.get("quarter"):
        return f"{year}-Q{parts['quarter']}" if year else f"Q{parts['quarter']}"
    if not year:
        return calendar.month_abbr[month]
    return f"{year}-{month:02}" if 1 <= month <= 12 else year


def read_periods(cells: Sequence[str]) -> tuple[list[str], bool]:
    """Each cell's period, or its own text; and whether only years are given, as `01/02/2025` is ambiguous."""
    days = {cell: cell[:10] if cell[10:11] in (" ", "T") and cell[13:14] == ":" else cell for cell in cells}
    dates = [found for day in set(days.values()) if (found := _DAY_OR_MONTH.search(day))]
    months = [part for part in ("first", "second") if all(int(date[part]) <= 12 for date in dates)]
    order = months[0] if len(months) == 1 else ""
    names = {day: find_period(day, order)[0] or day for day in set(days.values())}
    return [names[days[cell]] for cell in cells], bool(dates) and not order


def join(parts: Iterable[str]) -> str:
    """One period from several columns or headings, such as a year and a month."""
    given = list(dict.fromkeys(filter(None, parts)))
    dated = max((part for part in given if _SORTABLE.fullmatch(part)), key=len, default="")
    if not is_year(dated):
        return dated or " ".join(given)
    for part in given:
        month = _MONTHS.get(part.lower()) or (int(part) if part.isdecimal() and len(part) < 3 else 0)
        if 1 <= month <= 12:
            return f"{dated}-{month:02}"
    return next((f"{dated}-{part}" for part in given if re.fullmatch(r"Q\d", part)), dated)


def year_of(period: str) -> str:
    return period[:4] if _SORTABLE.fullmatch(period) else period


def containing_others(periods: Iterable[str]) -> set[str]:
    """The years and quarters whose own quarters or months are among these too."""
    given, wider = set(periods), set()
    for period in given:
        year = period[:4] if _SORTABLE.fullmatch(period) else ""
        month = int(period[5:]) if year and period[5:].isdecimal() else _MONTHS.get(period.lower())
        if month:
            wider.add(f"{year}-Q{(month + 2) // 3}".lstrip("-"))
        if year and period != year:
            wider.add(year)
    return given & wider


def in_order(periods: Iterable[str]) -> list[str]:
    return sorted(set(periods), key=lambda period: (_MONTHS.get(period.lower(), 0), period))


def span(periods: Iterable[str]) -> str:
    ordered = in_order(filter(None, periods))
    return " to ".join(dict.fromkeys(ordered[:1] + ordered[-1:]))[:200]
