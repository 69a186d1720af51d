"""A result as one flat table, for CSV. Its first four columns are the plain table that imports read."""

from collections.abc import Iterator

from scenarios.reports.report import Report
from scenarios.sections.view import UNBALANCED, FlowLine

HEADER = (
    *("scenario", "material", "pathway", "tons", "mass_unit"),
    *("factor", "ghg", "ghg_unit", "factor_set", "standard", "basis", "note"),
)


def rows(report: Report) -> Iterator[list[object]]:
    """A scenario's `ghg` adds up to its total. One that does not balance has tons and no `ghg`."""
    document, standard = report.document, "yes" if report.result.answer["standard"] else "no"
    for side, (name, balanced) in enumerate(zip(report.names, report.balanced, strict=True)):
        for line in report.lines:
            if tons := line.tons[side]:
                yield [
                    name if side else "baseline",
                    line.material,
                    line.pathway,
                    tons,
                    document.mass_unit,
                    line.factor,
                    tons * line.factor if balanced else None,
                    document.ghg_unit,
                    document.factor_set,
                    standard,
                    " ".join(line.bases),
                    _origin(report, line) if balanced else UNBALANCED,
                ]


def _origin(report: Report, line: FlowLine) -> str:
    """The studies by which the material was split out of a stream."""
    return " ".join(
        f"Split from “{mix.name}”: {mix.source}."
        for mix in report.result.evaluation.used_mixes
        if any(each.material == line.material for each in mix.ingredients)
    )
