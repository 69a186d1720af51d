from rest_framework.routers import SimpleRouter

from scenarios.runs.api import views

router = SimpleRouter()
router.register("runs", views.RunViewSet, basename="api-run")
router.register("inventories", views.InventoryViewSet, basename="api-inventory")

urlpatterns = router.urls
