"""Does the answer hold: the verdict on the landfill, the tornado, and break-even hauls."""

from collections.abc import Collection, Iterator

from factors.engine.options import MOST_HAUL_MILES
from factors.engine.rule import has_option
from factors.engine.vocabulary import BASIS_INDEX, CONDITION_LABELS, CONDITIONS, PATHWAYS
from scenarios.calculation import Result
from scenarios.engine.break_even import BreakEven, break_evens
from scenarios.engine.costs import cells_of
from scenarios.engine.notes import unsplit
from scenarios.engine.sensitivity import AlternativeSensitivity, Case, Swing, sensitivity
from scenarios.engine.wording import listed
from scenarios.sections import answers, figures
from scenarios.sections.words import Words
from warm.core.numbers import figure, fixed, places_for, quantity
from warm.documents.charts.bars import Bar, Segment, bar_chart
from warm.documents.charts.svg import INCREASE, SAVING
from warm.documents.model import Section
from warm.documents.tables import Column, Table, Value

MOST_FLIPS = 12


def verdicts(result: Result) -> Iterator[Section]:
    words = Words(result)
    for each in sensitivity(result.evaluation)["alternatives"]:
        if each["number"] in words.detailed:
            yield _verdict(words, each)
            yield _tornado(words, each)


def _verdict(words: Words, each: AlternativeSensitivity) -> Section:
    found, key, title = each["landfill"], f"verdict-{each['number']}", f"{each['name']}: the verdict"
    low, high = found["low"]["change"] or 0.0, found["high"]["change"] or 0.0
    varied = listed(CONDITION_LABELS[name].lower() for name in found["varied"])
    sentences = [found["verdict"]]
    if figure(low, 9) == figure(high, 9):
        same = f"Its change is the same whatever the {varied}."
        return Section(key, title, [*sentences, same, *_caveats(words, found["varied"])])
    sentences.append(
        f"Over all {found['combinations']} settings of {varied}, its change runs from "
        f"{figure(low, signed=True)} to {words.ghg(high, signed=True)}."
    )
    if found["flips"]:
        sentences.append(
            f"The answer flips in {len(found['flips'])} of their {found['distinct']} distinct results."
        )
    if len(found["flips"]) > MOST_FLIPS:
        sentences.append(f"The table has the {MOST_FLIPS} nearest to your settings.")
    if found["without_factor"]:
        sentences.append(f"{found['without_factor']} are left out, as a factor does not exist under them.")
    sentences += _estimated(words.result)
    faults = answers.fault_notes(
        words.result, lambda evaluation: figures.of_sensitivity(evaluation, each["number"])
    )
    sentences += [note.message for note in faults]

    def row(name: str, case: Case) -> list[Value]:
        return [name, case["change"], *(CONDITIONS[n][case["options"][n]] for n in found["varied"])]

    options = dict(words.result.calculation.options)
    rows = [
        row("Your settings", {"label": "", "options": options, "change": each["change"]}),
        row("Lowest", found["low"]),
        row("Highest", found["high"]),
        *(row("Flips", case) for case in found["flips"][:MOST_FLIPS]),
    ]
    settings = [Column(CONDITION_LABELS[name]) for name in found["varied"]]
    table = Table([Column("Case"), Column(f"Change, {words.ghg_unit}", "change"), *settings], rows)
    return Section(key, title, sentences, None, table)


def _caveats(words: Words, varied: Collection[str]) -> list[str]:
    return [f"{words.factors(n.factors)}: {n.message}" for n in words.result.notes_on_varying(varied)]


def _estimated(result: Result) -> list[str]:
    comparison = result.evaluation.comparison
    inferred = comparison.table.bases[comparison.used][
        :, [BASIS_INDEX["reconstructed"], BASIS_INDEX["carried"]]
    ]
    name = result.factor_set.record.name
    return [f"Away from its default options, {name} gives estimates."] if inferred.any() else []


