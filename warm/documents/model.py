"""Words, tables and charts. Each view is written once as these, and the modules beside render them."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from warm.documents.charts.svg import Chart
from warm.documents.tables import Table


@dataclass(frozen=True)
class ItemLink:
    label: str
    url: str = ""


@dataclass(frozen=True)
class Item:
    """An entry of a list."""

    words: str
    about: Sequence[tuple[str, Sequence[ItemLink]]] = ()
    """What it is about, in named groups."""

    @property
    def text(self) -> str:
        groups = (f"{name}: {'; '.join(link.label for link in links)}." for name, links in self.about)
        return " ".join([self.words, *groups])

    @property
    def link_count(self) -> int:
        return sum(len(links) for _, links in self.about)


@dataclass(frozen=True)
class Stat:
    """A figure that a page shows large, and paper as an entry of a list."""

    figure: str
    label: str
    source: str = ""

    @property
    def text(self) -> str:
        return f"{self.figure} {self.label}"


@dataclass(frozen=True)
class Section:
    """Shown in this order: the sentences, the stats and items, the chart, the table."""

    key: str
    """Unique within a result. It names the chart in requests, and ends in `-N` if about alternative N."""
    title: str
    sentences: Sequence[str] = ()
    """The first stands alone, and the others run on. A line break starts a paragraph."""
    chart: Chart | None = None
    table: Table | None = None
    action: tuple[str, str] | None = None
    """What the calculator offers to do with it, and the button's label."""
    _: KW_ONLY
    stats: Sequence[Stat] = ()
    items: Sequence[Item] = ()

    @property
    def kind(self) -> str:
        """Its key, without the number of an alternative."""
        name, _, number = self.key.rpartition("-")
        return name if number.isdigit() else self.key

    @property
    def paragraphs(self) -> list[str]:
        text = "\n".join([*self.sentences[:1], " ".join(self.sentences[1:])])
        return [line for line in text.splitlines() if line.strip()]

    @property
    def bullets(self) -> list[str]:
        """The stats and items as plain text."""
        return [stat.text for stat in self.stats] + [item.text for item in self.items]

    @property
    def caption(self) -> str:
        """What the chart's title adds to the section's, such as its unit."""
        rest = self.chart.title.removeprefix(self.title).lstrip(",:; ") if self.chart else ""
        return rest[:1].upper() + rest[1:]

    @property
    def filled_table(self) -> Table | None:
        """Headings without rows are not worth drawing."""
        return self.table if self.table and self.table.rows else None

    @property
    def is_empty(self) -> bool:
        return not (self.paragraphs or self.bullets or self.chart or self.filled_table)

    @property
    def folds_table(self) -> bool:
        """Under a chart, a page keeps the table a click away, unless its rows lead somewhere."""
        if self.chart is None or self.table is None:
            return False
        return not self.table.actions and not any(row[0].cell.url for row in self.table.row_by_row())


@dataclass(frozen=True)
class Chapter:
    key: str
    title: str
    parts: Sequence[Section]
    folded: bool = False
    """Whether a page may show only its title at first."""


@dataclass(frozen=True)
class Document:
    title: str
    author: str
    particulars: Sequence[tuple[str, str]]
    finding: str
    marks: Sequence[str]
    """What a reader must know before any figure."""
    description: str
    chapters: Sequence[Chapter]
    status: Sequence[str] = ()
    """A few words for the foot of every page, such as that it is a draft."""
