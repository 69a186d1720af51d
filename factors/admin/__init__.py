"""Curation in the admin. Only public sets and materials appear here, whoever is signed in."""

from django.contrib import admin

from factors.admin import compositions, curators, editions, history, rows, sets

__all__ = ["compositions", "curators", "editions", "history", "rows", "sets"]

admin.site.site_header = "Warm admin"
admin.site.site_title = "Warm admin"
admin.site.index_title = "Factors and accounts"
# The lists of terms need the width.
admin.site.enable_nav_sidebar = False
