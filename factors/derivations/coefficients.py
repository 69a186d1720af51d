"""Keeping a set's terms in step with the coefficients that they are built on."""

import math
from dataclasses import fields
from typing import Any

from django.contrib.auth.models import User
from django.db.models import QuerySet

from factors import services as factor_services
from factors.catalogue import read_terms
from factors.derivations.models import SetCoefficient
from factors.engine import checks
from factors.engine.terms import Term
from factors.methods.base import Coefficient, Coefficients
from factors.methods.report_terms import is_built, report_terms
from factors.models import FactorSet
from warm.core.errors import Problem
from warm.core.numbers import typed


def read_coefficients(rows: QuerySet[Any]) -> list[Coefficient]:
    return [Coefficient(*row) for row in rows.values_list(*(field.name for field in fields(Coefficient)))]


def coefficients_of(record: FactorSet) -> Coefficients:
    return Coefficients(read_coefficients(record.coefficients.all()))


def _computed(stored: Coefficients) -> dict[tuple[str, ...], Term]:
    return {checks.identity(term): term for term in report_terms(stored)} if stored.rows else {}


def rebuild(draft: FactorSet, *, user: User | None, reason: str) -> int:
    """Recompute the terms that follow the coefficients. Returns how many changed."""
    following = {checks.identity(term) for term in read_terms(draft) if is_built(term)}
    terms = [term for key, term in _computed(coefficients_of(draft)).items() if key in following]
    return len(factor_services.set_terms(draft, terms, keep_others=True, user=user, reason=reason))


def copy_coefficients(parent: FactorSet, draft: FactorSet, **kwargs: Any) -> None:
    rows = list(parent.coefficients.all())
    for row in rows:
        row.pk, row.factor_set = None, draft
    SetCoefficient.objects.bulk_create(rows)


def stale_terms(record: FactorSet, **kwargs: Any) -> list[Problem]:
    """Terms that claim to be computed from the coefficients, and are not."""
    claimed = [term for term in read_terms(record) if is_built(term)]
    computed = _computed(coefficients_of(record)) if claimed else {}
    message = (
        "Its source says that it is computed from the set's coefficients, but they give another value. "
        "Edit the coefficient instead, or give the term a source of its own."
    )
    return [
        Problem(checks.term_name(term), "stale_term", message)
        for term in claimed
        if not (built := computed.get(checks.identity(term)))
        or not math.isclose(built.value, term.value, rel_tol=1e-9, abs_tol=1e-15)
    ]


def in_words(record: FactorSet) -> dict[str, str]:
    return {f"{row}, {row.unit}": f"{typed(row.value)} ({row.source})" for row in record.coefficients.all()}
