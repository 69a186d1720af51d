"""What a user can say about a file, and what they are asked. The page, the API and `--mapping` share it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Literal, Self

from pydantic import BaseModel, Field, model_validator

from factors.engine.vocabulary import Pathway
from scenarios.imports.engine.limits import MOST_COLUMNS, MOST_LABELS, MOST_ROWS, MOST_TABLES
from scenarios.imports.engine.units import Unit
from warm.core.validation import TYPED, Input, Name, Slug

Role = Literal["amount", "material", "pathway", "scenario", "period", "place", "state", "unit", "ignore"]
ROLES: dict[str, str] = {
    "amount": "Weights or volumes",
    "material": "Material",
    "pathway": "Pathway",
    "scenario": "Scenario",
    "period": "Period",
    "place": "Place",
    "state": "State",
    "unit": "Unit",
    "ignore": "Not read",
}
Encoding = Literal["cp1252", "mac_roman", "cp1250", "cp1251", "gbk", "cp932", "cp949", "utf-8"]
ENCODINGS: dict[str, str] = {
    "utf-8": "UTF-8",
    "cp1252": "Western (Windows)",
    "mac_roman": "Western (Mac)",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "gbk": "Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
}
Text = Annotated[str, Field(max_length=1000, pattern=r"^[^\x00]*$")]


class LabelPart(Input):
    material: Slug | None = None
    pathway: Pathway | None = None
    percent: Annotated[float, Field(ge=0, le=100), TYPED] = Field(100, description="By weight.")


class LabelAnswer(Input):
    """What one of the file's labels is. What is not given stays as it was proposed."""

    label: Text
    destination: Text | None = Field(None, description="Without this, the label wherever it went.")
    material: Slug | None = None
    pathway: Pathway | None = None
    split: tuple[LabelPart, ...] = Field((), max_length=30, description="Percents that add up to 100.")
    leave_out: bool = False
    density: Annotated[float, Field(gt=0, le=20_000), TYPED] | None = Field(
        None, description="Pounds a cubic yard, where the file gives volumes."
    )

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if sum(map(bool, (self.material, self.split, self.leave_out))) > 1:
            raise ValueError("Give a label only one of material, split and leave_out.")
        return self


class Answers(Input):
    encoding: Encoding | None = None
    tables: tuple[Text, ...] | None = Field(None, max_length=MOST_TABLES, description="Which to read.")
    header_row: int | None = Field(None, ge=0, le=MOST_ROWS, description="0 if there is none.")
    columns: dict[Text, Role] = Field({}, max_length=MOST_COLUMNS, description="By heading.")
    unit: Unit | None = None
    decimal_mark: Literal[".", ","] | None = None
    empty_names: Literal["fill_down", "keep"] | None = None
    sums: dict[Text, Literal["leave_out", "count"]] = Field(
        {}, max_length=1000, description="Rows that may be totals, by name."
    )
    blank_rows: Literal["leave_out"] | None = None
    bad_rows: Literal["leave_out"] | None = None
    negatives: Literal["subtract", "leave_out"] | None = None
    pathway: Pathway | Literal["diverted"] | None = Field(
        None, description="Where the file gives none. `diverted` is recycling, or else composting."
    )
    labels: tuple[LabelAnswer, ...] = Field((), max_length=MOST_LABELS)
    other_labels: Literal["leave_out", "suggested"] | None = Field(
        None, description="For labels still in doubt. `suggested` leaves out those without a suggestion."
    )
    periods: tuple[Text, ...] = Field((), max_length=5000, description="Only these: `2021`, `2021-03`.")
    places: tuple[Text, ...] = Field((), max_length=5000, description="Only these.")
    group_periods: Literal["together", "year", "period"] = "together"
    baseline: Text | None = Field(None, description="Which of the file's scenarios is the baseline.")
    shortfall: Literal["source_reduction", "unchanged", "draft"] | None = Field(
        None, description="What it means when an alternative's tons differ from the baseline's."
    )
    factor_set: Slug | None = None
    fallback_set: Slug | None = Field(
        None, description="The factor set where neither this nor the file names one."
    )
    name: Name | None = None
    save_as: Literal["scenario", "scenario_by_place", "inventory"] | None = None
    state: Slug | None = Field(None, description="For an inventory's places that have none.")


class Question(BaseModel):
    field: str = Field(description="The field of the answers that settles it.")
    message: str
    choices: dict[str, str] = {}
    suggestion: str = ""
    subject: str = Field("", description="The column or label that it is about.")
    answered: bool = False


@dataclass
class Dialogue:
    """What a reading has to ask and to tell. Answered questions are kept, so that answers can be changed."""

    answers: Answers
    questions: list[Question] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def ask(
        self,
        name: str,
        message: str,
        choices: Mapping[str, str] | None = None,
        *,
        suggestion: str = "",
        subject: str = "",
        settled: bool = False,
    ) -> None:
        given = getattr(self.answers, name, None)
        answered = settled or (subject in given if isinstance(given, dict) else given is not None)
        if not any((q.field, q.subject) == (name, subject) for q in self.questions):
            self.questions.append(
                Question(
                    field=name,
                    message=message,
                    choices=dict(choices or {}),
                    suggestion=suggestion,
                    subject=subject,
                    answered=answered,
                )
            )

    def tell(self, note: str) -> None:
        if note and note not in self.notes:
            self.notes.append(note)
