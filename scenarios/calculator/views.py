from itertools import groupby
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe
from django_htmx.http import HttpResponseClientRedirect

from factors import catalogue, places
from factors.engine.compositions import STREAMS
from factors.engine.units import GHG_UNITS, MASS_UNITS
from factors.engine.vocabulary import CORRECTED_SET, WORKBOOK_SET
from scenarios import services as scenario_services
from scenarios.calculator import actions, analysis_panel, location, services, streams, suggested_alternatives
from scenarios.calculator.forms.draft import Draft, from_document, from_post
from scenarios.calculator.grid import grids, move_forms
from scenarios.calculator.search import search, sure_match
from scenarios.calculator.validation import Review, review
from scenarios.models import Scenario
from scenarios.reports.downloads import Wanted, download
from scenarios.reports.report import UNTITLED, prepare
from scenarios.reports.views import refused
from scenarios.sections.page import ResultPage
from scenarios.sections.trace import trace
from warm.accounts.access import member_required, membership_of, organisation_of
from warm.accounts.models import Membership
from warm.core.errors import InvalidInput
from warm.core.stored import NewerVersion, StoredFormat
from warm.core.validation import validate

SESSION_DRAFT = "draft"
STORED_DRAFT = StoredFormat("draft")


def keep_draft(request: HttpRequest, draft: Draft) -> None:
    """What the calculator shows next. The session outlives signing in, so nothing typed is lost."""
    request.session[SESSION_DRAFT] = STORED_DRAFT.write(draft.model_dump(mode="json"))


