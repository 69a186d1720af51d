"""Downloads of what the calculator shows, and the page where members manage a scenario's links."""

from collections.abc import Iterable
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from factors.engine.errors import InvalidInput
from factors.engine.validation import validate
from scenarios import store
from scenarios.calculator.draft import from_post
from scenarios.calculator.review import review
from scenarios.reports import sharing
from scenarios.reports.downloads import Wanted, download
from scenarios.reports.report import UNTITLED, prepare
from scenarios.store import Label
from warm.accounts.access import editor_required, member_required, organisation_of
from warm.accounts.models import Membership


@require_POST
def export(request: HttpRequest) -> HttpResponse:
    """Takes the calculator's form, so the file is of what is on the screen, saved or not."""
    draft, organisation, post = from_post(request.POST), organisation_of(request), request.POST
    found = review(draft, organisation)
    if found.result is None:
        return refused(request, [error.text for error in found.errors] or ["Add a material first."])
    labels = {name: getattr(draft, name).strip() for name in Label.model_fields}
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


def refused(request: HttpRequest, reasons: Iterable[object]) -> HttpResponse:
    return render(request, "reports/refused.html", {"reasons": reasons}, status=400)


@never_cache
@require_safe
@member_required
def links(request: HttpRequest, membership: Membership, pk: UUID) -> HttpResponse:
    scenario = store.find(membership.organisation, pk)
    found = scenario.links.select_related("created_by", "revoked_by")
    context = {"scenario": scenario, "links": [(link, sharing.address(link, request)) for link in found]}
    return render(request, "reports/links.html", context)


@require_POST
@editor_required
def create_link(request: HttpRequest, membership: Membership, pk: UUID) -> HttpResponse:
    try:
        label = request.POST.get("label", "").strip() or None
        sharing.create(store.find(membership.organisation, pk), membership, {"label": label})
        messages.success(request, "The link is ready to copy.")
    except InvalidInput as refusal:
        messages.error(request, f"No link was made. {refusal}")
    return redirect("scenario-links", pk)


@require_POST
@editor_required
def revoke_link(request: HttpRequest, membership: Membership, pk: UUID, link: UUID) -> HttpResponse:
    sharing.revoke(get_object_or_404(store.find(membership.organisation, pk).links, pk=link), membership)
    messages.success(request, "The link is revoked, and no longer opens.")
    return redirect("scenario-links", pk)
