from django.urls import path

from scenarios.portability import views

urlpatterns = [
    path("", views.data, name="organisation-data"),
    path("export/", views.download, name="organisation-export"),
    path("import/", views.upload, name="organisation-import"),
]
