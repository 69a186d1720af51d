"""Who an API request acts for. After authentication `request.auth` is a `Token`, or None."""

from typing import TYPE_CHECKING, Any

from django.contrib.auth.models import User
from rest_framework import authentication, exceptions, permissions

from warm.accounts.access import VIEWER_REFUSAL
from warm.accounts.models import Membership, Organisation, Token, digest

if TYPE_CHECKING:
    from rest_framework.request import Request


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        tokens = Token.objects.select_related("membership__user", "membership__organisation")
        token = tokens.filter(digest=digest(key), membership__user__is_active=True).first()
        if token is None:
            raise exceptions.AuthenticationFailed("This token is not valid, or has been revoked.")
        return token.membership.user, token


class IsMember(permissions.BasePermission):
    """Any member may read; writing takes an editor whose token is not read-only."""

    def has_permission(self, request: "Request", view: Any) -> bool:
        token = request.auth
        if not isinstance(token, Token):
            return False
        if request.method in permissions.SAFE_METHODS:
            return True
        self.message = "This token is read-only." if token.read_only else VIEWER_REFUSAL
        return token.membership.can_edit and not token.read_only


def organisation_if_any(request: "Request") -> Organisation | None:
    return request.auth.membership.organisation if isinstance(request.auth, Token) else None


def membership(request: "Request") -> Membership:
    if isinstance(request.auth, Token):
        return request.auth.membership
    raise exceptions.NotAuthenticated


def organisation(request: "Request") -> Organisation:
    return membership(request).organisation
