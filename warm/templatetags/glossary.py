from django import template
from django.utils.html import format_html

register = template.Library()

# By the id of an entry in help.html.
QUESTIONS = {
    "alternative": "What is an alternative?",
    "factor-set": "What is a factor set?",
    "ghg-units": "What are MTCO₂e and MTCE?",
    "inventory": "What is an inventory?",
    "life-cycle": "What is a life-cycle comparison?",
    "mass-units": "Which ton is which?",
    "move": "What is a move?",
    "pathways": "What do the pathways mean?",
    "policy": "What is a policy?",
    "standard": "What is standard WARM?",
    "term": "What are terms and drivers?",
}
# By the name of a form's field.
FIELDS = {
    "factor_set": "factor-set",
    "ghg_unit": "ghg-units",
    "inventory": "inventory",
    "pathway": "pathways",
}


@register.simple_tag
def explain(entry: str, *, in_words: bool = False) -> str:
    """A link to the glossary: a question mark, or else the whole question. A new tab keeps what is typed."""
    link = '<a class="term" href="/help/#{}" target="_blank" data-explains title="{}"></a>'
    if in_words:
        link = '<a class="no-print" href="/help/#{}" target="_blank" data-explains>{}</a>'
    return format_html(link, entry, QUESTIONS[entry])


@register.simple_tag
def explain_field(name: str) -> str:
    return explain(FIELDS[name]) if name in FIELDS else ""
