"""Paths into a request's body, such as `policies[0].moves[2].share`. Inputs and problems both have one."""

import re
from collections.abc import Container, Mapping
from typing import Any

Body = dict[str, Any]
_STEP = re.compile(r"\[(\d+)\]|([^.\[]+)")


def join(parent: str, path: str) -> str:
    return f"{parent}.{path}".strip(".")


def nest(values: Mapping[str, Any]) -> Body:
    """The body that has each value at its path. A list's items keep the order in which they come."""
    body: dict[Any, Any] = {}
    for path, value in values.items():
        *parents, last = (key or int(index) for index, key in _STEP.findall(path))
        holder = body
        for step in parents:
            holder = holder.setdefault(step, {})
        holder[last] = value
    return {key: _with_lists(value) for key, value in body.items()}


def _with_lists(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    inner = {step: _with_lists(item) for step, item in value.items()}
    is_list = any(isinstance(step, int) for step in inner)
    return list(inner.values()) if is_list else inner


def flatten(value: Any, path: str = "") -> dict[str, Any]:
    """A body's values by path. A list of plain values stays whole, as one set of checkboxes holds it."""
    if isinstance(value, dict):
        items = {join(path, key): item for key, item in value.items()}
    elif isinstance(value, list | tuple) and any(isinstance(item, dict) for item in value):
        items = {f"{path}[{index}]": item for index, item in enumerate(value)}
    else:
        return {path: value}
    values: dict[str, Any] = {}
    for item_path, item in items.items():
        values |= flatten(item, item_path)
    return values


def nearest(path: str, known: Container[str]) -> str:
    """The path if it is known, or else its nearest ancestor that is, or else the empty path."""
    while path and path not in known:
        last_step = max(path.rfind("."), path.rfind("["), 0)
        path = path[:last_step]
    return path
