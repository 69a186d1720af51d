from django.urls import path

from scenarios.calculator import views
from scenarios.calculator.workspace import TABS

urlpatterns = [
    path("", views.calculator, name="calculator"),
    path("calculator/new/", views.new, name="calculator-new"),
    path("calculator/materials/", views.suggestions, name="calculator-materials"),
    path("calculator/counties/", views.county_suggestions, name="calculator-counties"),
    path("calculator/landfills/", views.landfill_suggestions, name="calculator-landfills"),
    path("calculator/figure/", views.open_figure, name="calculator-figure"),
    path("calculator/analysis/", views.analysis, name="calculator-analysis"),
    path("scenarios/<uuid:pk>/", views.saved, name="scenario"),
    path("export/", views.export, name="export"),
]
for tab in list(TABS)[1:]:
    urlpatterns += [
        path(f"calculator/{tab}/", views.calculator, {"tab": tab}, name=f"calculator-{tab}"),
        path(f"scenarios/<uuid:pk>/{tab}/", views.saved, {"tab": tab}, name=f"scenario-{tab}"),
    ]
