"""The kinds of option: how each is validated, worded, applied to terms and varied in the tornado."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, NamedTuple, TypedDict

from pydantic import AfterValidator, Field

from factors.engine.registry.own_landfill import OwnLandfill
from warm.core.numbers import quantity
from warm.core.validation import TYPED

Settings = Mapping[str, Any]
"""Options by name, as a request gives them."""


@dataclass(frozen=True)
class Grid:
    """A state's electricity."""

    name: str
    grid_intensity: float
    heat_rate: float
    region: str = "national"


Grids = Mapping[str, Grid]


class TermFilter(TypedDict, total=False):
    """The terms that have all of these."""

    pathway: str
    indicator: str
    component: str
    driver: str


class Scaling(NamedTuple):
    terms: TermFilter
    multiplier: Callable[[Any, Grid], float]
    """Of the option's value and the state's grid."""


class Lever(NamedTuple):
    """One bar of the tornado. Its cases are what-ifs, not a claim of likelihood."""

    option: str
    label: str
    cases: list[tuple[str, Settings]]


@dataclass(frozen=True, kw_only=True)
class OptionEntry(ABC):
    name: str
    """Of its form field and query parameter."""
    label: str
    meaning: str
    default: Any
    beyond_warm: str | None
    """None if WARM offers it. Otherwise what the result's note says, with `{}` for the value."""

    @property
    def path(self) -> str:
        """Within a request's `options`."""
        return self.name

    def value_in(self, settings: Settings) -> Any:
        return settings[self.name]

    def set_to(self, value: Any) -> Settings:
        return {self.name: value}

    def scalings(self) -> list[Scaling]:
        return []

    def departures(self, value: Any) -> list[str]:
        return [self.beyond_warm.format(value)] if self.beyond_warm else []

    @abstractmethod
    def annotation(self) -> Any:
        """Its type for pydantic."""

    @abstractmethod
    def in_words(self, value: Any, grids: Grids) -> str: ...

    @abstractmethod
    def levers(self, value: Any, grid: Grid, grids: Grids) -> Iterator[Lever]: ...


@dataclass(frozen=True, kw_only=True)
class ChoiceOption(OptionEntry):
    """Selects terms by their column of its name, so a new one needs that column too."""

    choices: dict[str, str]
    """Labels by value, the default first."""

    def annotation(self) -> Any:
        return Literal[tuple(self.choices)]

    def in_words(self, value: str, grids: Grids) -> str:
        return self.choices[value]

    def levers(self, value: str, grid: Grid, grids: Grids) -> Iterator[Lever]:
        cases = [(label, self.set_to(choice)) for choice, label in self.choices.items()]
        yield Lever(self.path, self.label, cases)


@dataclass(frozen=True, kw_only=True)
class NumberOption(OptionEntry):
    """Multiplies some terms. A default of None stands for the state's value."""

    unit: str
    limits: tuple[float, float]
    multiplies: TermFilter
    multiplier: Callable[[Any, Grid], float]
    tornado_label: str
    tried: Callable[[Any, Grid, Grids], Mapping[float, str]]
    """Labels by value, from the request's own value, its grid and all grids."""

    def scalings(self) -> list[Scaling]:
        return [Scaling(self.multiplies, self.multiplier)]

    def departures(self, value: float) -> list[str]:
        return super().departures(quantity(value))

    def annotation(self) -> Any:
        least, most = self.limits
        number: Any = Annotated[float, Field(ge=least, le=most), TYPED]
        return number | None if self.default is None else number

    def in_words(self, value: float | None, grids: Grids) -> str:
        return "The state's" if value is None else f"{quantity(value)} {self.unit}".strip()

    def levers(self, value: float | None, grid: Grid, grids: Grids) -> Iterator[Lever]:
        cases = [(label, self.set_to(number)) for number, label in self.tried(value, grid, grids).items()]
        yield Lever(self.path, self.tornado_label, cases)


@dataclass(frozen=True, kw_only=True)
class HaulOption(NumberOption):
    """A request gives these together, as `haul_miles`."""

    pathway: str

    @property
    def path(self) -> str:
        return f"haul_miles.{self.pathway}"

    def value_in(self, settings: Settings) -> float:
        return settings["haul_miles"][self.pathway]

    def set_to(self, value: float) -> Settings:
        return {"haul_miles": {self.pathway: value}}


class StateOption(OptionEntry):
    """Chooses the grid, which sets two drivers and selects terms by their region."""

    def scalings(self) -> list[Scaling]:
        return [Scaling({"driver": "heat_rate"}, lambda code, grid: grid.heat_rate)]

    def annotation(self) -> Any:
        return Annotated[str, Field(max_length=50), AfterValidator(lambda code: code.strip().upper())]

    def in_words(self, value: str, grids: Grids) -> str:
        return grids[value].name

    def levers(self, value: str, grid: Grid, grids: Grids) -> Iterator[Lever]:
        cleanest = min(grids, key=lambda code: grids[code].grid_intensity)
        dirtiest = max(grids, key=lambda code: grids[code].grid_intensity)
        ends = {cleanest: "cleanest", dirtiest: "dirtiest"}
        cases = [
            (f"The {end} grid, as in {grids[code].name}", self.set_to(code)) for code, end in ends.items()
        ]
        yield Lever(self.path, self.label, cases)


@dataclass(frozen=True, kw_only=True)
class LeaveOutOption(OptionEntry):
    """Its value is the components whose greenhouse gas terms count as zero."""

    choices: dict[str, str]

    def scalings(self) -> list[Scaling]:
        def scaling(component: str) -> Scaling:
            terms: TermFilter = {"indicator": "ghg", "component": component}
            return Scaling(terms, lambda left_out, grid: 0 if component in left_out else 1)

        return [scaling(component) for component in self.choices]

    def departures(self, value: tuple[str, ...]) -> list[str]:
        return [str(self.beyond_warm).format(self.choices[name].lower()) for name in dict.fromkeys(value)]

    def annotation(self) -> Any:
        component: Any = Literal[tuple(self.choices)]
        return Annotated[tuple[component, ...], Field(max_length=10)]

    def in_words(self, value: tuple[str, ...], grids: Grids) -> str:
        return ", ".join(self.choices[name] for name in dict.fromkeys(value)).capitalize() or "None"

    def levers(self, value: tuple[str, ...], grid: Grid, grids: Grids) -> Iterator[Lever]:
        for component, label in self.choices.items():
            others = [name for name in value if name != component]
            cases = [("Counted", self.set_to(others)), ("Left out", self.set_to([*others, component]))]
            yield Lever(f"{self.path}.{component}", label, cases)


class LandfillOption(OptionEntry):
    """Neither selects nor multiplies terms: `landfill.own_terms` makes new ones from it."""

    def departures(self, value: Settings) -> list[str]:
        return super().departures(OwnLandfill.model_validate(value).in_words())

    def annotation(self) -> Any:
        return OwnLandfill | None

    def in_words(self, value: Settings | None, grids: Grids) -> str:
        words = OwnLandfill.model_validate(value).in_words() if value else "none"
        return words[0].upper() + words[1:]

    def levers(self, value: Settings | None, grid: Grid, grids: Grids) -> Iterator[Lever]:
        if value:
            yield Lever(self.path, self.label, [("WARM's landfill instead", self.set_to(None))])
