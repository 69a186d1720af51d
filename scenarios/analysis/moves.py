"""Where to act."""

from collections.abc import Iterator, Sequence

from factors.engine.numbers import figure
from factors.engine.vocabulary import PATHWAYS
from scenarios.analysis.exhibit import Column, Exhibit, Table
from scenarios.analysis.words import Words
from scenarios.calculation import Result
from scenarios.engine.opportunities import Opportunity, opportunities
from warm.charts.bars import Bar, Segment, bar_chart
from warm.charts.svg import PATHWAY_COLOURS, Chart

MOST_BARS, MOST_ROWS = 6, 25


def where_to_act(result: Result) -> Iterator[Exhibit]:
    """Source reduction stands apart: it would head every ranking, and can seldom take all the tons."""
    words, found = Words(result), opportunities(result.evaluation)["moves"]
    handling = [move for move in found if move["to"] != "source_reduction"]
    by_rate = sorted(handling, key=lambda move: move["rank_per_ton"])
    if handling:
        first, steepest = handling[0], by_rate[0]
        sentences = [
            f"Moving {_phrase(words, first)} would avoid the most: {words.ghg(first['saving'])}.",
            f"For each {words.ton}, moving {_phrase(words, steepest)} avoids the most: "
            f"{words.ghg(steepest['saving_per_ton'])}.",
            "Each saving is for all the tons on that pathway, so two moves of the same tons do not add up.",
        ]
        yield _ranking(words, "moves", "Moves that save the most", sentences, handling, charted=True)
    else:
        sentence = "Short of source reduction, every ton is already on its lowest pathway."
        yield Exhibit("moves", "Moves that save the most", [sentence])
    if by_rate != handling:
        sentence = f"Ton for ton, moving {_phrase(words, by_rate[0])} comes first."
        title = f"Moves that save the most per {words.ton}"
        yield _ranking(words, "moves-per-ton", title, [sentence], by_rate)
    if prevention := [move for move in found if move["to"] == "source_reduction"]:
        first = prevention[0]
        sentence = (
            f"Preventing the {words.mass(first['tons'])} of {words.material(first['material'])} that go to "
            f"{first['from']} would avoid {words.ghg(first['saving'])}."
        )
        yield _ranking(words, "prevention", "Not making the waste at all", [sentence], prevention)


def move_name(material: str, source: str, to: str) -> str:
    return f"{material}: {PATHWAYS[source].lower()} to {PATHWAYS[to].lower()}"


def _phrase(words: Words, move: Opportunity) -> str:
    return f"{words.material(move['material'])} from {move['from']} to {move['to']}"


def _ranking(
    words: Words,
    key: str,
    title: str,
    sentences: list[str],
    moves: Sequence[Opportunity],
    *,
    charted: bool = False,
) -> Exhibit:
    shown = moves[:MOST_ROWS]
    if len(shown) < len(moves):
        sentences = [*sentences, f"These are the first {MOST_ROWS} of {len(moves)} moves."]
    table = Table(
        [
            Column("Move"),
            Column(f"Saving, {words.ghg_unit}", "number"),
            Column(f"Per {words.ton}", "number"),
            Column(words.tons.capitalize(), "number"),
        ],
        [
            [
                move_name(words.material(m["material"]), m["from"], m["to"]),
                m["saving"],
                m["saving_per_ton"],
                m["tons"],
            ]
            for m in shown
        ],
        [f"try-move:{m['material']}:{m['from']}:{m['to']}" for m in shown],
    )
    return Exhibit(key, title, sentences, _chart(words, moves[:MOST_BARS]) if charted else None, table)


def _chart(words: Words, moves: Sequence[Opportunity]) -> Chart:
    bars = [
        Bar(
            f"{words.material(move['material'])} to {move['to']}",
            figure(move["saving"]),
            [Segment(move["saving"], PATHWAY_COLOURS[move["to"]], _phrase(words, move))],
        )
        for move in moves
    ]
    return bar_chart(f"The largest savings, in {words.ghg_unit}", bars)
