from django.urls import path
from rest_framework.routers import SimpleRouter

from scenarios.api import analyses, views

router = SimpleRouter()
router.register("scenarios", views.ScenarioViewSet, basename="api-scenario")

urlpatterns = [
    path("calculate/", views.CalculateView.as_view(), name="api-calculate"),
    *analyses.urlpatterns,
    *router.urls,
]
