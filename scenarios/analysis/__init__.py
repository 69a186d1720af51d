"""What a result rests on, and what could be done instead, as exhibits for pages and reports."""

from scenarios.analysis import pictures
from scenarios.analysis.exhibit import Exhibit
from scenarios.calculation import Result


def exhibits(result: Result) -> list[Exhibit]:
    """Every exhibit that applies to a result, in reading order."""
    return [*pictures.flow_diagrams(result), *pictures.waterfalls(result)]
