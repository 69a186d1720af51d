from django.urls import path

from factors.compositions import views

urlpatterns = [
    path("", views.composition_list, name="compositions"),
    path("own/new/", views.new_composition, name="composition-new"),
    path("<slug:slug>/", views.composition_detail, name="composition"),
]
