from typing import Any

from django import forms

from factors.engine.units import GHG_UNITS
from scenarios.engine.years import YearKind
from warm.forms import NumberField, RequestForm
from warm.forms.fields import ShareField, WholeNumberField

YEAR_KINDS = [
    (1, "Calendar year"),
    *((month, f"Fiscal year, {YearKind(month).months}") for month in range(2, 13)),
]


class TargetForm(RequestForm):
    first_month = WholeNumberField(
        label="Count by",
        required=False,
        widget=forms.Select(choices=YEAR_KINDS),
        help_text="A fiscal year is named by the year in which it ends.",
    )
    diversion_rate = ShareField(
        label="Target diversion rate, %", required=False, help_text="The share of all tons to divert."
    )
    yearly_saving = NumberField(required=False, help_text="Against landfilling it all.")
    by_year = WholeNumberField(label="By year", required=False, help_text="Optional, such as 2030.")

    def __init__(self, ghg_unit: str, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["yearly_saving"].label = f"Target saving a year, {GHG_UNITS[ghg_unit].plural}"
