from django.urls import path

from scenarios import views

urlpatterns = [
    path("scenarios/", views.scenario_list, name="scenarios"),
    path("scenarios/<uuid:pk>/copy/", views.copy, name="scenario-copy"),
    path("scenarios/<uuid:pk>/rename/", views.rename, name="scenario-rename"),
    path("scenarios/<uuid:pk>/delete/", views.delete, name="scenario-delete"),
    path("scenarios/<uuid:pk>/history/", views.history, name="scenario-history"),
    path("scenarios/<uuid:pk>/history/<int:number>/", views.version, name="scenario-version"),
    path("scenarios/<uuid:pk>/history/<int:number>/restore/", views.restore_version, name="scenario-restore"),
    path("scenarios/<uuid:pk>/bring-back/", views.bring_back, name="scenario-bring-back"),
    path("scenarios/deleted/", views.deleted, name="scenarios-deleted"),
]
