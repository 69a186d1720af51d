"""Numbers as people type them and as pages print them."""

import math
import re

from warm.core.errors import quoted

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([, \u00a0\u202f])\d{3}(\1\d{3})*(\.\d*)?", re.ASCII)
_DECIMAL_COMMA = re.compile(r"[+-]?[\d.,]*,[\d.,]*", re.ASCII)
_LONGEST = 100


def parse_number(value: object) -> float:
    """A finite number from JSON or from typed text such as `1,200`; ValueError says why not."""
    if type(value) is float:
        number = value
    elif isinstance(value, str):
        number = _parse_text(value)
    elif isinstance(value, int | float) and not isinstance(value, bool):
        try:
            number = float(value)
        except OverflowError:
            raise ValueError("This number is too large.") from None
    else:
        raise ValueError("Enter a number.")
    if not math.isfinite(number):
        raise ValueError("Enter a finite number, not NaN or infinity.")
    return number


def _parse_text(typed: str) -> float:
    text = typed.strip().replace("−", "-")
    if not text:
        raise ValueError("Enter a number.")
    if len(text) <= _LONGEST:
        if _PLAIN.fullmatch(text):
            return float(text)
        if grouped := _GROUPED.fullmatch(text):
            return float(text.replace(grouped[1], ""))
        if _DECIMAL_COMMA.fullmatch(text):
            raise ValueError(
                f"{quoted(text)} is ambiguous. Use a point for decimals and commas only between thousands."
            )
    if text.lower().lstrip("+-") in {"nan", "inf", "infinity"}:
        return math.nan
    raise ValueError(f"{quoted(text)} is not a number.")


def typed(number: float) -> str:
    """The shortest text that reads back as exactly this number."""
    return repr(float(number) + 0.0).removesuffix(".0")


def significant_places(number: float, digits: int) -> int:
    """The decimals that show this many significant digits."""
    return max(0, digits - 1 - math.floor(math.log10(abs(number)))) if number else 0


def figure(number: float, digits: int = 3, *, signed: bool = False) -> str:
    """For reading: at least `digits` significant digits, so that a small amount never shows as zero."""
    if number == 0:
        return "0"
    places = significant_places(number, digits)
    text = f"{abs(number):,.{places}f}" if places <= 12 else f"{abs(number):.{digits - 1}e}"
    return ("-" if number < 0 else "+" if signed else "") + text


def rounded(number: float, *, signed: bool = False) -> str:
    """For a finding: three significant digits, such as 65.3, 14,000 or 160 million."""
    short = float(f"{number:.3g}")
    for size, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if abs(short) >= size:
            return f"{figure(short / size, signed=signed)} {word}"
    return figure(short, signed=signed)


def rounded_amount(number: float) -> str:
    """Like `rounded`, without trailing zeros: 12 tons, not 12.0."""
    digits, space, word = rounded(number).partition(" ")
    if "." in digits and "e" not in digits:
        digits = digits.rstrip("0").rstrip(".")
    return digits + space + word


def rounded_dollars(amount: float) -> str:
    """For a finding: $45.50, $4,550 or $1.23 million."""
    short = float(f"{amount:.3g}")
    if abs(short) < 1e6:
        return dollars(short)
    return f"{'-' if short < 0 else ''}${rounded(abs(short))}"


def quantity(number: float, digits: int = 9) -> str:
    """Like `figure`, without trailing zeros: for amounts that somebody entered."""
    text = figure(number, digits)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def places_for(largest: float) -> int:
    """The decimal places for a column of figures, given the largest in size."""
    size = abs(largest)
    if size >= 100_000:
        return 0
    return 2 if size >= 10 or size == 0 else min(8, 3 - math.floor(math.log10(size)))


def fixed(number: float, places: int, *, signed: bool = False) -> str:
    """To a column's decimal places, or to more where it would otherwise show as zero."""
    if number and round(number, places) == 0:
        return figure(number, 1, signed=signed)
    return f"{number + 0.0:{'+' if signed and number else ''},.{places}f}"


def dollars(amount: float, places: int | None = None) -> str:
    """Without `places`, cents show only in a small amount that has some."""
    size = abs(amount)
    if places is None:
        shown = fixed(size, 0 if size >= 1000 else 2).removesuffix(".00")
    else:
        shown = fixed(size, places)
    return f"-${shown}" if amount < 0 else f"${shown}"


def percentage(share: float, digits: int | None = None) -> str:
    """To one decimal, or to `digits` significant ones."""
    if digits:
        return f"{figure(share * 100, digits)}%"
    # Nearly all must not read as all.
    return "over 99.9%" if 0.9995 <= share < 1 - 1e-9 else f"{fixed(share * 100, 1)}%"