def _kept_draft(request: HttpRequest) -> Draft:
    try:
        if kept := request.session.get(SESSION_DRAFT):
            return Draft.model_validate(STORED_DRAFT.read(kept))
    except NewerVersion as error:
        messages.error(request, str(error))
    return streams.new_draft()


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def calculator(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        return _edit(request, None)
    if handed_over := request.session.pop(scenario_services.SESSION_DOCUMENT, None):
        keep_draft(request, from_document(validate(scenario_services.ScenarioDocument, handed_over)))
    draft = _kept_draft(request)
    if slug := request.GET.get("factor_set"):
        _choose_set(request, draft, slug)
        keep_draft(request, draft)
        return redirect("calculator")
    return _page(request, "calculator/page.html", draft, review(draft, organisation_of(request)), None)


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
@member_required
def saved(request: HttpRequest, membership: Membership, pk: UUID) -> HttpResponse:
    if request.method == "POST":
        # Deleted ones too: somebody who was editing one is told so, and can save a copy.
        return _edit(request, scenario_services.find(membership.organisation, pk, deleted_too=True))
    scenario = scenario_services.find(membership.organisation, pk)
    draft = from_document(validate(scenario_services.ScenarioDocument, scenario.document), scenario.version)
    return _page(request, "calculator/page.html", draft, review(draft, membership.organisation), scenario)


@require_safe
def suggestions(request: HttpRequest) -> HttpResponse:
    typed = request.GET.get("search", "")
    context = {
        "typed": typed,
        "suggestions": search(_set_or_default(request, request.GET.get("factor_set", "")).compiled, typed),
    }
    return render(request, "calculator/suggestions.html", context)


@require_safe
def county_suggestions(request: HttpRequest) -> HttpResponse:
    choices = location.county_choices(request.GET.get("county-search", ""))
    return render(request, "calculator/counties.html", {"choices": choices})


@require_safe
def landfill_suggestions(request: HttpRequest) -> HttpResponse:
    county = places.counties().get(request.GET.get("county", ""))
    choices = location.landfill_choices(request.GET.get("landfill-search", ""), county)
    return render(request, "calculator/landfills.html", {"choices": choices})


@require_POST
def open_figure(request: HttpRequest) -> HttpResponse:
    result = review(from_post(request.POST), organisation_of(request)).result
    if result is None:
        raise Http404("There is no result to open.")
    view = ResultPage(result)
    template = "results/trace.html" if request.headers.get("HX-Request") else "results/trace_page.html"
    return render(request, template, {"view": view, "trace": trace(view, request.POST.get("figure", ""))})


@require_POST
def analysis(request: HttpRequest) -> HttpResponse:
    found = review(from_post(request.POST), organisation_of(request))
    outcome = analysis_panel.outcome(found, request.POST.get("part", ""))
    if not outcome:
        raise Http404("There is no such analysis.")
    return render(request, "calculator/analysis.html", {"analysis": outcome})


@require_POST
def export(request: HttpRequest) -> HttpResponse:
    """Takes the calculator's form, so the file is of what is on the screen, saved or not."""
    draft, organisation, post = from_post(request.POST), organisation_of(request), request.POST
    found = review(draft, organisation)
    if found.result is None:
        return refused(request, [error.text for error in found.errors] or ["Add a material first."])
    labels = {name: getattr(draft, name).strip() for name in scenario_services.Label.model_fields}
    document = {**found.result.calculation.model_dump(), **labels, "name": labels["name"] or UNTITLED}
    choices = {
        "kind": post.get("export"),
        "chart": post.get("export-chart", "totals"),
        "appendix": "export-short" not in post,
        "organisation": post.get("export-organisation", "").strip() or None,
    }
    try:
        wanted = validate(Wanted, choices)
        return download(prepare(document, organisation, wanted.organisation or ""), wanted)
    except InvalidInput as refusal:
        return refused(request, refusal.problems)


def _edit(request: HttpRequest, scenario: Scenario | None) -> HttpResponse:
    draft, action = from_post(request.POST), request.POST.get("action", "redraw")
    typed, focus = request.POST.get("search", ""), ""
    if scenario:
        draft.factor_set = scenario.factor_set.slug
    elif action in ("example", "clear"):
        draft = actions.example() if action == "example" else streams.new_draft()
    elif action.startswith("use-set:"):
        _choose_set(request, draft, action.removeprefix("use-set:"))
    elif (shown := request.POST.get("shown_set", draft.factor_set)) != draft.factor_set:
        chosen, draft.factor_set = draft.factor_set, shown
        _choose_set(request, draft, chosen)
        action = "redraw" if action == "refresh" else action
    if action not in ("example", "clear") and request.POST.get("shown_kind", draft.kind) != draft.kind:
        streams.follow_place(draft, draft.model_copy(update={"kind": request.POST["shown_kind"]}))
        action = "redraw" if action == "refresh" else action
    if action.startswith(location.ACTIONS):
        factor_set = _set_or_default(request, draft.factor_set)
        focus = location.perform(draft, action, factor_set, request.POST.get("county-search", ""))
    if action == "search":
        match = sure_match(_set_or_default(request, draft.factor_set).compiled, typed)
        action, focus = f"add-material:{match.slug}" if match else action, "search"
    if action.startswith("try-"):
        focus = suggested_alternatives.add(draft, review(draft, organisation_of(request)), action)
    focus = actions.perform(draft, action) or focus
    if scenario is None:
        keep_draft(request, draft)

    found = review(draft, organisation_of(request))
    if action.startswith("save") and (destination := _save(request, action, draft, found, scenario)):
        return (
            HttpResponseClientRedirect(destination)
            if request.headers.get("HX-Request")
            else redirect(destination)
        )
    typed = "" if action.startswith("add-material") else typed
    template = "calculator/update.html" if request.headers.get("HX-Request") else "calculator/page.html"
    redraws = action != "refresh" or template == "calculator/page.html"
    return _page(request, template, draft, found, scenario, focus=focus, typed=typed, redraws=redraws)


def _save(
    request: HttpRequest, action: str, draft: Draft, found: Review, scenario: Scenario | None
) -> str | None:
    """Where to go next, or None to stay on the form."""
    membership = membership_of(request)
    if membership is None:
        return f"{reverse('sign-in')}?next={reverse('calculator')}"
    if action == "save-copy" and scenario and draft.name == scenario.name:
        draft.name = scenario_services.copy_name(draft.name)
    if (version := action.removeprefix("save:")).isdecimal():
        draft.version = int(version[:9])
    verb, _, to_set = action.partition(":")
    note = request.POST.get("move_note", "") if verb == "save-move" else None
    stored = services.save(draft, found, membership, None if verb == "save-copy" else scenario, note, to_set)
    if stored is None:
        return None
    if scenario is None:
        del request.session[SESSION_DRAFT]
    moved = f", and moved it to {stored.factor_set.name}" if scenario and note is not None else ""
    messages.success(request, f"Saved “{stored.name}”{'' if stored.balanced else ' as a draft'}{moved}.")
    return stored.get_absolute_url()


def _set_or_default(request: HttpRequest, slug: str) -> catalogue.LoadedSet:
    try:
        return catalogue.find(slug, organisation_of(request))
    except InvalidInput:
        return catalogue.find(WORKBOOK_SET)


def _choose_set(request: HttpRequest, draft: Draft, slug: str) -> None:
    """A set that is usually read in another unit than the last one brings its unit along."""
    before, after = (_set_or_default(request, each).record.ghg_unit for each in (draft.factor_set, slug))
    draft.factor_set = slug
    if before != after:
        draft.ghg_unit = after


def _page(
    request: HttpRequest,
    template: str,
    draft: Draft,
    found: Review,
    scenario: Scenario | None,
    *,
    focus: str = "",
    typed: str = "",
    redraws: bool = True,
) -> HttpResponse:
    """While somebody types, only the result and the messages are drawn again, not the form."""
    has_tons = found.result is not None and found.result.evaluation.comparison.used.any()
    context: dict[str, Any] = {
        "draft": draft,
        "scenario": scenario,
        "review": found,
        "feedback": dict(found.messages),
        "view": ResultPage(found.result) if found.result and has_tons else None,
        "redraws": redraws,
        "in_editor": True,
        "trace_url": reverse("calculator-figure"),
        "successor": catalogue.successor_of(draft.factor_set, found.usable_sets),
        "corrected_set": CORRECTED_SET if draft.factor_set == WORKBOOK_SET else "",
    }
    if redraws:
        compiled = found.factor_set.compiled
        typed_places = (request.POST.get(name, "") for name in ("county-search", "landfill-search"))
        invalid = {message.field for message in found.errors}
        context |= {
            "grids": grids(draft, found, organisation_of(request)),
            "location": location.panel(draft, found.factor_set, *typed_places),
            "stream_names": STREAMS,
            "has_streams": any(map(found.stream_of, draft.rows)),
            "invalid": invalid,
            "focus": focus,
            "typed": typed,
            "suggestions": search(compiled, typed),
            "categories": [
                (name, list(group))
                for name, group in groupby(compiled.offered_materials, lambda m: m.category)
            ],
            "move_forms": move_forms(draft, found, focus, invalid),
            "has_periods": any(row.period for row in draft.rows) or request.POST.get("periods") == "on",
            "offered_sets": catalogue.offered(found.usable_sets, draft.factor_set),
            "mass_units": MASS_UNITS,
            "ghg_units": GHG_UNITS,
            "further": analysis_panel.inputs(draft, found, scenario),
            "analysis": analysis_panel.outcome(
                found, request.POST.get("action", "").removeprefix("analyse:")
            ),
        }
    return render(request, template, context)
