"""What pages call the engine's names. These need no `load`."""

from django import template

from factors.engine.registry.pathways import PATHWAY_ENTRIES, PathwayEntry
from factors.engine.vocabulary import COMPONENTS, CONDITION_LABELS, INDICATORS, PATHWAYS

register = template.Library()


@register.filter
def label(name: str) -> str:
    """Of a pathway, component, indicator or condition."""
    return next(
        (names[name] for names in (PATHWAYS, COMPONENTS, INDICATORS, CONDITION_LABELS) if name in names), name
    )


@register.simple_tag
def pathway_entries() -> tuple[PathwayEntry, ...]:
    return PATHWAY_ENTRIES
