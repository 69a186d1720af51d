"""The pathways' colours for every page, as the content security policy forbids inline styles."""

from django.http import HttpRequest, HttpResponse
from django.urls import path
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from factors.engine.vocabulary import PATHWAY_COLOURS
from warm.protection.rates import rate_class


@rate_class("ordinary")
@require_safe
@cache_control(public=True, max_age=3600)
def pathway_colours(request: HttpRequest) -> HttpResponse:
    rules = [f".{name} {{ --pathway: {colour}; }}\n" for name, colour in PATHWAY_COLOURS.items()]
    return HttpResponse("".join(rules), content_type="text/css")


urlpatterns = [path("pathways.css", pathway_colours, name="pathway-colours")]
