from django.urls import path

from factors.api import compositions, places, views

urlpatterns = [
    path("factor-sets/", views.FactorSets.as_view(), name="api-factor-sets"),
    path("factor-sets/<slug:slug>/", views.OneFactorSet.as_view(), name="api-factor-set"),
    path("factor-sets/<slug:slug>/factors/", views.FactorsView.as_view(), name="api-factors"),
    path("materials/", views.Materials.as_view(), name="api-materials"),
    path("compositions/", compositions.Compositions.as_view(), name="api-compositions"),
    path("compositions/<slug:slug>/", compositions.OneComposition.as_view(), name="api-composition"),
    path("counties/", places.Counties.as_view(), name="api-counties"),
    path("landfills/", places.Landfills.as_view(), name="api-landfills"),
]
