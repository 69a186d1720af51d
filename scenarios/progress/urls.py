from django.urls import path

from scenarios.progress import views

urlpatterns = [path("scenarios/<uuid:pk>/progress/", views.progress, name="scenario-progress")]
