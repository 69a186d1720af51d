"""The list of compositions, each one's page, and the form for an organisation's own."""

from collections.abc import Mapping
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from factors.compositions import services
from factors.compositions.forms import SPARE_ROWS, AuditForm, starting_data
from factors.engine.compositions import DEFAULT_TRASH, STREAMS
from warm.accounts.access import editor_required, organisation_of
from warm.accounts.models import Membership
from warm.core.errors import InvalidInput
from warm.protection.rates import rate_class

# A blank audit lists the commonest materials of trash.
FIRST_ROWS = 10


@rate_class("ordinary")
@require_safe
def composition_list(request: HttpRequest) -> HttpResponse:
    records = services.usable(organisation_of(request)).values()
    groups = {"Your own": [each for each in records if each.organisation_id]}
    for stream, label in STREAMS.items():
        groups[label] = [each for each in records if each.stream == stream and not each.organisation_id]
    return render(request, "compositions/list.html", {"groups": groups})


@rate_class("ordinary")
@require_safe
def composition_detail(request: HttpRequest, slug: str) -> HttpResponse:
    record = services.usable(organisation_of(request)).get(slug)
    if record is None:
        raise Http404("There is no such composition.")
    shares = list(record.shares.select_related("material"))
    return render(request, "compositions/detail.html", {"composition": record, "shares": shares})


@rate_class("ordinary")
@require_http_methods(["GET", "HEAD", "POST"])
@editor_required
def new_composition(request: HttpRequest, membership: Membership) -> HttpResponse:
    organisation = membership.organisation
    data: Mapping[str, Any] = request.POST
    if request.method != "POST":
        slug = request.GET.get("from", "")
        found = services.find({slug, DEFAULT_TRASH}, organisation)
        model = found.get(slug, found[DEFAULT_TRASH])
        ingredients = model.ingredients if slug in found else model.ingredients[:FIRST_ROWS]
        data = starting_data(model.stream, ingredients, with_percents=slug in found)
    saving = request.POST.get("action") == "save"
    form = AuditForm(data, organisation, more_rows=0 if saving else SPARE_ROWS)
    if not saving:
        form.errors.clear()
    elif form.is_valid():
        try:
            record = services.create(organisation, form.body())
        except InvalidInput as refusal:
            form.show(refusal.problems)
        else:
            messages.success(
                request, f"Saved “{record}”. Choose it under “What is in it?” after reloading the calculator."
            )
            return redirect(record)
    return render(request, "compositions/new.html", {"form": form}, status=400 if saving else 200)
