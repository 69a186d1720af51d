"""Read-only links: one path for pages and the API."""

from django.conf import settings
from django.http import HttpRequest
from django.utils import timezone
from pydantic import Field

from scenarios.models import Scenario
from scenarios.reports.models import ShareLink
from warm.accounts.models import Membership
from warm.core.validation import Input, Name, validate


class NewLink(Input):
    label: Name | None = Field(None, description="Whom it is for. Only your organisation sees this.")


def create(scenario: Scenario, membership: Membership, request: object) -> ShareLink:
    return scenario.links.create(label=validate(NewLink, request).label or "", created_by=membership.user)


def revoke(link: ShareLink, membership: Membership) -> None:
    unrevoked = ShareLink.objects.filter(pk=link.pk, revoked_at=None)
    unrevoked.update(revoked_at=timezone.now(), revoked_by=membership.user)


def opened_by(key: str) -> Scenario | None:
    links = ShareLink.objects.filter(key=key, revoked_at=None, scenario__deleted_at=None)
    link = links.select_related("scenario__organisation", "scenario__factor_set").first()
    return link.scenario if link else None


def address(link: ShareLink, request: HttpRequest) -> str:
    path = link.get_absolute_url()
    return settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)
