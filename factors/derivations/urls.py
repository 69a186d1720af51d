from django.urls import path

from factors.derivations.views import methods, own_sets

urlpatterns = [
    path("", methods.index, name="methods"),
    path("calculations/<uuid:pk>/", methods.calculation, name="method-calculation"),
    path("calculations/<uuid:pk>/delete/", methods.delete_calculation, name="method-calculation-delete"),
    path("own-sets/<uuid:pk>/", own_sets.own_set, name="own-set"),
    path("own-sets/<uuid:pk>/remove/", own_sets.remove_factor, name="own-set-remove"),
    path("use/<slug:name>/", own_sets.own_factor, name="own-factor"),
    path("<slug:name>/", methods.method_page, name="method"),
]
