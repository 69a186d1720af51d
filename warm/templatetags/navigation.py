from typing import Any

from django import template

register = template.Library()

SECTIONS = {
    "/": "Calculator",
    "/import/": "Import",
    "/scenarios/": "Scenarios",
    "/runs/": "Runs",
    "/factors/": "Factors",
    "/methods/": "Methods",
}


@register.simple_tag(takes_context=True)
def sections(context: template.Context) -> list[dict[str, Any]]:
    path = getattr(context.get("request"), "path", "")
    if path.startswith("/calculator/"):
        path = "/"
    return [
        {"url": url, "title": title, "current": path == url or (url != "/" and path.startswith(url))}
        for url, title in SECTIONS.items()
    ]
