"""Whether a file's numbers are written as `1,234.5` or as `1.234,5`."""

import re
from dataclasses import dataclass


def _decimals(mark: str, other: str) -> re.Pattern[str]:
    """The end of a number in which `mark` can only be for decimals."""
    not_three_digits = r"(?:\d{1,2}|\d{4,}+)(?![\d.,])"
    signs_of_decimals = (
        r"(?<=\d{4}.\d{3})",  # 1234.567
        r"(?<=\b0.\d{3})",  # 0.567
        r"(?<!\w.\d{3})",  # .567
        rf"(?<=[{other} \xa0\u202f]\d{{3}}.\d{{3}})",  # 1,234.567
        r"(?=[eE][+-]?\d)",  # 1.567e3
    )
    three_digits = rf"\d{{3}}(?![\d.,])(?:{'|'.join(signs_of_decimals)})"
    unit_or_exponent = r"(?:\)| ?[A-Za-z][A-Za-z. +\d-]*)?"
    return re.compile(rf"[{mark}](?:{not_three_digits}|{three_digits}){unit_or_exponent}$", re.MULTILINE)


_DECIMALS = {".": _decimals(".", ","), ",": _decimals(",", ".")}
_MILLIONS = {mark: re.compile(rf"[{mark}]\d{{3}}[{mark}]\d{{3}}\b") for mark in ".,"}
_EITHER = re.compile(r"^[-+−(]?[1-9]\d{0,2}([.,])\d{3}(?:\)| ?[A-Za-z][A-Za-z. ]*)?$", re.MULTILINE)


@dataclass(frozen=True)
class DecimalMark:
    mark: str
    """The decimal mark, or the likelier one."""
    certain: bool = False
    """The cells show this mark, and never the other."""
    doubt: str = ""
    """A cell that reads differently with the other mark, where nothing in the file settles it."""


def guess_decimal_mark(text: str, separator: str) -> DecimalMark:
    """`text` has one cell a line, so that a million can be searched at once."""
    point = _shows(text, ".", ",")
    comma = _shows(text, ",", ".")
    if point != comma:
        return DecimalMark("." if point else ",", certain=True)
    if point:
        likelier = max(".,", key=lambda mark: len(_DECIMALS[mark].findall(text)))
    else:
        likelier = "," if separator == ";" else "."
    for either in _EITHER.finditer(text):
        # Where commas part the cells, a point is for decimals.
        if point or either[1] == "," or separator != ",":
            return DecimalMark(likelier, doubt=either[0])
    return DecimalMark(likelier)


def could_be_thousands(cell: str) -> bool:
    return bool(_EITHER.fullmatch(cell))


def _shows(text: str, mark: str, other: str) -> bool:
    if mark in text and _DECIMALS[mark].search(text):
        return True
    return other in text and bool(_MILLIONS[other].search(text))
