"""What a post does to the draft beyond what was typed: its button's action, and choices with consequences."""

from dataclasses import dataclass

from django.http import HttpRequest

from factors import catalogue
from factors.engine.vocabulary import WORKBOOK_SET
from scenarios.calculator import actions, drafts, location, paging, streams, suggested_alternatives
from scenarios.calculator.forms.draft import Draft
from scenarios.calculator.search import sure_match
from scenarios.calculator.validation import review
from scenarios.models import Scenario
from warm.accounts.access import organisation_of
from warm.core.errors import InvalidInput

_ONLY_LOOKING = ("keep", "show", "analyse")


@dataclass(frozen=True)
class EditedDraft:
    draft: Draft
    focus: str = ""
    """The name of the input that should have it."""
    redraws: bool = True
    """While somebody types, only the figures and the messages are drawn again, not the inputs."""


def apply(request: HttpRequest, draft: Draft, action: str, scenario: Scenario | None) -> EditedDraft:
    verb, _, argument = action.partition(":")
    draft.is_edited |= verb not in _ONLY_LOOKING
    if scenario:
        draft.factor_set = scenario.factor_set.slug
    elif replacement := _replacement(request, verb, argument):
        return EditedDraft(drafts.replace(request, draft, replacement))
    elif verb == "use-set":
        choose_set(request, draft, argument)
    elif verb == "drop-draft":
        drafts.take_back(request, argument)
    followed = _follow_choices(request, draft, can_change_set=scenario is None and verb != "use-set")
    focus = _perform(request, draft, action)
    paging.reveal(draft, argument if verb == "show" else focus)
    return EditedDraft(draft, focus, redraws=followed or action != "refresh")


def set_or_default(request: HttpRequest, slug: str) -> catalogue.LoadedSet:
    try:
        return catalogue.find(slug, organisation_of(request))
    except InvalidInput:
        return catalogue.find(WORKBOOK_SET)


def choose_set(request: HttpRequest, draft: Draft, slug: str) -> None:
    """A set that is usually read in another unit than the last one brings its unit along."""
    before = set_or_default(request, draft.factor_set).record.ghg_unit
    after = set_or_default(request, slug).record.ghg_unit
    draft.factor_set = slug
    if before != after:
        draft.ghg_unit = after


def _replacement(request: HttpRequest, verb: str, argument: str) -> Draft | None:
    if verb == "example":
        return actions.example()
    if verb == "clear":
        return streams.new_draft()
    return drafts.take_back(request, argument) if verb == "take-back" else None


def _follow_choices(request: HttpRequest, draft: Draft, *, can_change_set: bool) -> bool:
    """Whether the factor set or the kind of place differs from the one that the page was drawn with."""
    shown_set = request.POST.get("shown_set", draft.factor_set)
    shown_kind = request.POST.get("shown_kind", draft.kind)
    has_new_set = can_change_set and shown_set != draft.factor_set
    if has_new_set:
        chosen = draft.factor_set
        draft.factor_set = shown_set
        choose_set(request, draft, chosen)
    if shown_kind != draft.kind:
        streams.follow_place(draft, draft.model_copy(update={"kind": shown_kind}))
    return has_new_set or shown_kind != draft.kind


def _perform(request: HttpRequest, draft: Draft, action: str) -> str:
    if action.startswith(location.ACTIONS):
        factor_set = set_or_default(request, draft.factor_set)
        return location.perform(draft, action, factor_set, request.POST.get("county-search", ""))
    if action.startswith("try-"):
        return suggested_alternatives.add(draft, review(draft, organisation_of(request)), action)
    if action == "search":
        match = sure_match(set_or_default(request, draft.factor_set).compiled, request.POST.get("search", ""))
        return actions.perform(draft, f"add-material:{match.slug}") if match else "search"
    return actions.perform(draft, action)
