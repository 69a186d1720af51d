"""What all charts share: colours, elements, a scale and the finished chart."""

from collections.abc import Iterable
from dataclasses import dataclass
from html import escape

from django.utils.safestring import SafeString, mark_safe

INK, MUTED, RULE = "#1b2a27", "#56655f", "#b9c4be"
SAVING, INCREASE, NEUTRAL = "#14614f", "#c2553d", "#84928c"
FONT_SIZE = 13


def element(name: str, content: str = "", /, **attributes: object) -> str:
    """`content` must already be escaped. An underscore in an attribute's name becomes a hyphen."""
    pairs = "".join(f' {key.replace("_", "-")}="{escape(str(value))}"' for key, value in attributes.items())
    return f"<{name}{pairs}>{content}</{name}>"


def text(words: str, x: object, y: object, **attributes: object) -> str:
    return element("text", escape(words), x=x, y=y, **attributes)


def tooltip(words: str) -> str:
    return element("title", escape(words)) if words else ""


def shortened(words: str, limit: int) -> str:
    return words if len(words) <= limit else words[: limit - 1].rstrip() + "…"


def percent(value: float) -> str:
    return f"{value:.3f}%"


@dataclass(frozen=True)
class Scale:
    """Maps `low` to `start` and `high` to `end`."""

    low: float
    high: float
    start: float = 0
    end: float = 100

    @classmethod
    def around(cls, values: Iterable[float], start: float = 0, end: float = 100) -> "Scale":
        """A scale that holds the values and zero."""
        points = [0.0, *values]
        return cls(min(points), max(points), start, end)

    def __call__(self, value: float) -> float:
        share = (value - self.low) / (self.high - self.low) if self.high != self.low else 0.5
        return self.start + share * (self.end - self.start)


@dataclass(frozen=True)
class Chart:
    """`documents/chart.html` draws one on a page."""

    title: str
    body: str
    height: int
    legend: tuple[tuple[str, str], ...] = ()
    """Each entry's label and colour."""
    narrow_labels: str = ""
    wide_labels: str = ""
    """What is laid out once for a phone and once for more room. site.css shows one of the two."""
    width: int = 0
    """Only of a drawing that keeps its proportions, such as a map. It is in the same units as `height`."""

    @property
    def svg(self) -> SafeString:
        if self.width:
            # It may hold links, which an image cannot.
            box = f"0 0 {self.width} {self.height}"
            return mark_safe(element("svg", self.body, viewBox=box, role="group", aria_label=self.title))
        size = {"width": "100%", "height": self.height, "font_size": FONT_SIZE}
        body = self.body
        if self.wide_labels:
            body += element("g", self.narrow_labels, data_fits="narrow")
            body += element("g", self.wide_labels, data_fits="wide")
        return mark_safe(element("svg", body, role="img", aria_label=self.title, fill=INK, **size))
