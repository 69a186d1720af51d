"""Reading a JSON request, from the API or from a file."""

import json
import re
from collections import Counter
from collections.abc import Callable
from typing import Any

import orjson

from warm.core.errors import InvalidInput, Problem, quoted

Pairs = list[tuple[str, Any]]

MOST_DEPTH = 32
# Parsed, a few bytes of `[],` or `{},` take 25 times their size. No valid request of 10 MB reaches these.
MOST_LISTS = 200_000
MOST_OBJECTS = 250_000
MOST_FIELDS = 800_000
MOST_VALUES = 2_000_000
# A request has few objects wider than this, and each unknown field of one becomes a fault to describe.
NARROW_FIELDS = 8
MOST_WIDE_FIELDS = 100_000
_TOO_DEEP = f"This JSON is nested too deeply. The limit is {MOST_DEPTH} levels."
# orjson would read an integer of this many digits as a float.
_LONG_INTEGER = b"0" * 19
_DIGITS_AS_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)


def read_request(content: bytes) -> Any:
    """As `read_json`, for what anybody can send to the server."""
    if len(content) > MOST_LISTS:
        _check_size(content.decode(json.detect_encoding(content), errors="replace"))
    elif (data := _if_ordinary(content)) is not None:
        return data
    wide_fields = 0
    texts: dict[str, str] = {}

    def counting(pairs: Pairs) -> dict[str, Any]:
        nonlocal wide_fields
        if len(pairs) > NARROW_FIELDS:
            wide_fields += len(pairs)
        if wide_fields > MOST_WIDE_FIELDS:
            message = f"Objects of over {NARROW_FIELDS} fields may hold at most {MOST_WIDE_FIELDS:,} fields."
            raise InvalidInput(Problem("", "too_large", message))
        fields = _without_repeats(pairs)
        # A large request says "landfilling" many thousand times, and one copy serves for all.
        for name, value in pairs:
            if type(value) is str:
                fields[name] = texts.setdefault(value, value)
        return fields

    return _read(content, counting)


def _if_ordinary(content: bytes) -> Any:
    """Several times quicker than `_read`, and None for anything that it might refuse or read otherwise."""
    if b"\\u" in content or _LONG_INTEGER in content.translate(_DIGITS_AS_ZEROS):
        return None
    try:
        data = orjson.loads(content)
        again = orjson.dumps(data, option=orjson.OPT_INDENT_2)
    except (orjson.JSONDecodeError, orjson.JSONEncodeError):
        return None
    # A field that stood twice is written only once, and depth shows as indentation.
    is_same = again.count(b":") == content.count(b":")
    return data if is_same and b"\n" + b"  " * (MOST_DEPTH - 1) not in again else None


def _check_size(text: str) -> None:
    limits = {"[": (MOST_LISTS, "lists"), "{": (MOST_OBJECTS, "objects"), ":": (MOST_FIELDS, "fields")}
    limits[","] = (MOST_VALUES, "values")
    for sign, (most, things) in limits.items():
        # Taking out the texts, in which these signs mean nothing, is slow and seldom needed.
        if text.count(sign) > most and _STRING.sub("", text).count(sign) > most:
            raise InvalidInput(Problem("", "too_large", f"This JSON may hold at most {most:,} {things}."))


def read_json(content: bytes | str) -> Any:
    """NaN and Infinity are let through, so that validation can name the field that holds one."""
    return _read(content, _without_repeats)


def _read(content: bytes | str, make_object: Callable[[Pairs], dict[str, Any]]) -> Any:
    try:
        return _shallow(json.loads(content, object_pairs_hook=make_object))
    except InvalidInput:
        raise
    except json.JSONDecodeError as error:
        message = f"This is not valid JSON. {error.msg}: line {error.lineno}, column {error.colno}."
    except UnicodeDecodeError as error:
        message = f"JSON must be in UTF-8, UTF-16 or UTF-32; byte {error.start} is not. Save it as UTF-8."
    except RecursionError:
        message = _TOO_DEEP
    except ValueError:
        message = "This JSON holds a number with too many digits."
    raise InvalidInput(Problem("", "invalid_json", message))


def _shallow(data: Any) -> Any:
    level: list[Any] = [[data]]
    for _ in range(MOST_DEPTH + 1):
        insides = (each.values() if isinstance(each, dict) else each for each in level)
        if not (level := [part for inside in insides for part in inside if isinstance(part, (dict, list))]):
            return data
    raise InvalidInput(Problem("", "invalid_json", _TOO_DEEP))


def _without_repeats(pairs: Pairs) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        [(name, _)] = Counter(name for name, _ in pairs).most_common(1)
        raise InvalidInput(Problem("", "invalid_json", f"{quoted(name)} appears twice in one JSON object."))
    return fields
