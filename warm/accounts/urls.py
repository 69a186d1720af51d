from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

from warm.accounts import views

urlpatterns = [
    path("", views.account, name="account"),
    path("sign-in/", LoginView.as_view(template_name="accounts/sign_in.html"), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("sign-up/", views.sign_up, name="sign-up"),
    path("set-up/<str:secret>/", views.set_up, name="set-up"),
    path("tokens/<int:pk>/revoke/", views.revoke_token, name="token-revoke"),
    path("organisations/<int:pk>/switch/", views.switch_organisation, name="organisation-switch"),
]
