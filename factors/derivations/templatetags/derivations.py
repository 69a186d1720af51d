from typing import Any

from django import template

from factors.browsing import Factor
from factors.derivations import methods
from factors.derivations.coefficients import coefficients_of
from factors.derivations.recipes import RECIPES
from factors.derivations.sections import reports
from factors.derivations.views.method_pages import PAGES
from factors.methods.report_terms import is_built, report_terms
from factors.models import FactorSet
from warm.core.validation import validate

register = template.Library()


@register.inclusion_tag("methods/parts/derivation.html")
def derivation(record: FactorSet, factor: Factor) -> dict[str, Any]:
    """How a factor was made, if it is built on coefficients or is an organisation's own."""
    slug = factor.material.slug
    if (
        row := record.custom_factors.filter(material__slug=slug, pathway=factor.pathway)
        .exclude(recipe="")
        .first()
    ):
        recipe, stored = RECIPES[row.recipe], methods.thaw(row.coefficients)
        made = recipe.make(validate(recipe.inputs, row.inputs), stored)
        return {"custom": row, "made": made, "steps": made.steps, "coefficients": list(stored)}
    if not all(is_built(addend.term) for addend in factor.addends):
        return {}
    stored = coefficients_of(record)
    built = [term for term in report_terms(stored) if (term.material, term.pathway) == (slug, factor.pathway)]
    # A curator may have deleted one, and the chain would then end in another figure than the factor.
    if len(built) != len(factor.addends):
        return {}
    if factor.pathway == "landfilling":
        return {"steps": [reports.landfilling(stored)]}
    method = methods.METHODS[slug]
    given = method.inputs()
    worked = PAGES[slug].present(given, method.calculate(given, stored), stored)
    return {"method": method, "set": record, "steps": worked.steps, "coefficients": list(stored)}
