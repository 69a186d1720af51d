from django.db import Error
from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import never_cache

from warm.preparation import shipped_modules
from warm.protection.rates import rate_class


@rate_class("unlimited")
@never_cache
def healthz(request: HttpRequest) -> HttpResponse:
    """200 once the database answers and holds the shipped data."""
    try:
        ready = all(module.is_loaded() for module in shipped_modules() if hasattr(module, "is_loaded"))
    except Error:
        ready = False
    return HttpResponse("ok\n" if ready else "not ready\n", "text/plain", status=200 if ready else 503)
