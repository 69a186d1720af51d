"""Twenty published files: the questions that each takes, and how much of it matches without help."""

import os
import statistics
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from tests.benchmarks.timing import verdict

FOLDER = Path(__file__).parents[3] / "shared" / "samples" / "files"
DIVERTED = {"pathway": "diverted"}
BLANKS = {"blank_rows": "leave_out"}
# What a user would answer on the review page, and the published total in short tons.
FILES = {
    "austin-loads.csv": ({"unit": "pound", **BLANKS}, 105_113.93),
    "buffalo-monthly.csv": ({"years": "all", **BLANKS, **DIVERTED}, 1_515_069),
    "california-businesses.xlsx": ({}, 1_089_496.76),
    "california-jurisdictions.xlsx": (
        {"years": "2023", "unit": "short_ton", "other_columns": "amount", **DIVERTED},
        40_702_481.87,
    ),
    # A date was dragged down the sheet, and so counts up the years.
    "campus-audit.csv": ({"years": "all"}, 0.1073),
    "campus-ledger.csv": ({"years": "all", **BLANKS}, 53_254.36),
    "canada-diverted.csv": ({**BLANKS, **DIVERTED}, 10_528_427.76),
    "eia-coal-ash.xlsx": (
        {"tables": ["8A Annual Byproduct Disposition"], "unit": "thousand_short_tons"},
        88_118_400,
    ),
    "florida-counties.pdf": ({}, 47_064_583),
    "maine-towns.csv": ({}, 113_239 + 29_940),
    "minnesota-composition.csv": ({}, None),
    "minnesota-counties.csv": ({"years": "2021"}, 5_909_515.16),
    "minnesota-materials.xlsx": ({"years": "2017", **DIVERTED}, 2_628_915),
    # The published figures are of three columns, which the tests hold.
    "nyc-monthly.csv": ({"years": "all", **DIVERTED}, None),
    "oregon-scenarios.csv": ({"shortfall": "source_reduction"}, 5 * 16_669 - 230 - 460),
    "scotland-household.csv": ({"years": "2019"}, 2_668_923.86),
    "seattle-recycling.tsv": ({"years": "2016", "unit": "short_ton", **DIVERTED}, 60_321.6),
    "singapore.csv": ({"years": "2020", "sums": {"Overall": "leave_out"}}, 6_482_692.82),
    "tacoma-recycling.tsv": (DIVERTED, 61_007.26),
    "washington-recovery.xlsx": (
        {
            "tables": ["Material Recovery 1986-2014"],
            "years": "2014",
            "sums": {"Total MSW Disposed": "leave_out"},
        },
        4_038_720.8,
    ),
}


class Effort(NamedTuple):
    preview: object
    questions: int
    matched: float
    label_answers: int


def size(label):
    return abs(label.amount if label.tons is None else label.tons)


def next_answer(labels):
    """The one that settles most: for a name, a destination or a category. Suggestions are taken."""
    gains, answers = Counter(), {}
    for label in labels:
        offer = label.suggestion
        options = []
        if label.awaits_destination:
            options.append({"destination": label.destination, "pathway": offer.pathway or "recycling"})
        if label.asks_name and label.parts[0].material:
            options.append({"label": label.label, "destination": label.destination, "leave_out": True})
        elif label.asks_name:
            said = {"material": offer.material} if offer.material else {"leave_out": True}
            options.append({"label": label.label, "category": label.category or None, **said})
            if (
                label.category
                and offer.material
                and offer.material.startswith("mixed-")
                and offer.material != "mixed-msw"
            ):
                answers["category", label.category] = {"category": label.category, "material": offer.material}
            gains["category", label.category] += size(label)
        for option in options:
            key = tuple(option.get(field) for field in ("label", "destination", "category"))
            answers.setdefault(key, option)
            gains[key] += size(label)
    return answers[max(answers, key=gains.__getitem__)]


def effort(name, folder=FOLDER):
    from factors import catalogue
    from scenarios.imports.engine import building
    from scenarios.imports.engine.answers import Answers
    from scenarios.imports.engine.preview import preview_of
    from scenarios.imports.engine.read.sheets import read_sheets
    from scenarios.imports.engine.reading import read
    from scenarios.imports.reference_data import reference_data

    sheets = read_sheets((folder / name).read_bytes())
    known = reference_data(catalogue.find("warm-16-epa").compiled)

    def look(labels):
        reading = read(
            sheets, known, Answers.model_validate({"years": "ask", **FILES[name][0], "labels": labels})
        )
        return preview_of(reading, building.flows_of(reading), known)

    first = preview = look([])
    whole = sum(map(size, first.labels))
    given = []
    while (
        sum(size(label) for label in preview.labels if label.status == "question") > 0.05 * whole
        and len(given) < 30
    ):
        given.append(next_answer(preview.labels))
        preview = look(given)
    questions = sum(len(answer) if isinstance(answer, dict) else 1 for answer in FILES[name][0].values())
    matched = sum(size(label) for label in first.labels if label.status == "matched") / whole
    return Effort(first, questions, matched, len(given))


def main():
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(WARM_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="warm.settings")
        os.environ.pop("DATABASE_URL", None)
        import django

        django.setup()
        from warm.preparation import prepare

        prepare()
        efforts = {name: effort(name) for name in FILES}
    for name, each in efforts.items():
        left = [q.message for q in each.preview.questions if q.field != "labels"]
        figures = f"{each.questions:3}{each.matched:8.1%}{each.label_answers:4}"
        print(f"{name:<32}{each.preview.tons.total or 0:16,.2f}{figures}", *left)
    return all(
        [
            verdict("Questions about a file", max(e.questions for e in efforts.values()), at_most=5),
            verdict(
                "Median percent matched",
                100 * statistics.median(e.matched for e in efforts.values()),
                at_least=80,
            ),
            verdict("Label answers to 95%", max(e.label_answers for e in efforts.values()), at_most=10),
        ]
    )


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
