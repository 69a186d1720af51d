from django.urls import path

from scenarios.runs import views

urlpatterns = [
    path("", views.run_list, name="runs"),
    path("new/", views.new, name="run-new"),
    path("inventories/<uuid:pk>/delete/", views.delete_inventory, name="inventory-delete"),
    path("<uuid:pk>/", views.detail, name="run"),
    path("<uuid:pk>/progress/", views.progress, name="run-progress"),
    path("<uuid:pk>/states/<slug:key>/", views.area, {"level": "state"}, name="run-state"),
    path("<uuid:pk>/places/<slug:key>/", views.area, {"level": "county"}, name="run-place"),
    path("<uuid:pk>/places/<slug:key>/scenario/", views.open_place, name="run-open-place"),
    path("<uuid:pk>/brief/", views.download_brief, name="run-brief"),
    path("<uuid:pk>/csv/", views.download, name="run-csv"),
    path("<uuid:pk>/cancel/", views.cancel, name="run-cancel"),
    path("<uuid:pk>/rerun/", views.rerun, name="run-rerun"),
    path("<uuid:pk>/delete/", views.delete, name="run-delete"),
]