def _tornado(words: Words, each: AlternativeSensitivity) -> Section:
    own, compiled = each["change"], words.result.factor_set.compiled
    swings = [swing for swing in each["tornado"] if has_option(compiled, swing["option"])]
    key, title = f"tornado-{each['number']}", f"{each['name']}: what it rests on"
    moving = [swing for swing in swings if swing["low"] != swing["high"]]
    if not moving:
        return Section(key, title, ["No option or switch alters its change."])
    sentences = [
        f"“{moving[0]['label']}” matters most: it takes the change from "
        f"{figure(moving[0]['low'], signed=True)} to {words.ghg(moving[0]['high'], signed=True)}.",
        f"Each bar varies one option or switch alone, from your result of {words.ghg(own, signed=True)}.",
    ]
    if len(moving) < len(swings):
        sentences.append("Those without a bar have no effect at your other settings.")
    flips = [
        f"{swing['label'].lower()} “{_setting(swing, end)}”"
        for swing in moving
        if ((end := swing["high"] if own < 0 else swing["low"]) < 0) != (own < 0)
    ]
    sentences.append(
        f"The answer flips with {listed(flips, 'or')}."
        if flips
        else "No one option or switch flips the answer."
    )
    if lacking := [
        f"{s['label'].lower()} “{c['label']}”" for s in swings for c in s["cases"] if c["change"] is None
    ]:
        sentences.append(f"Not tried, as a factor does not exist then: {listed(lacking)}.")
    evaluation = words.result.evaluation
    change = evaluation.comparison.alternatives[each["number"]].change
    if change and (hidden := cells_of(evaluation.table, unsplit(evaluation.table) & (change.tons != 0))):
        sentences.append(f"The switches cannot reach what is unsplit in {words.factors(hidden, 3)}.")

    places = places_for(max(max(-swing["low"], swing["high"]) for swing in moving))
    bars = [
        Bar(
            swing["label"],
            " to ".join(fixed(end, max(places - 1, 0), signed=True) for end in (swing["low"], swing["high"])),
            [
                Segment(swing["low"] - own, SAVING, _setting(swing, swing["low"], own)),
                Segment(swing["high"] - own, INCREASE, _setting(swing, swing["high"], own)),
            ],
            start=own,
        )
        for swing in moving
    ]
    legend = [("Lower than your result", SAVING), ("Higher than your result", INCREASE)]
    rows: list[list[Value]] = [
        [s["label"], s["low"], s["high"], _setting(s, s["low"], own), _setting(s, s["high"], own)]
        for s in swings
    ]
    ends = [Column(f"{end} change, {words.ghg_unit}", "change") for end in ("Lowest", "Highest")]
    table = Table([Column("Option"), *ends, Column("Lowest with"), Column("Highest with")], rows)
    return Section(key, title, sentences, bar_chart(f"{title}, in {words.ghg_unit}", bars, legend), table)


def _setting(swing: Swing, change: float, own: float | None = None) -> str:
    if swing["low"] == swing["high"]:
        return "No effect"
    return (
        "Your setting" if change == own else next(c["label"] for c in swing["cases"] if c["change"] == change)
    )


def hauls(result: Result) -> Iterator[Section]:
    words, stated = Words(result), dict(result.calculation.options.haul_miles)
    for each in break_evens(result.evaluation)["alternatives"]:
        if each["number"] not in words.detailed or not each["distances"]:
            continue
        rows: list[list[Value]] = [
            [
                words.material(row["material"]) if row["material"] else "The whole alternative",
                PATHWAYS[row["pathway"]],
                row["miles"],
                _reading(row, stated.get(row["pathway"])),
            ]
            for row in each["distances"]
        ]
        limited = [
            (row["miles"], row["material"], row["pathway"])
            for row in each["distances"]
            if row["material"] and row["miles"] is not None and row["saves"] == "nearer"
        ]
        sentences = ["Each distance is for one pathway's haul, with the other hauls as they are."]
        sentences += _caveats(words, ["haul_miles"])
        if limited:
            miles, material, pathway = min(limited)
            lead = f"{words.material(material)} breaks even at a haul of {figure(miles)} miles to {pathway}"
            sentences.insert(0, f"{lead}{', the shortest of these' if len(limited) > 1 else ''}.")
        columns = [
            Column("Material"),
            Column("Moved to"),
            Column("Break-even, miles", "count"),
            Column("It saves"),
        ]
        title = f"{each['name']}: how far it can be hauled"
        yield Section(f"break-even-{each['number']}", title, sentences, None, Table(columns, rows))


def _reading(row: BreakEven, stated: float | None) -> str:
    if stated is None:
        return f"{'Yes' if row['saves'] == 'always' else 'No'}; nothing is hauled"
    if row["miles"] is None:
        return "At any distance" if row["saves"] == "always" else "At no distance"
    if row["miles"] > MOST_HAUL_MILES and row["saves"] == "nearer":
        return "At any distance on Earth"
    return f"If {row['saves']}; yours is {quantity(stated)}"
