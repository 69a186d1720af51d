from django.urls import path

from scenarios.calculator import views

urlpatterns = [
    path("", views.calculator, name="calculator"),
    path("calculator/materials/", views.suggestions, name="calculator-materials"),
    path("calculator/counties/", views.county_suggestions, name="calculator-counties"),
    path("calculator/landfills/", views.landfill_suggestions, name="calculator-landfills"),
    path("calculator/figure/", views.open_figure, name="calculator-figure"),
    path("calculator/analysis/", views.analysis, name="calculator-analysis"),
    path("scenarios/<uuid:pk>/", views.saved, name="scenario"),
    path("export/", views.export, name="export"),
]
