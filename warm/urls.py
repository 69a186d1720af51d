from django.contrib import admin
from django.urls import URLPattern, URLResolver, include, path
from django.views.generic import TemplateView
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from warm import errors, health
from warm.protection.rates import rate_class
from warm.schema import BuiltOnce

handler400, handler403 = errors.bad_request, errors.forbidden
handler404, handler500 = errors.not_found, errors.server_error

ordinary = rate_class("ordinary")

api: list[URLPattern | URLResolver] = [
    # First, as routes are tried in order and these are the busiest.
    path("", include("scenarios.api.urls")),
    path("schema/", ordinary(SpectacularAPIView.as_view(generator_class=BuiltOnce)), name="schema"),
    path(
        "docs/", ordinary(SpectacularSwaggerSplitView.as_view(template_name="api_docs.html")), name="api-docs"
    ),
    path("", include("factors.api.urls")),
    path("", include("factors.derivations.api.urls")),
    path("", include("scenarios.imports.api.urls")),
    path("", include("scenarios.progress.api.urls")),
    path("", include("scenarios.reports.api.urls")),
    path("", include("scenarios.runs.api.urls")),
]

urlpatterns = [
    path("healthz", health.healthz, name="healthz"),
    path("api/v1/", include(api)),
    path("help/", ordinary(TemplateView.as_view(template_name="help.html")), name="help"),
    path("account/data/", include("scenarios.portability.urls")),
    path("account/", include("warm.accounts.urls")),
    path("admin/", admin.site.urls),
    path("factors/", include("factors.urls")),
    path("compositions/", include("factors.compositions.urls")),
    path("methods/", include("factors.derivations.urls")),
    path("import/", include("scenarios.imports.urls")),
    path("runs/", include("scenarios.runs.urls")),
    path("", include("factors.stylesheet")),
    path("", include("scenarios.progress.urls")),
    path("", include("scenarios.reports.urls")),
    path("", include("scenarios.calculator.urls")),
    path("", include("scenarios.urls")),
]
