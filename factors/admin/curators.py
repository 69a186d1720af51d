"""Adds curators to the list of users, where the administrator appoints them."""

from django.contrib import admin
from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.http import HttpRequest

from factors import curators
from warm.accounts.admin import UserAdmin

admin.site.unregister(User)


@admin.register(User)
class CuratorsUserAdmin(UserAdmin):
    list_display = ["username", "email", "is_curator", "is_superuser", "is_active"]
    actions = ["appoint", "dismiss", "reset_link"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return super().get_queryset(request).prefetch_related("groups")

    @admin.display(boolean=True, description="curator")
    def is_curator(self, user: User) -> bool:
        return any(group.name == curators.GROUP for group in user.groups.all())

    @admin.action(description="Make the selected users curators", permissions=["change"])
    def appoint(self, request: HttpRequest, users: QuerySet[User]) -> None:
        for user in users:
            curators.appoint(user)
            self.message_user(request, f"{user} is a curator.")

    @admin.action(description="Stop the selected users curating", permissions=["change"])
    def dismiss(self, request: HttpRequest, users: QuerySet[User]) -> None:
        for user in users:
            curators.dismiss(user)
            self.message_user(request, f"{user} is not a curator.")
