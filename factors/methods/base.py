"""What the methods share: their stored coefficients, and the kinds of number that they take."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from factors.engine.units import KILOGRAMS_PER_SHORT_TON
from warm.core.errors import InvalidInput, Problem
from warm.core.validation import TYPED

TONNES_PER_SHORT_TON = KILOGRAMS_PER_SHORT_TON / 1000

Amount = Annotated[float, Field(ge=0, le=1e12), TYPED]
Positive = Annotated[float, Field(gt=0, le=1e12), TYPED]
ReplacementRatio = Annotated[float, Field(gt=0, le=5), TYPED]
Given = TypeVar("Given")
Answered = TypeVar("Answered")


class MethodResult(BaseModel):
    """A method's answer, or a part of one."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


@dataclass(frozen=True)
class Coefficient:
    key: str
    """A dotted path, such as `fuel.coal.carbon`."""
    subject: str
    quantity: str
    unit: str
    value: float
    source: str


class Coefficients:
    """Stored values by key."""

    def __init__(self, rows: Iterable[Coefficient]) -> None:
        self.rows = {row.key: row for row in rows}

    def __iter__(self) -> Iterator[Coefficient]:
        return iter(self.rows.values())

    def __getitem__(self, key: str) -> float:
        return self.rows[key].value

    def get(self, key: str) -> float | None:
        return self[key] if key in self.rows else None

    def unless(self, own: float | None, key: str) -> float:
        """The stored value, unless the user gave their own."""
        return self[key] if own is None else own

    def under(self, prefix: str) -> list[str]:
        """The names that follow a prefix: `under("fuel")` has `coal`."""
        tails = (key.removeprefix(f"{prefix}.") for key in self.rows if key.startswith(f"{prefix}."))
        return list(dict.fromkeys(tail.partition(".")[0] for tail in tails))


def refuse(field: str, message: str, code: str = "invalid") -> InvalidInput:
    return InvalidInput(Problem(field, code, message))


def each_case(
    first: Given, others: Sequence[Given], calculate: Callable[[Given], Answered]
) -> list[Answered]:
    """A case and those in its `compare_with`, with the problems of them all."""
    answers = []
    problems: list[Problem] = []
    for number, case in enumerate([first, *others]):
        try:
            answers.append(calculate(case))
        except InvalidInput as refusal:
            problems += refusal.under(f"compare_with[{number - 1}]") if number else refusal.problems
    if problems:
        raise InvalidInput(*problems)
    return answers
