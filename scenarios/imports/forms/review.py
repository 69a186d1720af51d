"""The one screen on which a reading is confirmed or corrected: from a preview, and back to answers."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from django import forms
from django.http import QueryDict

from factors import catalogue
from factors.engine.terms import CompiledSet
from scenarios.imports.engine.answers import ROLES, Answers, Question
from scenarios.imports.engine.decisions import OPEN
from scenarios.imports.engine.preview import Preview
from scenarios.imports.engine.sheets import fold
from scenarios.imports.forms.corrections import CorrectionForm
from scenarios.imports.forms.labels import LabelForm
from scenarios.imports.models import Upload
from warm.accounts.models import Organisation
from warm.core import periods
from warm.core.errors import InvalidInput, Problem
from warm.core.validation import validate

MOST_LABELS_SHOWN = 150
MOST_TICKS = 600
_OWN_CONTROLS = ("labels", "columns", "tables", "save_as")
_CONFLICT = "The answers were changed in another tab or by somebody else. This is how they stand now."
_ROW_NUMBER = {"inputmode": "numeric", "aria-describedby": "header-help"}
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


class ReviewForm(CorrectionForm):
    def __init__(
        self, upload: Upload, preview: Preview, organisation: Organisation | None, post: QueryDict | None
    ) -> None:
        self.problems: list[Problem] = []
        if post and post.get("turn") != str(upload.turn):
            self.problems, post = [Problem("", "conflict", _CONFLICT)], None
        super().__init__(post.copy() if post else QueryDict(mutable=True), auto_id="%s")
        self.posted = bool(post)
        self.preview = preview
        self.given = validate(Answers, upload.answers)
        sets = catalogue.usable_sets(organisation)
        offered = {each.slug: each.name for each in catalogue.offered(sets, preview.factor_set)}
        self.settings = [
            self.ask("name", preview.name, forms.TextInput({"maxlength": 200}), "Name"),
            self.choose("factor_set", preview.factor_set, offered, "Factor set"),
            self.ask("header_row", preview.header_row, forms.TextInput(_ROW_NUMBER)),
            self.choose("group_periods", self.given.group_periods, _GROUPINGS, "Periods"),
            self.choose("save_as", preview.save_as, _SAVE_AS, "Import as"),
            self.choose("other_labels", self.given.other_labels, _OTHER_LABELS),
        ]
        self._add_questions()
        self._add_layout()
        self._add_labels(catalogue.pick(preview.factor_set, sets).compiled)

    def _add_questions(self) -> None:
        questions = [*self.preview.questions, *self.preview.settled]
        asked = [(q, self._question(n, q)) for n, q in enumerate(questions) if q.field not in _OWN_CONTROLS]
        self.open = [(question, field) for question, field in asked if not question.answered]
        self.settled = [(question, field) for question, field in asked if question.answered]
        self.objections = [
            q for q in self.preview.questions if q.field in _OWN_CONTROLS and not q.choices and not q.subject
        ]
        self.which_tables = next((q for q in questions if q.field == "tables"), None)

    def _question(self, number: int, question: Question) -> forms.BoundField:
        given = getattr(self.given, question.field)
        given = given.get(question.subject) if isinstance(given, dict) else given
        shown = (given or question.suggestion) if question.answered else ""
        return self.choose(f"question{number}", shown, question.choices)

    def _add_layout(self) -> None:
        preview, given = self.preview, self.given
        tables = self.which_tables.choices if self.which_tables else {}
        self._ticks("tables", preview.tables if tables else [], tables)
        self.doubts = {q.subject: q.message for q in preview.questions if q.field == "columns"}
        self.columns = [
            (column, self.choose(f"column{n}", "" if column.name in self.doubts else column.role, ROLES))
            for n, column in enumerate(preview.columns)
        ]
        self._ticks("periods", given.periods, self._period_choices())
        places = preview.places if len(preview.places) <= MOST_TICKS else given.places
        self._ticks("places", given.places, {place: place or "None given" for place in places})

    def _add_labels(self, compiled: CompiledSet) -> None:
        offered = sorted(compiled.offered_materials, key=lambda material: material.name.lower())
        self.materials = {material.slug: material.name for material in offered}
        numbered = [
            (n, label) for n, label in enumerate(self.preview.labels) if label.amount or label.answered
        ]
        smaller = [(n, label) for n, label in numbered[MOST_LABELS_SHOWN:] if label.status == OPEN]
        shown = numbered[:MOST_LABELS_SHOWN] + smaller[:MOST_LABELS_SHOWN]
        self.labels = [LabelForm(self.data, n, label, self.materials) for n, label in shown]
        self.labels_hidden = len(numbered) - len(shown)
        self.labels_open = sum(q.field == "labels" and bool(q.subject) for q in self.preview.questions)

    def _ticks(self, name: str, shown: Iterable[str], choices: Mapping[str, str]) -> None:
        ticked = list(shown)
        if not self.posted:
            self.data.setlist(name, ticked)
        self.fields[name] = forms.MultipleChoiceField(
            required=False, initial=ticked, choices=choices.items(), widget=forms.CheckboxSelectMultiple
        )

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
        moved = any(role.data not in ("", column.role) for column, role in self.columns)
        return moved or "tables" in self.changed_data or "header_row" in self.changed_data

    def answers(self) -> Answers | None:
        """What was changed; or None, with `problems`."""
        if not self.posted:
            return None
        data: dict[str, Any] = {f.name: f.data.strip() or None for f in self.settings if self.changed(f)}
        for question, field in (*self.open, *self.settled):
            if self.changed(field) and question.field == "sums":
                data.setdefault("sums", {})[question.subject] = field.data
            elif self.changed(field):
                data[question.field] = field.data or None
        data["columns"] = {column.name: role.data for column, role in self.columns if self.changed(role)}
        data |= {name: self[name].data for name in ("periods", "places") if name in self.changed_data}
        if self.which_tables and ("tables" in self.changed_data or not self.which_tables.answered):
            data["tables"] = self["tables"].data
        if self.changes_layout:
            # Another reading may have other periods and places.
            data |= {"periods": data.get("periods", []), "places": data.get("places", [])}

        earlier = {(fold(a.label), a.destination and fold(a.destination)): a for a in self.given.labels}
        touched = []
        for row in self.labels:
            key = fold(row.read.label), fold(row.read.destination)
            split = self.data.get("action") == f"split:{row.number}"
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
