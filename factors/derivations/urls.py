from django.urls import path

from factors.derivations.pages import method, own

urlpatterns = [
    path("", method.index, name="methods"),
    path("calculations/<uuid:pk>/", method.calculation, name="method-calculation"),
    path("calculations/<uuid:pk>/delete/", method.delete_calculation, name="method-calculation-delete"),
    path("own-sets/<uuid:pk>/", own.own_set, name="own-set"),
    path("own-sets/<uuid:pk>/remove/", own.remove_factor, name="own-set-remove"),
    path("use/<slug:name>/", own.own_factor, name="own-factor"),
    path("<slug:name>/", method.method_page, name="method"),
]
