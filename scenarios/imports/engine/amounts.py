"""Weights as files write them: `1,234.5`, `1.234,5`, `1 234`, `(12)`, `12 lbs`, `n/a`."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from factors.engine.terms import Floats
from scenarios.imports.engine import units
from scenarios.imports.engine.grids import Codes
from scenarios.imports.engine.unpack import STORED

BLANK, UNREADABLE = math.nan, math.inf
_NOTHING = {"", "n/a", "na", "n.a.", "n/c", "n/r", "nr", "nd", "null", "none", "no data", "not reported"}
# Accounting formats print zero as a dash.
_ZERO = {"-", "--", "–", "—"}
_BLOCK = 256


def _style(group: str, mark: str) -> str:
    return rf"(?:[0-9]{{1,20}}+|[1-9][0-9]{{0,2}}(?:{group}[0-9]{{3}}){{1,6}})(?:{mark}[0-9]*+)?"


_ORDINARY = {
    ".": re.compile(rf"(?:{_style(',', '[.]')}(?:{STORED})?\n)*+"),
    ",": re.compile(rf"(?:{_style('[.]', ',')}\n)*+"),
}
_NUMBER = {
    mark: re.compile(rf"(?:{_style(f'[{other} ]', f'[{mark}]')}|[{mark}][0-9]+)(?:e[+-]?[0-9]{{1,3}})?")
    for mark, other in (".,", ",.")
}
_SCIENTIFIC = re.compile(r"[0-9]+\.[0-9]+e[+-]?[0-9]{1,3}")
_WITH_UNIT = re.compile(r"(.*[0-9.]) ?([a-z][a-z. ]*3?)")
# These read many cells at once, one a line.
_EITHER = re.compile(r"^[-+−(]?[1-9]\d{0,2}([.,])\d{3}(?:\)| ?[A-Za-z][A-Za-z. ]*)?$", re.MULTILINE)
_SHOWS = {
    mark: re.compile(
        rf"[{mark}](?:(?:\d{{1,2}}|\d{{4,}}+)(?![\d.,]|{STORED}$)|\d{{3}}(?![\d.,]|{STORED}$)"
        rf"(?:(?<=\d{{4}}.\d{{3}})|(?<=\b0.\d{{3}})|(?<=[{other} \xa0\u202f]\d{{3}}.\d{{3}})))"
        rf"(?:\)| ?[A-Za-z][A-Za-z. +\d-]*)?$",
        re.MULTILINE,
    )
    for mark, other in (".,", ",.")
}
_GROUPS = {mark: re.compile(rf"[{other}]\d{{3}}[{other}]\d{{3}}\b") for mark, other in (".,", ",.")}


@dataclass(frozen=True)
class Style:
    mark: str
    """The decimal mark, or the likelier one."""
    doubt: str = ""
    """A cell that reads differently with the other mark, where nothing in the file settles it."""


def find_style(columns: Iterable[Sequence[str]], separator: str) -> Style:
    text = "\n".join("\n".join(column) for column in columns)

    def shows(mark: str, other: str) -> bool:
        return bool(
            (mark in text and _SHOWS[mark].search(text)) or (other in text and _GROUPS[mark].search(text))
        )

    point, comma = shows(".", ","), shows(",", ".")
    if point != comma:
        return Style("." if point else ",")
    if point:
        likelier = max(".,", key=lambda mark: len(_SHOWS[mark].findall(text)))
    else:
        likelier = "," if separator == ";" else "."
    for either in _EITHER.finditer(text):
        # Where commas part the cells, a point is for decimals.
        if point or either[1] == "," or separator != ",":
            return Style(likelier, either[0])
    return Style(likelier)


def read_amount(cell: str, mark: str) -> tuple[float, str]:
    """The number (or BLANK, or UNREADABLE), and the unit that follows it, if any."""
    if len(cell) > 60 or any(c in cell for c in "¹²⁴⁵⁶⁷⁸⁹⁰") or re.search(r"\d³", cell):
        return UNREADABLE, ""
    text = unicodedata.normalize("NFKC", cell).strip().lower().replace("−", "-").lstrip("'")
    if text in _NOTHING or text in _ZERO:
        return 0.0 if text in _ZERO else BLANK, ""
    unit, sign = "", 1
    if suffixed := _WITH_UNIT.fullmatch(text):
        unit, rest = units.find_unit(re.findall(r"[a-z]+|3", suffixed[2]))
        if rest or unit not in units.NAMES:
            return UNREADABLE, ""
        text = suffixed[1]
    if text.startswith("(") and text.endswith(")"):
        text, sign = text[1:-1], -1
    elif text.startswith(("-", "+")):
        text, sign = text[1:], -1 if text[0] == "-" else 1
    text = text.replace("'", " ").replace("’", " ")
    if _SCIENTIFIC.fullmatch(text):
        return sign * float(text), unit
    if not _NUMBER[mark].fullmatch(text):
        return UNREADABLE, ""
    return sign * float(_plain(text.replace(" ", ""), mark)), unit


def _plain(text: str, mark: str) -> str:
    return text.replace(",", "") if mark == "." else text.replace(".", "").replace(",", ".")


def read_amounts(cells: Sequence[str], mark: str) -> tuple[Floats, Codes]:
    """`read_amount` for many cells, with units as `units.CODES`. Ordinary cells are read by the block."""
    numbers, codes = np.empty(len(cells)), np.zeros(len(cells), np.int8)
    for start in range(0, len(cells), _BLOCK):
        block = cells[start : start + _BLOCK]
        text = "\n".join(block) + "\n"
        if _ORDINARY[mark].fullmatch(text) and len(plain := _plain(text, mark).split()) == len(block):
            numbers[start : start + _BLOCK] = list(map(float, plain))
            continue
        for index, cell in enumerate(block, start):
            numbers[index], unit = read_amount(cell, mark)
            codes[index] = units.CODES[unit]
    return numbers, codes


def is_number(cell: str) -> bool:
    return any(map(str.isdigit, cell[:3])) and any(math.isfinite(read_amount(cell, m)[0]) for m in ".,")


def is_nothing(cell: str) -> bool:
    return cell.lower() in _NOTHING or cell in _ZERO
