"""The choices that select a factor's terms and set their drivers, as a request gives them."""

from typing import Annotated, Any

from pydantic import Field, create_model

from factors.engine.registry.option_kinds import HaulOption, OptionEntry
from factors.engine.registry.options import MOST_HAUL_MILES, OPTION_ENTRIES, STATE
from warm.core.validation import TYPED, Input

Miles = Annotated[float, Field(ge=0, le=MOST_HAUL_MILES), TYPED]
SWITCHES = frozenset(entry.name for entry in OPTION_ENTRIES if entry.beyond_warm)


def describe_field(entry: OptionEntry) -> str:
    """For the API's reference."""
    label = "A postal code, or US for the national grid" if entry is STATE else entry.label
    return f"{label}. {entry.meaning}".strip()


def _field(entry: OptionEntry) -> Any:
    return entry.annotation(), Field(entry.default, description=describe_field(entry))


HaulMiles: Any = create_model(
    "HaulMiles",
    __base__=Input,
    __doc__="Miles from collection to each kind of facility.",
    **{entry.pathway: _field(entry) for entry in OPTION_ENTRIES if isinstance(entry, HaulOption)},
)


def _declared_fields() -> Any:
    fields: dict[str, Any] = {}
    for entry in OPTION_ENTRIES:
        if isinstance(entry, HaulOption):
            fields["haul_miles"] = (HaulMiles, HaulMiles())
        else:
            fields[entry.name] = _field(entry)
    return create_model("DeclaredOptions", __base__=Input, **fields)


_Declared: Any = _declared_fields()


class Options(_Declared):
    """WARM's options, and the switches that go beyond it."""

    def changed(self) -> set[str]:
        """The names of the options that are not at their defaults."""
        return {name for name, value in self if value != getattr(DEFAULT_OPTIONS, name)}

    def is_standard(self) -> bool:
        """Whether WARM itself offers these choices."""
        return not self.changed() & SWITCHES

    def off_default(self) -> list[tuple[OptionEntry, Any]]:
        """Each entry that is not at its default, with its value."""
        settings = self.model_dump()
        values = [(entry, entry.value_in(settings)) for entry in OPTION_ENTRIES]
        return [(entry, value) for entry, value in values if value != entry.default]


DEFAULT_OPTIONS = Options()
