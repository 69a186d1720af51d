"""What a factor can measure."""

from dataclasses import dataclass


@dataclass(frozen=True)
class IndicatorEntry:
    name: str
    """In files and the API; at most 10 characters."""
    label: str
    unit: str
    limit: float
    """The largest term per short ton. It guards against a slip of unit: some 30 times the largest shipped."""
    meaning: str


INDICATOR_ENTRIES = (
    IndicatorEntry("ghg", "Greenhouse gases", "MTCO₂e", 1_000, "Emitted, less those avoided or stored."),
    IndicatorEntry("energy", "Energy", "million Btu", 10_000, "Energy used, less that saved."),
    IndicatorEntry("labor", "Labor", "hours", 5_000, "The work of handling the tons."),
    IndicatorEntry("wages", "Wages", "dollars", 100_000, "What that work is paid."),
    IndicatorEntry("taxes", "Taxes", "dollars", 25_000, "The taxes that handling the tons brings in."),
)
