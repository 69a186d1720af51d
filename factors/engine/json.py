"""Reading a JSON request, from the API or from a file."""

import json
from collections import Counter
from typing import Any

from factors.engine.errors import InvalidInput, Problem, quoted


def read_json(content: bytes | str) -> Any:
    """NaN and Infinity are let through, so that validation can name the field that holds one."""
    try:
        return json.loads(content, object_pairs_hook=_without_repeats)
    except InvalidInput:
        raise
    except json.JSONDecodeError as error:
        message = f"This is not valid JSON. {error.msg}: line {error.lineno}, column {error.colno}."
    except UnicodeDecodeError as error:
        message = f"JSON must be in UTF-8, UTF-16 or UTF-32; byte {error.start} is not. Save it as UTF-8."
    except RecursionError:
        message = "This JSON is nested too deeply."
    except ValueError:
        message = "This JSON holds a number with too many digits."
    raise InvalidInput(Problem("", "invalid_json", message))


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        [(name, _)] = Counter(name for name, _ in pairs).most_common(1)
        raise InvalidInput(Problem("", "invalid_json", f"{quoted(name)} appears twice in one JSON object."))
    return fields
