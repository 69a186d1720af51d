from django import template

from factors import extensions

register = template.Library()


@register.filter
def added_templates(place: str) -> list[str]:
    return extensions.templates[place]
