"""The one screen on which a reading is confirmed or corrected: from a preview, and back to answers."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

from django.http import QueryDict

from factors import catalogue
from scenarios.imports.controls import Control, control, ticks
from scenarios.imports.engine.answers import ROLES, Answers, Question
from scenarios.imports.engine.decisions import OPEN
from scenarios.imports.engine.preview import ColumnRead, Preview
from scenarios.imports.engine.sheets import fold
from scenarios.imports.label_rows import label_row
from scenarios.imports.models import Upload
from warm.accounts.models import Organisation
from warm.core import periods
from warm.core.errors import InvalidInput, Problem
from warm.core.validation import validate

MOST_LABELS_SHOWN = 150
MOST_TICKS = 600
_OWN_CONTROLS = ("labels", "columns", "tables", "save_as")
_GROUPINGS = {
    "together": "Add them together",
    "year": "Keep each year apart",
    "period": "Keep each period apart",
}
_SAVE_AS = {
    "scenario": "One scenario",
    "scenario_by_place": "A scenario for each place",
    "inventory": "An inventory of places, for runs",
}
_OTHER_LABELS = {
    "": "I will answer each one",
    "suggested": "Take the suggestions, and leave out those without one",
    "leave_out": "Leave them all out",
}


@dataclass(frozen=True)
class Asked:
    question: Question
    control: Control


@dataclass(frozen=True)
class ColumnRow:
    read: ColumnRead
    role: Control
    doubt: str


class ReviewForm:
    def __init__(
        self, upload: Upload, preview: Preview, organisation: Organisation | None, post: QueryDict | None
    ) -> None:
        self.problems: list[Problem] = []
        if post and post.get("turn") != str(upload.turn):
            message = (
                "The answers were changed in another tab or by somebody else. This is how they stand now."
            )
            self.problems, post = [Problem("", "conflict", message)], None
        self.post, self.preview = post, preview
        self.given = given = validate(Answers, upload.answers)
        sets = catalogue.usable_sets(organisation)
        offered = {s.slug: s.name for s in catalogue.offered(sets, preview.factor_set)}
        self.settings = {
            "name": control(post, "name", preview.name),
            "factor_set": control(post, "factor_set", preview.factor_set, offered),
            "header_row": control(post, "header_row", preview.header_row),
            "group_periods": control(post, "group_periods", given.group_periods, _GROUPINGS),
            "save_as": control(post, "save_as", preview.save_as, _SAVE_AS),
            "other_labels": control(post, "other_labels", given.other_labels, _OTHER_LABELS),
        }
        questions = [*preview.questions, *preview.settled]
        asked = [self._asked(n, q) for n, q in enumerate(questions) if q.field not in _OWN_CONTROLS]
        self.open = [each for each in asked if not each.question.answered]
        self.settled = [each for each in asked if each.question.answered]
        self.objections = [
            q for q in preview.questions if q.field in _OWN_CONTROLS and not q.choices and not q.subject
        ]

        self.which_tables = next((q for q in questions if q.field == "tables"), None)
        tables = self.which_tables.choices if self.which_tables else {}
        self.tables = ticks(post, "tables", preview.tables if tables else [], tables)
        doubts = {q.subject: q.message for q in preview.questions if q.field == "columns"}
        self.columns = [
            ColumnRow(
                c,
                control(post, f"column{n}", "" if c.name in doubts else c.role, ROLES),
                doubts.get(c.name, ""),
            )
            for n, c in enumerate(preview.columns)
        ]
        self.columns_in_doubt = bool(doubts)
        self.periods = ticks(post, "periods", list(given.periods), self._period_choices())
        places = list(preview.places) if len(preview.places) <= MOST_TICKS else given.places
        self.places = ticks(
            post, "places", list(given.places), {place: place or "None given" for place in places}
        )

        compiled = catalogue.pick(preview.factor_set, sets).compiled
        self.materials = {
            m.slug: m.name for m in sorted(compiled.offered_materials, key=lambda m: m.name.lower())
        }
        numbered = [(n, label) for n, label in enumerate(preview.labels) if label.amount or label.answered]
        smaller = [(n, label) for n, label in numbered[MOST_LABELS_SHOWN:] if label.status == OPEN]
        shown = numbered[:MOST_LABELS_SHOWN] + smaller[:MOST_LABELS_SHOWN]
        self.labels = [label_row(post, n, label, self.materials) for n, label in shown]
        self.labels_hidden = len(numbered) - len(shown)
        self.labels_open = sum(q.field == "labels" and bool(q.subject) for q in preview.questions)

    def _asked(self, number: int, question: Question) -> Asked:
        given = getattr(self.given, question.field)
        given = given.get(question.subject) if isinstance(given, dict) else given
        shown = (given or question.suggestion) if question.answered else ""
        return Asked(question, control(self.post, f"question{number}", shown, question.choices))

    def _period_choices(self) -> dict[str, str]:
        by_year = defaultdict(list)
        for period in self.preview.periods:
            by_year[periods.year_of(period)].append(period)
        # Years come first, as most people want one.
        listed = [*by_year] if len(by_year) > 1 else []
        listed += self.preview.periods if len(self.preview.periods) <= MOST_TICKS else self.given.periods
        return {period: period or "None given" for period in listed}

    @property
    def columns_read(self) -> dict[str, list[str]]:
        found = {
            text: [c.name for c in self.preview.columns if c.role == role] for role, text in ROLES.items()
        }
        return {text: names for text, names in found.items() if names and text != ROLES["ignore"]}

    @property
    def changes_layout(self) -> bool:
        moved = any(row.role.value not in ("", row.read.role) for row in self.columns)
        return moved or self.tables.changed or self.settings["header_row"].changed

    def answers(self) -> Answers | None:
        """What was changed; or None, with `problems`."""
        if self.post is None:
            return None
        data: dict[str, Any] = {
            name: c.value.strip() or None for name, c in self.settings.items() if c.changed
        }
        for asked in (*self.open, *self.settled):
            question, value = asked.question, asked.control.value
            if asked.control.changed and question.field == "sums":
                data.setdefault("sums", {})[question.subject] = value
            elif asked.control.changed:
                data[question.field] = value or None
        data["columns"] = {row.read.name: row.role.value for row in self.columns if row.role.changed}
        data |= {each.name: each.values for each in (self.periods, self.places) if each.changed}
        if self.which_tables and (self.tables.changed or not self.which_tables.answered):
            data["tables"] = self.tables.values
        if self.changes_layout:
            # Another reading may have other periods and places.
            data |= {"periods": data.get("periods", []), "places": data.get("places", [])}

        earlier = {(fold(a.label), a.destination and fold(a.destination)): a for a in self.given.labels}
        touched = []
        for row in self.labels:
            key = fold(row.read.label), fold(row.read.destination)
            split = self.post.get("action") == f"split:{row.number}"
            if answer := row.answer(earlier.get(key) or earlier.get((key[0], None)), split=split):
                touched.append(row.name)
                data.setdefault("labels", []).append(answer)
        try:
            return validate(Answers, data)
        except InvalidInput as refusal:
            self.problems = [_in_words(problem, touched) for problem in refusal.problems]
            return None


def _in_words(problem: Problem, labels: list[str]) -> Problem:
    if not problem.field.startswith("labels["):
        return replace(problem, field=problem.field.replace("_", " ").capitalize())
    number, _, rest = problem.field.removeprefix("labels[").partition("]")
    return replace(problem, field=f"{labels[int(number)]}, {rest.rpartition('.')[2]}", material="")
