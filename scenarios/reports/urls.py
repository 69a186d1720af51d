from django.urls import path

from scenarios.reports import shared_views, views

urlpatterns = [
    path("scenarios/<uuid:pk>/links/", views.links, name="scenario-links"),
    path("scenarios/<uuid:pk>/links/new/", views.create_link, name="scenario-link-create"),
    path("scenarios/<uuid:pk>/links/<uuid:link>/revoke/", views.revoke_link, name="scenario-link-revoke"),
    path("shared/<slug:key>/", shared_views.page, name="shared"),
    path("shared/<slug:key>/figure/", shared_views.figure, name="shared-figure"),
    path("shared/<slug:key>/export/", shared_views.export, name="shared-export"),
]
