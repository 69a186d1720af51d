from django.urls import path

from scenarios.progress.api.views import ProgressView

urlpatterns = [path("scenarios/<uuid:pk>/progress/", ProgressView.as_view(), name="api-scenario-progress")]
