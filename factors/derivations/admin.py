"""Curating the methods' coefficients."""

from dataclasses import replace
from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from factors.admin.base import CuratedAdmin, CuratedForm, FixedRows, PublicOnly, authorship
from factors.admin.rows import PartAdmin
from factors.derivations import coefficients as report_sets
from factors.derivations.models import KilnFuel, MethodCoefficient, SetCoefficient
from factors.engine import checks
from factors.methods.base import Coefficients
from factors.methods.kiln_fuels import LARGEST_FACTORS, OTHER
from factors.methods.report_terms import report_terms
from warm.core.errors import Problem
from warm.core.numbers import quantity


class CoefficientForm(CuratedForm):
    def problems(self) -> list[Problem]:
        row = self.instance
        if row.least <= self.cleaned_data["value"] <= row.most:
            return []
        message = f"Must be from {quantity(row.least)} to {quantity(row.most)}. Its unit is {row.unit}."
        return [Problem("value", "invalid", message)]


class SetCoefficientForm(CoefficientForm):
    def problems(self) -> list[Problem]:
        if problems := super().problems():
            return problems
        stored = report_sets.coefficients_of(self.instance.factor_set)
        edited = replace(stored.rows[self.instance.key], value=self.cleaned_data["value"])
        return checks.check_each_term(list(report_terms(Coefficients([*stored, edited]))))


class CoefficientAdmin(FixedRows, CuratedAdmin):
    """The methods decide which coefficients there are; curators keep their values and sources."""

    form = CoefficientForm
    search_fields = ["subject", "quantity", "key"]
    list_display_links = ["subject"]


@admin.register(MethodCoefficient)
class MethodCoefficientAdmin(CoefficientAdmin):
    fields = ["group", "subject", "quantity", "unit", "value", "source"]
    readonly_fields = ["group", "subject", "quantity", "unit"]
    list_display = ["subject", "quantity", "value", "unit", "group"]
    list_filter = ["group"]


@admin.register(SetCoefficient)
class SetCoefficientAdmin(CoefficientAdmin, PartAdmin):
    form = SetCoefficientForm
    fields = ["factor_set", "subject", "quantity", "unit", "value", "source"]
    readonly_fields = ["subject", "quantity", "unit"]
    list_display = ["subject", "quantity", "value", "unit", "factor_set"]
    list_filter = [("factor_set", PublicOnly)]

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        rebuilt = report_sets.rebuild(obj.factor_set, **authorship(request, form))
        self.message_user(request, f"Terms recomputed from the coefficients: {rebuilt} changed.")


class KilnFuelForm(CuratedForm):
    def problems(self) -> list[Problem]:
        values = self.cleaned_data
        problems = [
            Problem(name, "invalid", f"Must be from 0 to {most}.")
            for name, most in LARGEST_FACTORS.items()
            if not 0 <= (values[name] or 0) <= most
        ]
        if values["mmbtu_per_tonne"] == 0:
            problems.append(Problem("mmbtu_per_tonne", "invalid", "Leave it blank if it is not known."))
        if values.get("slug") == OTHER:
            problems.append(Problem("slug", "taken", "This stands for a user's own fuel. Choose another."))
        return problems


@admin.register(KilnFuel)
class KilnFuelAdmin(CuratedAdmin):
    form = KilnFuelForm
    fields = ["name", "slug", *LARGEST_FACTORS, "source"]
    list_display = ["name", *LARGEST_FACTORS]

    # Integrations name a fuel by its slug, so a fuel is neither renamed nor removed.
    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return ["slug"] if obj else []

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
