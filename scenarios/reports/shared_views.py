"""What somebody with a read-only link can see. Nothing here depends on who is signed in."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from scenarios.models import Scenario
from scenarios.reports import services
from scenarios.reports.contents import chapters
from scenarios.reports.downloads import Wanted, download
from scenarios.reports.paper import without_long_table
from scenarios.reports.report import Report, of_scenario
from scenarios.reports.views import refused
from scenarios.sections.trace import trace
from warm.core.errors import InvalidInput
from warm.core.validation import validate
from warm.documents.model import Chapter
from warm.protection.rates import rate_class

View = Callable[..., HttpResponseBase]
# Of one table. The page has every section at once.
MOST_ROWS = 1000


def _by_link(view: View) -> View:
    """The view is called with the link's key and its scenario."""

    @never_cache
    @require_safe
    @wraps(view)
    def guarded(request: HttpRequest, key: str, **kwargs: Any) -> HttpResponseBase:
        response: HttpResponseBase
        scenario = services.opened_by(key)
        if scenario is None:
            response = render(request, "reports/gone.html", status=404)
        else:
            response = view(request, key, scenario, **kwargs)
        response["X-Robots-Tag"] = "noindex, nofollow"
        response["Referrer-Policy"] = "no-referrer"
        return response

    return guarded


def _bounded(chapter: Chapter) -> Chapter:
    return replace(chapter, parts=[without_long_table(section, MOST_ROWS) for section in chapter.parts])


def _report(scenario: Scenario) -> Report:
    report = of_scenario(scenario)
    # The stored JSON can take 60 MB, which drawing then needs. Django would load it again if asked.
    del scenario.definition
    return report


@rate_class("ordinary")
@_by_link
def page(request: HttpRequest, key: str, scenario: Scenario) -> HttpResponse:
    report = _report(scenario)
    context = {
        "key": key,
        "report": report,
        "saved_at": scenario.updated_at,
        "chapters": list(map(_bounded, chapters(report))) if report.lines else [],
    }
    return render(request, "reports/shared.html", context)


@rate_class("ordinary")
@_by_link
def figure(request: HttpRequest, key: str, scenario: Scenario) -> HttpResponse:
    report = _report(scenario)
    found = trace(report, request.GET.get("at", ""))
    if scenario.factor_set.organisation_id:
        # A private set's pages are for its members.
        found = replace(found, lines=[replace(line, url="") for line in found.lines])
    template = "results/trace.html" if request.headers.get("HX-Request") else "reports/shared_figure.html"
    return render(request, template, {"key": key, "view": report, "trace": found})


@rate_class("download")
@_by_link
def export(request: HttpRequest, key: str, scenario: Scenario) -> HttpResponseBase:
    choices = {"kind": request.GET.get("export"), "chart": request.GET.get("chart", "totals")}
    try:
        return download(_report(scenario), validate(Wanted, choices))
    except InvalidInput as refusal:
        return refused(request, refusal.problems)
