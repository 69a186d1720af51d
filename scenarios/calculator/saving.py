"""The form's Save buttons."""

from factors.engine.errors import InvalidInput
from scenarios import store
from scenarios.calculator.draft import Draft
from scenarios.calculator.review import GENERAL, Message, Review
from scenarios.models import Scenario
from warm.accounts.access import VIEWER_REFUSAL
from warm.accounts.models import Membership


def save(draft: Draft, review: Review, membership: Membership, scenario: Scenario | None) -> Scenario | None:
    """The saved scenario; or None, with the reason among the review's messages."""
    say = review.messages[GENERAL].append
    if not membership.can_edit:
        say(Message(VIEWER_REFUSAL))
    elif not draft.rows:
        say(Message("Add a material before saving.", "search"))
    elif review.result is None:
        say(Message("Not saved. Correct the marked entries first."))
    elif not draft.name.strip():
        say(Message("Give the scenario a name to save it.", "name"))
    else:
        labels = {name: getattr(draft, name).strip() for name in store.Label.model_fields}
        document = {**review.result.calculation.model_dump(), **labels}
        try:
            if scenario is None:
                return store.create(membership, document)
            return store.update(scenario, membership, document, draft.version)
        except InvalidInput as refusal:
            for problem in refusal.problems:
                say(Message(f"Not saved. {problem}", problem.field))
        except store.Conflict as conflict:
            keep = "Your changes are still here, and are not saved."
            say(Message(f"{conflict} {keep}", action="save-copy", action_label="Save mine as a copy"))
            if not conflict.current.deleted_at:
                text = "Or open this page in another tab to see theirs, and then:"
                say(
                    Message(
                        text,
                        action=f"save:{conflict.current.version}",
                        action_label="Replace theirs with mine",
                    )
                )
    return None
