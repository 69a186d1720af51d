"""Public compositions: a draft with its shares, which freezes when it is published."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from factors import places
from factors import services as factor_services
from factors.admin.base import CuratedAdmin, CuratedForm, CuratedInputs, ReasonForm, authorship, free_slug
from factors.compositions import services
from factors.engine.compositions import total_problem
from factors.engine.differences import value_changes
from factors.guards import COMPOSITION_REFUSAL
from factors.models import Composition, CompositionShare, State
from warm.core.errors import Problem, quoted
from warm.core.numbers import typed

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


def _shares(record: Composition) -> dict[str, str]:
    return {str(share): f"{typed(share.percent)}%" for share in record.shares.select_related("material")}


class CompositionForm(CuratedForm):
    publish = forms.BooleanField(
        required=False, help_text="Anybody can then calculate with it, and it can never change again."
    )

    def clean_slug(self) -> str:
        return free_slug(Composition, self.cleaned_data["slug"], self.instance.pk)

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
        return free_slug(Composition, self.cleaned_data["slug"])


class ShareFormSet(forms.BaseInlineFormSet):
    def clean(self) -> None:
        super().clean()
        if any(self.errors) or "publish" not in self.data:
            return
        kept = [form.cleaned_data for form in self.forms if not form.cleaned_data.get("DELETE", True)]
        if message := total_problem([row["percent"] for row in kept]):
            raise forms.ValidationError(f"Not published. {message}")


class ShareInline(CuratedInputs, admin.TabularInline):
    model = CompositionShare
    formset = ShareFormSet
    extra = 3


@admin.register(Composition)
class CompositionAdmin(CuratedAdmin):
    form = CompositionForm
    inlines = [ShareInline]
    refusal = COMPOSITION_REFUSAL
    owner = "organisation"
    row_pages = ("copy",)
    list_display = ["name", "slug", "stream", "year", "status", "next_step"]
    list_filter = ["stream", "state"]
    search_fields = ["name", "slug", "publisher"]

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
        return self.link(record, "copy", "Copy to a draft")

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        record = form.instance
        by = authorship(request, form)
        before = _shares(record)
        super().save_related(request, form, formsets, change)
        if changes := value_changes(before, _shares(record)):
            factor_services.record_edit(None, f"Changed the shares of composition: {record}", changes, **by)
        if form.cleaned_data["publish"]:
            services.publish(record)
            factor_services.record_edit(None, f"Published composition: {record}", **by)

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
        factor_services.record_edit(None, summary, **authorship(request, form))
        return redirect("admin:factors_composition_change", draft.pk)
