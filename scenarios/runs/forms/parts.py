"""The forms inside the one that starts a run."""

from typing import Any

from factors.engine.terms import CompiledSet
from factors.forms import OptionsForm
from scenarios.engine.moves import SOURCES
from scenarios.forms import RANGES, MoveForm, RouteForm, UncertaintyForm
from scenarios.runs.engine.request import MOST_DRAWS
from warm.forms import RequestForm
from warm.forms.fields import PlainField, WholeNumberField, choice_field


class PolicyForm(RequestForm):
    name = PlainField(label="Policy's name", help_text="Optional.")


class RunMoveForm(MoveForm):
    source = choice_field(SOURCES, label="From")


class SweepForm(RouteForm):
    source = choice_field(SOURCES, label="From")
    steps = WholeNumberField(help_text="10 gives 0, 10%, 20%… 100%.")


class RunUncertaintyForm(UncertaintyForm):
    draws = WholeNumberField(required=False, help_text=f"At most {MOST_DRAWS:,}.")
    seed = WholeNumberField(required=False, help_text="The same seed gives the same intervals.")

    def add_prefix(self, field_name: str) -> str:
        return f"range_{field_name.rpartition('.')[2]}" if field_name in RANGES else field_name

    def clean(self) -> dict[str, Any]:
        """A range of 0 is no range."""
        return {name: value for name, value in self.cleaned_data.items() if value or name not in RANGES}

    def in_use(self) -> bool:
        return bool(self.errors) or any(self[path].data for path in RANGES)


class RunOptionsForm(OptionsForm):
    """Without the state, as each place has its own."""

    def __init__(self, data: Any, compiled: CompiledSet) -> None:
        super().__init__(data, compiled)
        del self.fields["state"]
