"""The list of an organisation's saved scenarios."""

from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from factors.engine.errors import InvalidInput
from scenarios import store
from scenarios.models import Scenario
from warm.accounts.access import editor_required, member_required
from warm.accounts.models import Membership


def posted_version(request: HttpRequest) -> int:
    """The version that a form was drawn from; 0, which is never current, if it does not say."""
    version = request.POST.get("version", "")[:9]
    return int(version) if version.isdecimal() else 0


@require_safe
@member_required
def scenario_list(request: HttpRequest, membership: Membership) -> HttpResponse:
    search = request.GET.get("search", "")
    found = Scenario.objects.of(membership.organisation).matching(search)
    page = Paginator(found, 25).get_page(request.GET.get("page"))
    return render(request, "scenarios/list.html", {"page": page, "search": search})


@require_POST
@editor_required
def copy(request: HttpRequest, membership: Membership, pk: UUID) -> HttpResponse:
    messages.success(request, f"Made “{store.copy(store.find(membership.organisation, pk), membership)}”.")
    return redirect("scenarios")


@editor_required
def rename(request: HttpRequest, membership: Membership, pk: UUID) -> HttpResponse:
    scenario, error = store.find(membership.organisation, pk), ""
    name = request.POST.get("name", scenario.name)
    if request.method == "POST":
        try:
            renamed = store.update(scenario, membership, {"name": name}, posted_version(request), "Renamed")
        except InvalidInput as refusal:
            error = refusal.problems[0].message
        except store.Conflict as conflict:
            error = f"{conflict} It is called “{conflict.current}”. Rename it all the same?"
        else:
            messages.success(request, f"Renamed to “{renamed}”.")
            return redirect("scenarios")
    return render(request, "scenarios/rename.html", {"scenario": scenario, "name": name, "error": error})


@require_POST
@editor_required
def delete(request: HttpRequest, membership: Membership, pk: UUID) -> HttpResponse:
    scenario = store.find(membership.organisation, pk)
    store.delete(scenario, membership)
    messages.success(request, f"Deleted “{scenario}”.")
    return redirect("scenarios")
