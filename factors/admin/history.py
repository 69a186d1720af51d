"""The history of curation, which can be read and nothing else."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from factors.admin.base import FixedRows, PublicOnly
from factors.models import Edit


@admin.register(Edit)
class EditAdmin(FixedRows):
    fields = list_display = ("at", "author", "set_slug", "summary", "reason")
    list_filter = [("factor_set", PublicOnly), "author"]
    search_fields = ["summary", "reason", "set_slug", "changes"]
    show_facets = admin.ShowFacets.NEVER

    def get_queryset(self, request: HttpRequest) -> QuerySet[Edit]:
        return super().get_queryset(request).filter(organisation=None).defer("changes")

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return super().changelist_view(request, {"title": "Who changed what, when and why"})

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
