"""What is typed and not saved, kept in the session so that it outlives tabs, reloads and signing in."""

import json
from typing import Any

from django.contrib import messages
from django.http import HttpRequest

from scenarios import services
from scenarios.calculator import streams
from scenarios.calculator.forms.draft import Draft, from_document
from scenarios.models import Scenario
from warm.core.stored import NewerVersion, StoredFormat
from warm.core.validation import validate
from warm.protection import session_room

STORED_DRAFT = StoredFormat("draft")
UNSAVED = "draft"
SET_ASIDE = "drafts_set_aside"
MOST_SET_ASIDE = 5
# Of one draft as JSON, and of those that are set aside together.
MOST_VISITOR_MEGABYTES = 2
MOST_MEMBER_MEGABYTES = 8


def current(request: HttpRequest, scenario: Scenario | None) -> Draft:
    kept = _read(request, request.session.get(_key(scenario)))
    if scenario is None:
        return kept or streams.new_draft()
    if kept and kept.is_edited:
        kept.factor_set = scenario.factor_set.slug
        return kept
    draft = from_document(validate(services.ScenarioDocument, scenario.document), scenario.version)
    if kept and kept.version == scenario.version:
        draft.chosen = kept.chosen
        draft.shown_period = kept.shown_period
    return draft


def keep(request: HttpRequest, scenario: Scenario | None, draft: Draft) -> str:
    """Returns why it could not be kept, or nothing."""
    key = _key(scenario)
    if scenario is None or draft.is_edited:
        stored = _written(draft)
        if not _fits(request, stored):
            remedy = "Save it" if request.user.is_authenticated else "Sign in from another tab"
            return (
                f"This draft is larger than {_most_megabytes(request)} MB, so it is not kept when you leave "
                f"this page. {remedy}, or make it smaller."
            )
        request.session[key] = stored
        return ""
    # A window that only reads must not undo the edits made in another.
    kept = _read(request, request.session.get(key))
    if not (kept and kept.is_edited):
        view = Draft(version=draft.version, chosen=draft.chosen, shown_period=draft.shown_period[:200])
        request.session[key] = _written(view)
    return ""


def _most_megabytes(request: HttpRequest) -> int:
    return MOST_MEMBER_MEGABYTES if request.user.is_authenticated else MOST_VISITOR_MEGABYTES


def _fits(request: HttpRequest, stored: object) -> bool:
    """What fits is about to be written, and is counted as such."""
    size = len(json.dumps(stored, separators=(",", ":")))
    if size > _most_megabytes(request) * 2**20:
        return False
    if not request.user.is_authenticated:
        session_room.note_written(size)
    return True


def forget(request: HttpRequest, scenario: Scenario | None) -> None:
    request.session.pop(_key(scenario), None)


def replace(request: HttpRequest, old: Draft, new: Draft) -> Draft:
    """Makes `new` the unsaved draft. The old one is offered back, if it holds anything."""
    if not old.is_blank:
        stored = _written(old)
        others = [each for each in request.session.get(SET_ASIDE, []) if each != stored]
        latest = [stored, *others][:MOST_SET_ASIDE]
        while latest and not _fits(request, latest):
            latest.pop()
        request.session[SET_ASIDE] = latest or others
    if refusal := keep(request, None, new):
        messages.warning(request, refusal)
    return new


def set_aside(request: HttpRequest) -> list[Draft]:
    """The latest first."""
    return [_read(request, each) or Draft() for each in request.session.get(SET_ASIDE, [])]


def take_back(request: HttpRequest, position: str) -> Draft | None:
    """Takes it off the list."""
    stored = request.session.get(SET_ASIDE, [])
    if position not in map(str, range(len(stored))):
        return None
    taken = stored.pop(int(position))
    request.session[SET_ASIDE] = stored
    return _read(request, taken)


def _written(draft: Draft) -> dict[str, Any]:
    return STORED_DRAFT.write(draft.model_dump(mode="json"))


def _read(request: HttpRequest, stored: object) -> Draft | None:
    try:
        return Draft.model_validate(STORED_DRAFT.read(stored)) if stored else None
    except NewerVersion as error:
        messages.error(request, str(error))
        return None


def _key(scenario: Scenario | None) -> str:
    return f"{UNSAVED}:{scenario.pk}" if scenario else UNSAVED
