"""The form's Save buttons."""

from typing import Any

from django.db import transaction

from scenarios import repin
from scenarios import services as scenario_services
from scenarios.calculator.forms.draft import Draft, from_document
from scenarios.calculator.validation import GENERAL, FormMessage, Review
from scenarios.models import Scenario
from warm.accounts.access import VIEWER_REFUSAL
from warm.accounts.models import Membership
from warm.core.errors import InvalidInput
from warm.core.validation import validate


def save(
    draft: Draft,
    review: Review,
    membership: Membership,
    scenario: Scenario | None,
    move_note: str | None = None,
    to_set: str = "",
) -> Scenario | None:
    """The saved scenario; or None, with the reason among the review's messages.

    With a `move_note`, even an empty one, it also moves to `to_set`, or else to the set that it is being
    compared with.
    """
    say = review.messages[GENERAL].append
    if not membership.can_edit:
        say(FormMessage(VIEWER_REFUSAL))
    elif draft.is_blank or not draft.rows:
        say(FormMessage("Add a material before saving, or type the tons of a stream.", "search"))
    elif review.result is None:
        say(FormMessage("Not saved. Correct the marked entries first."))
    elif not draft.name.strip():
        say(FormMessage("Give the scenario a name to save it.", "name"))
    else:
        labels = {name: getattr(draft, name).strip() for name in scenario_services.Label.model_fields}
        document = {**review.result.calculation.model_dump(), **labels}
        try:
            if scenario is None:
                return scenario_services.create(membership, document)
            if move_note is not None:
                target = to_set or document["compare_with"]
                return _move(scenario, membership, document, draft.version, move_note, target)
            return scenario_services.update(scenario, membership, document, draft.version)
        except InvalidInput as refusal:
            for problem in refusal.problems:
                say(FormMessage(f"Not saved. {problem}", problem.field))
        except scenario_services.Conflict as conflict:
            keep = "Your changes are still here, and are not saved."
            say(FormMessage(f"{conflict} {keep}", action="save-copy", action_label="Save mine as a copy"))
            if not conflict.current.deleted_at:
                text = "Or open this page in another tab to see theirs, and then:"
                say(
                    FormMessage(
                        text,
                        action=f"save:{conflict.current.version}",
                        action_label="Replace theirs with mine",
                    )
                )
    return None


@transaction.atomic
def _move(
    scenario: Scenario,
    membership: Membership,
    document: dict[str, Any],
    version: int,
    note: str,
    to_set: str | None,
) -> Scenario:
    """Edits are saved first, so that the record of the move shows the effect of the set alone."""
    stored, edited = (
        from_document(validate(scenario_services.ScenarioDocument, {**each, "compare_with": None}))
        for each in (scenario.document, document)
    )
    if edited != stored:
        scenario = scenario_services.update(scenario, membership, document, version)
        version = scenario.version
    asked = {"factor_set": to_set, "version": version, "note": note}
    return repin.move(scenario, membership, validate(repin.SetMove, asked))
