from django.urls import path

from scenarios.imports import views

urlpatterns = [
    path("", views.start, name="import"),
    path("template.csv", views.template, name="import-template"),
    path("<uuid:pk>/", views.review, name="import-review"),
    path("<uuid:pk>/progress/", views.progress, name="import-progress"),
    path("<uuid:pk>/left-out.csv", views.left_out, name="import-left-out"),
]
