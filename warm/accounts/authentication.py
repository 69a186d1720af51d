"""Who an API request acts for. After authentication `request.auth` is a `Token`, or None."""

from typing import TYPE_CHECKING, Any

from django.contrib.auth.models import User
from django.db.models import CharField, QuerySet
from django.http import HttpRequest
from rest_framework import authentication, exceptions, permissions

from warm.accounts.access import VIEWER_REFUSAL
from warm.accounts.models import Membership, Organisation, Token, digest
from warm.queries import Prepared, stored

if TYPE_CHECKING:
    from rest_framework.request import Request


def presented_token(request: HttpRequest) -> Token | None:
    """The valid token in the request's header. Rate limits and authentication share the one query."""
    if "token" not in vars(request):
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        vars(request)["token"] = _find(secret.strip()) if scheme.lower() == "token" else None
    return vars(request)["token"]


def user_id(request: HttpRequest) -> int | None:
    """Who is asking, by token or by session."""
    if token := presented_token(request):
        return token.membership.user_id
    return request.user.pk


def _tokens(hashed: Any) -> QuerySet[Token, Any]:
    tokens = Token.objects.filter(digest=hashed, membership__user__is_active=True).order_by()
    of_membership = ["id", "user_id", "organisation_id", "role", "user__username"]
    return tokens.values_list("id", "read_only", *(f"membership__{name}" for name in of_membership))


_TOKENS = Prepared(_tokens, CharField())


def _find(secret: str) -> Token | None:
    found = _TOKENS(digest(secret))
    if not found:
        return None
    pk, read_only, membership_id, user, organisation, role, username = found[0]
    member = stored(Membership, id=membership_id, user_id=user, organisation_id=organisation, role=role)
    member.user = stored(User, id=user, username=username)
    member.organisation = stored(Organisation, id=organisation)
    token = stored(Token, id=pk, membership_id=membership_id, read_only=read_only)
    token.membership = member
    return token


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate(self, request: "Request") -> tuple[User, Token] | None:
        if token := presented_token(request._request):
            return token.membership.user, token
        if request.headers.get("Authorization", "").lower().startswith("token"):
            raise exceptions.AuthenticationFailed("This token is not valid, or has been revoked.")
        return None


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
