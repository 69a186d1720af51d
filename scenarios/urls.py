from django.urls import path

from scenarios import views
from scenarios.calculator import views as calculator
from scenarios.history import views as history

urlpatterns = [
    path("", calculator.calculator, name="calculator"),
    path("calculator/materials/", calculator.suggestions, name="calculator-materials"),
    path("calculator/counties/", calculator.county_suggestions, name="calculator-counties"),
    path("calculator/landfills/", calculator.landfill_suggestions, name="calculator-landfills"),
    path("calculator/figure/", calculator.open_figure, name="calculator-figure"),
    path("calculator/analysis/", calculator.analysis, name="calculator-analysis"),
    path("scenarios/", views.scenario_list, name="scenarios"),
    path("scenarios/<uuid:pk>/", calculator.saved, name="scenario"),
    path("scenarios/<uuid:pk>/copy/", views.copy, name="scenario-copy"),
    path("scenarios/<uuid:pk>/rename/", views.rename, name="scenario-rename"),
    path("scenarios/<uuid:pk>/delete/", views.delete, name="scenario-delete"),
    path("scenarios/<uuid:pk>/history/", history.history, name="scenario-history"),
    path("scenarios/<uuid:pk>/history/<int:number>/", history.version, name="scenario-version"),
    path(
        "scenarios/<uuid:pk>/history/<int:number>/restore/", history.restore_version, name="scenario-restore"
    ),
    path("scenarios/<uuid:pk>/bring-back/", history.bring_back, name="scenario-bring-back"),
    path("scenarios/deleted/", history.deleted, name="scenarios-deleted"),
]
