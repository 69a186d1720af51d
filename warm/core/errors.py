"""Refusals, in the one shape that pages, the API and the command all report."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from rapidfuzz import fuzz, process, utils


@dataclass(frozen=True)
class Problem:
    field: str
    """Where, as a path into the request: `alternatives[0].flows[2].tons`. Empty for the whole."""
    code: str
    message: str
    material: str = ""
    """The material of the row at fault, where the message does not give it as the request does."""

    def __str__(self) -> str:
        place = " ".join(filter(None, [self.field, self.material and f"({self.material})"]))
        return f"{place}: {self.message}" if place else self.message

    def under(self, prefix: str) -> "Problem":
        joint = "" if not self.field or self.field.startswith("[") else "."
        return replace(self, field=f"{prefix}{joint}{self.field}")


class InvalidInput(ValueError):
    """Everything that is wrong with an input, so that it can be mended in one go."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    def under(self, prefix: str) -> list[Problem]:
        return [problem.under(prefix) for problem in self.problems]


def quoted(value: object, limit: int = 60) -> str:
    """A user's value for a message: in quotes, printable and not too long."""
    text = "".join(c if c.isprintable() else "?" for c in str(value)[: limit + 1])
    return f"“{text[:limit]}…”" if len(text) > limit else f"“{text}”"


def did_you_mean(word: str, choices: Iterable[str] | Mapping[str, str]) -> str:
    """A sentence offering the nearest choice, with a leading space; empty if none is near."""
    names = choices if isinstance(choices, Mapping) else {choice: choice for choice in choices}
    text = utils.default_process(word[:100])
    for scorer, cutoff in ((fuzz.ratio, 70), (fuzz.WRatio, 75)):
        near = process.extractOne(
            text, names, scorer=scorer, processor=utils.default_process, score_cutoff=cutoff
        )
        if near:
            return f" Did you mean “{near[2]}”?"
    return ""
