"""What the result page shows of one area: the nation, a state or a place."""

from dataclasses import dataclass
from functools import cached_property

from factors.engine.terms import CompiledSet
from factors.engine.units import GHG_UNITS
from factors.engine.vocabulary import INDICATOR_UNITS, INDICATORS, PATHWAYS
from factors.forms import describe_options
from scenarios.runs.engine.policies import PRESET_RULES
from scenarios.runs.engine.request import Route, RunRequest
from scenarios.runs.engine.summary import PolicyResult, Summary, unmodelled_warning
from warm.core.numbers import fixed, places_for
from warm.documents.charts.bars import Bar, Segment, bar_chart, with_others
from warm.documents.charts.lines import Line, line_chart
from warm.documents.charts.svg import INCREASE, NEUTRAL, SAVING, Chart

MOST_BARS = 8


def best_policy(summary: Summary) -> int | None:
    changes = [policy["change"]["ghg"] for policy in summary["policies"]]
    return changes.index(min(changes)) if changes else None


@dataclass(frozen=True, eq=False)
class ResultPage:
    summary: Summary
    number: int | None
    """The position of the policy that is shown."""
    request: RunRequest
    compiled: CompiledSet

    @property
    def unit(self) -> str:
        return GHG_UNITS[self.summary["ghg_unit"]].plural

    @property
    def policy(self) -> PolicyResult | None:
        return None if self.number is None else self.summary["policies"][self.number]

    @cached_property
    def places(self) -> int:
        """The decimal places of the area's own figures."""
        sizes = [abs(policy["change"]["ghg"]) for policy in self.summary["policies"]]
        return places_for(max([abs(self.summary["baseline"]["totals"]["ghg"]), *sizes]))

    @cached_property
    def listed(self) -> list[tuple[int, PolicyResult]]:
        """The policies outside the sweep, with their positions, the largest saving first."""
        rows = [row for row in enumerate(self.summary["policies"]) if row[1]["sweep_share"] is None]
        return sorted(rows, key=lambda row: row[1]["change"]["ghg"])

    @cached_property
    def swept(self) -> list[tuple[int, PolicyResult]]:
        return [row for row in enumerate(self.summary["policies"]) if row[1]["sweep_share"] is not None]

    def warning(self) -> str:
        return unmodelled_warning(self.policy) if self.policy and self.policy["moved_unmodelled_tons"] else ""

    def policy_chart(self) -> Chart:
        rows = [(policy["name"], policy["change"]["ghg"]) for _, policy in self.listed[:MOST_BARS]]
        return self._bars("Change by policy", rows)

    def material_chart(self) -> Chart:
        rows = [(each["name"], each["change"]) for each in (self.policy["materials"] if self.policy else ())]
        return self._bars("Change by material", with_others(rows, MOST_BARS))

    def _bars(self, title: str, rows: list[tuple[str, float]]) -> Chart:
        bars = [
            Bar(
                name,
                fixed(change, self.places, signed=True),
                [Segment(change, INCREASE if change > 0 else SAVING)],
            )
            for name, change in rows
        ]
        return bar_chart(f"{title}, in {self.unit}", bars)

    def sweep_chart(self) -> Chart:
        steps = [(100 * (policy["sweep_share"] or 0), policy) for _, policy in self.swept]
        lines = [Line("Change", [(x, policy["change"]["ghg"]) for x, policy in steps])]
        if intervals := [(x, ends) for x, policy in steps if (ends := policy["change_interval"])]:
            lines.append(Line("5th percentile", [(x, ends["low"]) for x, ends in intervals], NEUTRAL))
            lines.append(Line("95th percentile", [(x, ends["high"]) for x, ends in intervals], NEUTRAL))
        return line_chart("Change as the share grows", lines, "Share moved, %", f"Change, {self.unit}")

    def sweep_in_words(self) -> str:
        return self._route(self.request.sweep) if self.request.sweep else ""

    def policy_in_words(self) -> list[str]:
        if self.number is None:
            return []
        policy = self.request.every_policy()[self.number]
        if policy.preset:
            return [PRESET_RULES[policy.preset]]
        return [f"{move.share * 100:g}% of {self._route(move)}." for move in policy.moves or ()]

    def _route(self, route: Route) -> str:
        names = (self.compiled.materials[self.compiled.material_index[m]].name for m in route.materials or ())
        source = (
            f"on {PATHWAYS[route.source].lower()}" if route.source in PATHWAYS else "that are not modelled"
        )
        which = ", ".join(names) or "every material that can go there"
        return f"the tons {source} go to {PATHWAYS[route.to].lower()} ({which})"

    def other_indicators(self) -> list[tuple[str, object, str]]:
        change: dict[str, object] = dict(self.policy["change"]) if self.policy else {}
        return [
            (INDICATORS[n], change[n], INDICATOR_UNITS[n]) for n in INDICATORS if n in change and n != "ghg"
        ]

    def options(self) -> list[str]:
        return describe_options(self.request.options, self.compiled)

    def notes(self) -> list[tuple[str, str]]:
        """Each note, and the factors that it is about."""
        names = {material.slug: material.name for material in self.compiled.materials}
        return [
            (note["message"], "; ".join(f"{names[m]}, {PATHWAYS[p].lower()}" for m, p in note["factors"]))
            for note in self.summary["notes"]
        ]
