from rest_framework.routers import SimpleRouter

from scenarios.imports.api import views

router = SimpleRouter()
router.register("imports", views.ImportViewSet, "api-import")

urlpatterns = router.urls
