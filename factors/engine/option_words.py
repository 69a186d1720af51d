"""Options in words, for pages and reports. An option that the set does not have is left out."""

from typing import NamedTuple

from factors.engine.options import Options
from factors.engine.registry.option_kinds import OptionEntry
from factors.engine.registry.options import LANDFILL, STATE
from factors.engine.registry.own_landfill import REPLACED
from factors.engine.rule import options_of
from factors.engine.terms import CompiledSet

_PROPER_NOUNS = ("California",)


class OptionSetting(NamedTuple):
    label: str
    setting: str
    default: str


def option_settings(options: Options, compiled: CompiledSet) -> list[OptionSetting]:
    settings = options.model_dump()
    return [
        OptionSetting(
            entry.label,
            entry.in_words(entry.value_in(settings), compiled.grids),
            entry.in_words(entry.default, compiled.grids),
        )
        for entry in _in_force(options, compiled)
    ]


def _in_force(options: Options, compiled: CompiledSet) -> list[OptionEntry]:
    """An own landfill, or else the options whose place it would take."""
    idle = REPLACED if options.landfill else (LANDFILL.name,)
    return [entry for entry in options_of(compiled) if entry.name not in idle]


def describe_options(options: Options, compiled: CompiledSet) -> list[str]:
    """A phrase for each option that is off its default, such as `Landfill gas: recovered and flared`."""
    offered = _in_force(options, compiled)
    phrases = []
    for entry, value in options.off_default():
        if entry in offered:
            words = entry.in_words(value, compiled.grids)
            if entry is not STATE and not words.startswith(_PROPER_NOUNS):
                words = words[0].lower() + words[1:]
            phrases.append(f"{entry.label}: {words}")
    return phrases
