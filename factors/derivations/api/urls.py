from django.urls import path
from rest_framework.routers import SimpleRouter

from factors.derivations.api.methods import CalculationViewSet, OpenEpdView, method_view
from factors.derivations.api.own_sets import OwnSetViewSet
from factors.derivations.methods import METHODS

router = SimpleRouter()
router.register("method-calculations", CalculationViewSet, "api-method-calculation")
router.register("own-sets", OwnSetViewSet, "api-own-set")

urlpatterns = [
    *(
        path(f"methods/{name}/", method_view(method).as_view(), name=f"api-method-{name}")
        for name, method in METHODS.items()
    ),
    path("methods/openepd/", OpenEpdView.as_view(), name="api-method-openepd"),
    *router.urls,
]
