"""The controls of the review page. Each knows what it showed, so that only a change becomes an answer."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from django.http import QueryDict
from django.utils.html import format_html_join
from django.utils.safestring import SafeString

Options = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Control:
    name: str
    shown: str
    value: str
    choices: Options = ()

    @property
    def changed(self) -> bool:
        return self.value != self.shown

    @property
    def options(self) -> SafeString:
        return _options(self.choices, self.value)


@dataclass(frozen=True)
class Ticks:
    name: str
    shown: list[str]
    values: list[str]
    choices: Options

    @property
    def changed(self) -> bool:
        return set(self.values) != set(self.shown)


# A template's own loop is too slow for hundreds of lists of every material.
@lru_cache(maxsize=256)
def _options(choices: Options, chosen: str) -> SafeString:
    rows = ((value, " selected" if value == chosen else "", text) for value, text in choices)
    return format_html_join("", '<option value="{}"{}>{}</option>', rows)


def control(
    post: QueryDict | None, name: str, shown: object, choices: Mapping[str, str] | None = None
) -> Control:
    text = "" if shown is None else str(shown)
    options = dict(choices or {})
    if options and not text and "" not in options:
        options = {"": "Choose…"} | options
    return Control(name, text, post.get(name, text) if post else text, tuple(options.items()))


def ticks(post: QueryDict | None, name: str, shown: list[str], choices: Mapping[str, str]) -> Ticks:
    return Ticks(name, shown, post.getlist(name) if post else shown, tuple(choices.items()))
