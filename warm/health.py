from django.db import Error
from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import never_cache

from factors.catalogue import default_set
from factors.models import FactorSet


@never_cache
def healthz(request: HttpRequest) -> HttpResponse:
    """200 once the database answers and holds the shipped factors."""
    try:
        ready = FactorSet.objects.published().filter(slug=default_set()).exists()
    except Error:
        ready = False
    return HttpResponse("ok\n" if ready else "not ready\n", "text/plain", status=200 if ready else 503)
