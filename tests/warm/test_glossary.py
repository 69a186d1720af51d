import re

from warm.templatetags.glossary import FIELDS, QUESTIONS


def test_every_question_has_its_entry(client, db):
    entries = set(re.findall(r' id="([\w-]+)"', client.get("/help/").text))
    assert set(FIELDS.values()) <= set(QUESTIONS) <= entries
