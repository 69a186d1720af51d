"""Changing a password, and resetting one by a link: by mail, or handed over by an administrator."""

from typing import Any

from axes.utils import reset as lift_lockout
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import views
from django.contrib.auth.models import User
from django.contrib.auth.tokens import default_token_generator
from django.contrib.messages.views import SuccessMessageMixin
from django.http import HttpRequest, HttpResponse
from django.urls import reverse, reverse_lazy
from django.utils.http import urlsafe_base64_encode

from warm.protection.rates import rate_class


def reset_path(user: User) -> str:
    """Works until it is used, the user signs in, or PASSWORD_RESET_TIMEOUT passes."""
    uid = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("password-reset", args=[uid, default_token_generator.make_token(user)])


@rate_class("account")
class Change(SuccessMessageMixin, views.PasswordChangeView):
    template_name = "accounts/password.html"
    success_url = reverse_lazy("account")
    success_message = "Your password is changed, and your other sessions are signed out."


@rate_class("account")
class Forgotten(SuccessMessageMixin, views.PasswordResetView):
    template_name = "accounts/forgotten.html"
    email_template_name = "accounts/reset_mail.txt"
    subject_template_name = "accounts/reset_subject.txt"
    success_url = reverse_lazy("sign-in")
    success_message = "If an account has that address, a link to reset its password is on its way."

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(sends_mail=settings.SENDS_MAIL, **kwargs)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return (super().post if settings.SENDS_MAIL else self.get)(request, *args, **kwargs)


@rate_class("account")
class Reset(views.PasswordResetConfirmView):
    template_name = "accounts/password.html"
    success_url = reverse_lazy("sign-in")

    def form_valid(self, form: Any) -> HttpResponse:
        lift_lockout(username=form.user.username)
        messages.success(self.request, f"The password of {form.user.username} is set. Sign in with it.")
        return super().form_valid(form)
