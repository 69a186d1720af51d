"""The tables of a web page, which is what many systems save as `.xls`."""

import re
from html.parser import HTMLParser

from scenarios.imports.engine import limits

IS_MARKUP = re.compile(r"\s*<(!doctype|!--|\?xml|html|head|body|meta|style|div|table)", re.IGNORECASE)


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.is_open = False
        # The rows and columns that a cell to their left or above them has taken.
        self.taken: set[tuple[int, int]] = set()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("tr", "caption") or (re.fullmatch(r"h\d|p", tag) and not self.is_open):
            self.rows.append([] if tag == "tr" else [""])
            self.is_open = tag != "tr"
        elif tag == "br":
            self.handle_data(" ")
        elif tag in ("td", "th") and self.rows:
            row, top = self.rows[-1], len(self.rows)
            while (top, len(row)) in self.taken:
                row.append("")
            down, across = (_span(dict(attrs).get(name)) for name in ("rowspan", "colspan"))
            if down * across > 1:
                self.taken |= {(top + r, len(row) + c) for r in range(down) for c in range(across)}
            row.append("")
            self.is_open = True
            limits.check_shape(max(top, len(self.taken)), len(row))

    def handle_endtag(self, tag: str) -> None:
        if re.fullmatch(r"t[dhr]|table|caption|h\d|p", tag):
            self.is_open = False

    def handle_data(self, data: str) -> None:
        if self.is_open:
            self.rows[-1][-1] += data


def _span(text: str | None) -> int:
    return int(text) if text and re.fullmatch(r"[1-9]\d{0,2}", text) else 1


def web_page_rows(text: str) -> list[list[str]]:
    tables = _Tables()
    tables.feed(text)
    return tables.rows if any(len(row) > 1 for row in tables.rows) else []
