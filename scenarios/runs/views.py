from functools import partial
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from scenarios.runs import inventories, results, sections, services
from scenarios.runs.engine.ledger import Place
from scenarios.runs.engine.request import RunRequest
from scenarios.runs.engine.summary import Summary
from scenarios.runs.forms import run as run_form
from scenarios.runs.inputs import inputs_of
from scenarios.runs.models import Inventory, Run, RunStatus
from scenarios.runs.state_map import state_map
from warm.accounts.access import editor_required, member_required
from warm.accounts.models import Membership
from warm.core.errors import InvalidInput
from warm.core.validation import validate

DEFAULT_INVENTORY = "us-msw-2018"


def own_run(membership: Membership, pk: UUID) -> Run:
    return get_object_or_404(Run.objects.of(membership.organisation), pk=pk)


@require_safe
@member_required
def run_list(request: HttpRequest, membership: Membership) -> HttpResponse:
    page = Paginator(Run.objects.of(membership.organisation), 20).get_page(request.GET.get("page"))
    usable = Inventory.objects.usable_by(membership.organisation)
    return render(request, "runs/list.html", {"page": page, "inventories": usable})


@require_http_methods(["GET", "HEAD", "POST"])
@editor_required
def new(request: HttpRequest, membership: Membership) -> HttpResponse:
    if request.method != "POST":
        return render(request, "runs/new.html", {"editor": _first_form(request, membership)})
    action = request.POST.get("action", "start")
    form, focus = run_form.edited(request.POST, action, membership.organisation)
    starting = action == "start"
    if starting and form.is_valid():
        try:
            return redirect(services.start(membership, form.body()))
        except InvalidInput as refusal:
            form.show(refusal.problems)
    context = {"editor": form, "focus": focus, "refused": starting}
    return render(request, "runs/new.html", context, status=400 if starting else 200)


def _first_form(request: HttpRequest, membership: Membership) -> run_form.RunForm:
    if "like" not in request.GET:
        return run_form.blank(request.GET.get("inventory", DEFAULT_INVENTORY), membership.organisation)
    try:
        pk = UUID(request.GET["like"])
    except ValueError:
        raise Http404 from None
    return run_form.filled(validate(RunRequest, own_run(membership, pk).definition), membership.organisation)


@require_safe
@member_required
def detail(request: HttpRequest, membership: Membership, pk: UUID) -> HttpResponse:
    run = own_run(membership, pk)
    if run.status != RunStatus.DONE:
        return render(request, "runs/waiting.html", {"run": run})
    return _result(request, run, results.summary_of(run), "nation", None)


@require_safe
@member_required
def progress(request: HttpRequest, membership: Membership, pk: UUID) -> HttpResponse:
    run = Run.objects.of(membership.organisation).filter(pk=pk).first()
    if run is None or not run.is_active:
        return HttpResponse(status=200 if run else 404, headers={"HX-Refresh": "true"})
    return render(request, "runs/progress.html", {"run": run})


@require_safe
@member_required
def area(request: HttpRequest, membership: Membership, pk: UUID, level: str, key: str) -> HttpResponse:
    run = own_run(membership, pk)
    try:
        place, summary = results.area(run, level, key)
    except InvalidInput as refusal:
        raise Http404(str(refusal)) from None
    return _result(request, run, summary, level, place)


def _result(
    request: HttpRequest, run: Run, summary: Summary, level: str, place: Place | None
) -> HttpResponse:
    try:
        chosen = request.GET.get("policy")
        number = results.policy_number(summary, chosen) if chosen else sections.best_policy(summary)
    except InvalidInput as refusal:
        raise Http404(str(refusal)) from None
    inputs = inputs_of(run.pk)
    view = sections.AreaPage(summary, number, inputs.plan.request, inputs.plan.compiled)
    levels = results.levels_of(run)
    query = "" if number is None else f"?policy={number}"

    def url(route: str, key: str) -> str:
        return reverse(route, args=[run.pk, key]) + query

    context: dict[str, Any] = {
        "run": run,
        "view": view,
        "summary": summary,
        "place": place,
        "state": place and level == "county" and inputs.state_names[place.state],
        "levels": levels,
        "query": query,
        "search": request.GET.get("search", ""),
        "notes": sections.notes(view, f"{run.inventory.name}. {run.inventory.source}"),
    }
    if level == "nation" and "state" in levels:
        states = results.ranking(run, "state", number)[:]
        state_url = partial(url, "run-state")
        context["states"] = states
        context["state_table"] = sections.ranking(view, states, "State", state_url, of_states=True)
        context["map"] = state_map(states, view.unit, state_url)
    if level != "county" and "county" in levels:
        found = results.ranking(run, "county", number, place.state if place else "", context["search"])
        page = Paginator(found, 15).get_page(request.GET.get("page"))
        heading = "County" if run.inventory.slug else "Place"
        context["page"] = page
        context["place_table"] = sections.ranking(view, list(page), heading, partial(url, "run-place"))
    return render(request, "runs/result.html", context)


@require_safe
@member_required
def download(request: HttpRequest, membership: Membership, pk: UUID) -> HttpResponseBase:
    run = own_run(membership, pk)
    try:
        return results.download(run, request.GET.get("level") or run.definition["level"])
    except InvalidInput as refusal:
        raise Http404(str(refusal)) from None


@require_POST
@editor_required
def cancel(request: HttpRequest, membership: Membership, pk: UUID) -> HttpResponse:
    if not services.cancel(run := own_run(membership, pk)):
        messages.info(request, "This run had already ended.")
    return redirect(run)


@require_POST
@editor_required
def rerun(request: HttpRequest, membership: Membership, pk: UUID) -> HttpResponse:
    run = own_run(membership, pk)
    try:
        run = services.start(membership, run.definition)
    except InvalidInput as refusal:
        messages.error(request, refusal.problems[0].message)
    return redirect(run)


@require_POST
@editor_required
def delete(request: HttpRequest, membership: Membership, pk: UUID) -> HttpResponse:
    services.delete(run := own_run(membership, pk))
    messages.success(request, f"Deleted the run “{run}”.")
    return redirect("runs")


@require_POST
@editor_required
def delete_inventory(request: HttpRequest, membership: Membership, pk: UUID) -> HttpResponse:
    inventory = get_object_or_404(Inventory.objects.usable_by(membership.organisation), pk=pk)
    try:
        inventories.delete(inventory)
    except InvalidInput as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, f"Deleted the inventory “{inventory}”.")
    return redirect("runs")
