from django.urls import path

from factors.api import views

urlpatterns = [
    path("factor-sets/", views.FactorSets.as_view(), name="api-factor-sets"),
    path("factor-sets/<slug:slug>/", views.OneFactorSet.as_view(), name="api-factor-set"),
    path("factor-sets/<slug:slug>/factors/", views.Factors.as_view(), name="api-factors"),
    path("materials/", views.Materials.as_view(), name="api-materials"),
]
