from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

from warm.accounts import passwords, team_views, views
from warm.protection.rates import rate_class

sign_in = rate_class("account")(LoginView.as_view(template_name="accounts/sign_in.html"))
sign_out = rate_class("ordinary")(LogoutView.as_view())

urlpatterns = [
    path("", views.account, name="account"),
    path("sign-in/", sign_in, name="sign-in"),
    path("sign-out/", sign_out, name="sign-out"),
    path("sign-up/", views.sign_up, name="sign-up"),
    path("set-up/<str:secret>/", views.set_up, name="set-up"),
    path("email/", views.set_email, name="account-email"),
    path("password/", passwords.Change.as_view(), name="password-change"),
    path("password/forgotten/", passwords.Forgotten.as_view(), name="password-forgotten"),
    path("password/reset/<uidb64>/<token>/", passwords.Reset.as_view(), name="password-reset"),
    path("tokens/", views.create_token, name="token-create"),
    path("tokens/<int:pk>/revoke/", views.revoke_token, name="token-revoke"),
    path("organisations/", views.create_organisation, name="organisation-create"),
    path("organisations/<int:pk>/switch/", views.switch_organisation, name="organisation-switch"),
    path("team/", team_views.team, name="team"),
    path("team/name/", team_views.rename, name="team-rename"),
    path("team/leave/", team_views.leave, name="team-leave"),
    path("team/members/<int:pk>/", team_views.change_member, name="team-member"),
    path("team/invitations/", team_views.invite, name="team-invite"),
    path("team/invitations/<int:pk>/withdraw/", team_views.withdraw, name="team-withdraw"),
    path("join/<str:secret>/", team_views.join, name="join"),
]
