from django.urls import path

from scenarios.reports.api import views

urlpatterns = [
    path("exports/<str:kind>/", views.ExportView.as_view(), name="api-export"),
    path(
        "scenarios/<uuid:pk>/exports/<str:kind>/", views.SavedExportView.as_view(), name="api-scenario-export"
    ),
    path("scenarios/<uuid:pk>/links/", views.LinksView.as_view(), name="api-scenario-links"),
    path("scenarios/<uuid:pk>/links/<uuid:link>/", views.LinkView.as_view(), name="api-scenario-link"),
]
