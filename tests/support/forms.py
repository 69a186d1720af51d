"""Reading a form out of a page, as a browser would submit it."""

from collections import defaultdict
from html.parser import HTMLParser


class _Form(HTMLParser):
    def __init__(self, form_id):
        super().__init__()
        self.form_id, self.inside, self.open_field = form_id, False, None
        self.fields = defaultdict(list)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "form":
            self.inside = given.get("id") == self.form_id
        elif not self.inside or "disabled" in given or (tag == "option" and not self.open_field):
            return
        elif tag == "input" and (given.get("type") not in ("checkbox", "radio") or "checked" in given):
            self.fields[given["name"]].append(given.get("value", "on" if "checked" in given else ""))
        elif tag in ("select", "textarea"):
            self.open_field = (tag, given["name"])
        elif tag == "option" and ("selected" in given or not self.fields[self.open_field[1]]):
            self.fields[self.open_field[1]] = [given["value"]]

    def handle_data(self, data):
        if self.open_field and self.open_field[0] == "textarea":
            self.fields[self.open_field[1]] = [data.removeprefix("\n")]

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self.open_field = None
        self.inside &= tag != "form"


def form_fields(response, form_id):
    parser = _Form(form_id)
    parser.feed(response.content.decode())
    return dict(parser.fields)
