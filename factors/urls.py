from django.urls import path

from factors import views

urlpatterns = [
    path("", views.index, name="factors"),
    path("<slug:slug>/", views.factor_set, name="factor-set"),
    path("<slug:slug>/factors.csv", views.factors_csv, name="factors-csv"),
    path("<slug:slug>/terms.csv", views.terms_csv, name="terms-csv"),
    path("<slug:slug>/<slug:material>/<slug:pathway>/", views.factor_detail, name="factor-detail"),
]
