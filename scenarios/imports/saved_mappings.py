"""An organisation's answers, kept for the next file of the same shape."""

from typing import Any

from scenarios.imports.engine.answers import Answers, LabelAnswer
from scenarios.imports.engine.decisions import LEFT_OUT, Decision
from scenarios.imports.engine.sheets import fold
from scenarios.imports.models import RememberedAnswers
from warm.accounts.models import Organisation
from warm.core.validation import validate

# These are about one file, or would settle next month's doubts unseen.
_NOT_KEPT = {"periods", "name", "bad_rows", "negatives", "other_labels", "encoding", "fallback_set"}


def merge(earlier: Answers, later: Answers) -> Answers:
    """The fields that `later` gives replace the earlier ones; labels, columns and sums are added."""
    fields: dict[str, Any] = {name: getattr(later, name) for name in later.model_fields_set}
    everywhere = {fold(answer.label) for answer in later.labels if answer.destination is None}
    kept = [answer for answer in earlier.labels if fold(answer.label) not in everywhere]
    labels = {(fold(a.label), a.destination and fold(a.destination)): a for a in (*kept, *later.labels)}
    fields |= {
        "labels": tuple(labels.values()),
        "columns": earlier.columns | later.columns,
        "sums": earlier.sums | later.sums,
    }
    return earlier.model_copy(update=fields)


def stored(answers: Answers) -> dict[str, Any]:
    return answers.model_dump(mode="json", exclude_defaults=True)


def recall(organisation: Organisation, shape: str, tables: list[str]) -> Answers | None:
    found = RememberedAnswers.objects.filter(organisation=organisation, shape=shape).first()
    if found is None:
        return None
    # A sheet that is new must not be passed over because it was not chosen last time.
    return validate(Answers, found.answers | ({} if found.tables == tables else {"tables": None}))


def remember(
    organisation: Organisation, shape: str, tables: list[str], answers: Answers, decisions: list[Decision]
) -> None:
    settled = Answers(labels=tuple(_as_answer(decision) for decision in decisions if decision.with_the_rest))
    kept = {name: value for name, value in stored(merge(answers, settled)).items() if name not in _NOT_KEPT}
    if shape and kept:
        RememberedAnswers.objects.update_or_create(
            organisation=organisation, shape=shape, defaults={"tables": tables, "answers": kept}
        )


def _as_answer(decision: Decision) -> LabelAnswer:
    label, part = decision.label, decision.parts[0]
    if decision.status == LEFT_OUT:
        return LabelAnswer(label=label.text, destination=label.destination, leave_out=True)
    return LabelAnswer(
        label=label.text,
        destination=label.destination,
        material=part.material,
        pathway=part.pathway,
        density=decision.density,
    )
