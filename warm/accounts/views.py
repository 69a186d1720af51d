from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.models import User
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from warm.accounts.access import CHOSEN_ORGANISATION, member_required
from warm.accounts.forms import SignUpForm, TokenForm
from warm.accounts.models import Membership, SetupLink, Token, digest


def sign_up(request: HttpRequest) -> HttpResponse:
    form = SignUpForm(request.POST if request.method == "POST" else None)
    destination = request.GET.get("next", "")
    if not url_has_allowed_host_and_scheme(destination, {request.get_host()}):
        destination = ""
    if form.is_valid():
        login(request, form.create_user())
        return redirect(destination if destination.startswith("/") else settings.LOGIN_REDIRECT_URL)
    return render(request, "accounts/sign_up.html", {"form": form, "next": destination})


@never_cache
@transaction.atomic
def set_up(request: HttpRequest, secret: str) -> HttpResponse:
    link = SetupLink.objects.select_for_update().filter(digest=digest(secret)).first()
    if link is None or User.objects.filter(is_superuser=True).exists():
        return render(request, "accounts/set_up.html", status=404)
    form = SignUpForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        link.delete()
        login(request, form.create_user(administrator=True))
        messages.success(request, "You are the administrator. Users and factor sets are under Admin.")
        return redirect(settings.LOGIN_REDIRECT_URL)
    return render(request, "accounts/set_up.html", {"form": form})


@never_cache
@member_required
def account(request: HttpRequest, membership: Membership) -> HttpResponse:
    form, secret = TokenForm(request.POST if request.method == "POST" else None), None
    if form.is_valid():
        secret, form = Token.issue(membership, **form.cleaned_data), TokenForm()
    context = {
        "form": form,
        "secret": secret,
        "tokens": membership.tokens.all(),
        "memberships": membership.user.memberships.select_related("organisation"),
    }
    return render(request, "accounts/account.html", context)


@require_POST
@member_required
def revoke_token(request: HttpRequest, membership: Membership, pk: int) -> HttpResponse:
    token = get_object_or_404(membership.tokens, pk=pk)
    token.delete()
    messages.success(request, f"Revoked “{token.name}”.")
    return redirect("account")


@require_POST
@member_required
def switch_organisation(request: HttpRequest, membership: Membership, pk: int) -> HttpResponse:
    chosen = get_object_or_404(membership.user.memberships, organisation=pk)
    request.session[CHOSEN_ORGANISATION] = chosen.organisation_id
    messages.success(request, f"You are now working in {chosen.organisation}.")
    return redirect("account")
