from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from scenarios import store
from scenarios.calculation import calculate
from scenarios.history.versions import restore, versions
from scenarios.models import Scenario
from scenarios.reports.tables import Layout
from scenarios.views import posted_version
from warm.accounts.access import editor_required, member_required
from warm.accounts.models import Membership


@require_safe
@member_required
def history(request: HttpRequest, membership: Membership, pk: UUID) -> HttpResponse:
    scenario = store.find(membership.organisation, pk)
    page = Paginator(versions(scenario), 25).get_page(request.GET.get("page"))
    return render(request, "scenarios/history.html", {"scenario": scenario, "page": page})


@require_safe
@member_required
def version(request: HttpRequest, membership: Membership, pk: UUID, number: int) -> HttpResponse:
    scenario = store.find(membership.organisation, pk)
    entry = get_object_or_404(versions(scenario), version=number)
    layout = Layout(calculate(entry.request, membership.organisation, draft=True))
    return render(request, "scenarios/version.html", {"scenario": scenario, "entry": entry, "layout": layout})


@require_POST
@editor_required
def restore_version(request: HttpRequest, membership: Membership, pk: UUID, number: int) -> HttpResponse:
    try:
        restored = restore(
            store.find(membership.organisation, pk), membership, number, posted_version(request)
        )
    except store.Conflict as conflict:
        messages.error(request, f"Not restored. {conflict}")
        return redirect("scenario-history", pk)
    messages.success(request, f"Restored version {number}, as version {restored.version}.")
    return redirect(restored)


@require_safe
@member_required
def deleted(request: HttpRequest, membership: Membership) -> HttpResponse:
    page = Paginator(Scenario.objects.deleted_in(membership.organisation), 25).get_page(
        request.GET.get("page")
    )
    return render(request, "scenarios/deleted.html", {"page": page})


@require_POST
@editor_required
def bring_back(request: HttpRequest, membership: Membership, pk: UUID) -> HttpResponse:
    scenario = store.bring_back(store.find(membership.organisation, pk, deleted_too=True), membership)
    messages.success(request, f"Brought back “{scenario}”.")
    return redirect(scenario)
