"""Public compositions: a draft with its shares, which freezes when it is published."""

from typing import Any, cast

from django import forms
from django.contrib import admin
from django.contrib.auth.models import User
from django.db import models, transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, path, reverse
from django.utils.html import format_html

from factors import places
from factors import services as factor_services
from factors.admin.base import CuratedAdmin, CuratedForm, ReasonForm
from factors.compositions import services
from factors.engine.compositions import total_problem
from factors.engine.differences import value_changes
from factors.guards import COMPOSITION_REFUSAL
from factors.models import Composition, CompositionShare, Material, State
from warm.core.errors import Problem, quoted
from warm.core.numbers import typed
from warm.forms import NumberField

DESCRIBED = [
    "name",
    "stream",
    "sector",
    "state",
    "counties",
    "year",
    "publisher",
    "title",
    "table",
    "second_hand",
]


def _free_slug(slug: str, own_pk: int = 0) -> str:
    if Composition.objects.filter(organisation=None, slug__iexact=slug).exclude(pk=own_pk).exists():
        raise forms.ValidationError("Another composition has this slug.")
    return slug


def _shares(record: Composition) -> dict[str, str]:
    return {str(share): f"{typed(share.percent)}%" for share in record.shares.select_related("material")}


class CompositionForm(CuratedForm):
    publish = forms.BooleanField(
        required=False, help_text="Anybody can then calculate with it, and it can never change again."
    )

    def clean_slug(self) -> str:
        return _free_slug(self.cleaned_data["slug"], self.instance.pk or 0)

    def problems(self) -> list[Problem]:
        problems = [
            Problem("counties", "unknown_choice", f"{quoted(code)} is not a county's FIPS code.")
            for code in self.cleaned_data["counties"].split()
            if code not in places.counties()
        ]
        if not State.objects.filter(code=self.cleaned_data["state"]).exists():
            problems.append(Problem("state", "unknown_choice", "Give a postal code in capitals, or US."))
        return problems


class CopyForm(ReasonForm):
    slug = forms.SlugField(max_length=100, help_text="The copy's name in files and the API.")
    field_order = ["slug", "reason"]

    def clean_slug(self) -> str:
        return _free_slug(self.cleaned_data["slug"])


class ShareFormSet(forms.BaseInlineFormSet):
    def clean(self) -> None:
        super().clean()
        if any(self.errors) or "publish" not in self.data:
            return
        kept = [form.cleaned_data for form in self.forms if not form.cleaned_data.get("DELETE", True)]
        if message := total_problem([row["percent"] for row in kept]):
            raise forms.ValidationError(f"Not published. {message}")


class ShareInline(admin.TabularInline):
    model = CompositionShare
    formset = ShareFormSet
    formfield_overrides = {models.FloatField: {"form_class": NumberField}}
    extra = 3

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        kwargs["queryset"] = Material.objects.filter(organisation=None).order_by("name")
        return super().formfield_for_foreignkey(db_field, request, **kwargs)

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        field = super().formfield_for_dbfield(db_field, request, **kwargs)
        if field and db_field.name == "material":
            # Without the icons that open the material in a pop-up.
            field.widget = field.widget.widget
        return field


@admin.register(Composition)
class CompositionAdmin(CuratedAdmin):
    form = CompositionForm
    inlines = [ShareInline]
    refusal = COMPOSITION_REFUSAL
    list_display = ["name", "slug", "stream", "year", "status", "next_step"]
    list_filter = ["stream", "state"]
    search_fields = ["name", "slug", "publisher"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Composition]:
        return super().get_queryset(request).filter(organisation=None)

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        editable = obj is None or self.has_change_permission(request, obj)
        return ["slug", *DESCRIBED, *(["publish", "seen", "reason"] if editable else [])]

    def is_frozen(self, row: Composition) -> bool:
        return row.is_published

    def get_view_on_site_url(self, obj: Any = None) -> str | None:
        return obj.get_absolute_url() if obj and obj.is_published else None

    def status(self, record: Composition) -> str:
        return f"Published {record.published_at:%Y-%m-%d}" if record.is_published else "Draft"

    def next_step(self, record: Composition) -> str:
        url = reverse("admin:factors_composition_copy", args=[record.pk])
        return format_html('<a href="{}">Copy to a draft</a>', url)

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        record = form.instance
        by: dict[str, Any] = {"user": cast(User, request.user), "reason": form.cleaned_data["reason"]}
        before = _shares(record)
        super().save_related(request, form, formsets, change)
        if changes := value_changes(before, _shares(record)):
            factor_services.record_edit(None, f"Changed the shares of composition: {record}", changes, **by)
        if form.cleaned_data["publish"]:
            services.publish(record)
            factor_services.record_edit(None, f"Published composition: {record}", **by)

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.copy)
        return [path("<object_id>/copy/", view, name="factors_composition_copy"), *super().get_urls()]

    @transaction.atomic
    def copy(self, request: HttpRequest, object_id: str) -> HttpResponse:
        original = self.find(request, object_id, "add")
        form = CopyForm(request.POST if request.method == "POST" else None)
        if not form.is_valid():
            return self.page(
                request, "action", original, f"Copy {original}", form=form, button="Create the draft"
            )
        described = {name: getattr(original, name) for name in DESCRIBED}
        draft = Composition.objects.create(slug=form.cleaned_data["slug"], **described)
        shares = original.shares.values("material_id", "percent", "residue")
        CompositionShare.objects.bulk_create(CompositionShare(composition=draft, **share) for share in shares)
        summary = f"Copied composition: {original.slug} to {draft.slug}"
        factor_services.record_edit(
            None, summary, user=cast(User, request.user), reason=form.cleaned_data["reason"]
        )
        return redirect("admin:factors_composition_change", draft.pk)
