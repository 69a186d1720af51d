"""The workbook: a summary, the sheets that calculate it, and what it rests on."""

import io

import xlsxwriter

from factors.engine.vocabulary import INDICATOR_UNITS, INDICATORS
from scenarios.engine.notes import LIFE_CYCLE
from scenarios.reports import grounds
from scenarios.reports.contents import describe_move
from scenarios.reports.further import further_analysis
from scenarios.reports.parts import Part
from scenarios.reports.report import UNBALANCED, Report
from scenarios.reports.workbook.calculation import Calculation, difference
from warm.core.numbers import places_for
from warm.documents.charts.svg import SAVING
from warm.documents.xlsx import BOLD, HEAD, QUIET, TITLE, Book, Sheet, number_format

ACROSS = 4


def as_workbook(report: Report) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": report.document.name, "author": report.organisation})
        book = Book(workbook)
        summary = Sheet(book, "Summary")
        calculation = Calculation(report, book)
        calculation.write()
        _write_summary(summary, report, calculation)
        if parts := further_analysis(report):
            about = "As exported: these figures do not follow changes to the other sheets."
            _write_parts(book.sheet("Analysis", "Further analysis", about), parts, [44, *[20] * 11], 5)
        _write_parts(book.sheet("Notes", "Assumptions, notes and sources"), _notes(report), [38, 38, 44], 3)
    return buffer.getvalue()


def _write_summary(sheet: Sheet, report: Report, calculation: Calculation) -> None:
    indicators = ["ghg", *calculation.indicators]
    sheet.columns([40, *[20] * (2 * len(indicators) + 1)])
    row = sheet.paragraph(0, report.document.name, ACROSS, **TITLE)
    for label, value in report.particulars:
        sheet.text(row, 0, label, **QUIET)
        sheet.text(row, 1, value)
        row += 1
    row = sheet.paragraph(
        row + 1, f"As exported: {report.finding}", ACROSS, **BOLD, font_size=12, font_color=SAVING
    )
    for mark in report.marks:
        row = sheet.paragraph(row, mark, ACROSS, font_color="#7a5200", bg_color="#fdf5df")
    live = (
        "These figures are formulas that follow the Tons and Factors sheets. A negative change is a saving."
    )
    for words in (live, LIFE_CYCLE):
        row = sheet.paragraph(row, words, ACROSS, **QUIET)

    headings = ["Scenario", f"Total, {report.layout.ghg_unit}", f"Change, {report.layout.ghg_unit}"]
    for name in calculation.indicators:
        headings += [f"{INDICATORS[name]}, {INDICATOR_UNITS[name]}", f"Change in {INDICATORS[name].lower()}"]
    sheet.headings(row + 1, headings, [n > 0 for n in range(len(headings))])
    rows = range(row + 2, row + 2 + len(report.names))
    for side, (row, answer) in enumerate(zip(rows, calculation.answers, strict=True)):
        sheet.text(row, 0, report.names[side], text_wrap=True)
        for column, name in zip(range(1, len(headings), 2), indicators, strict=True):
            places = (
                report.layout.places if name == "ghg" else places_for(calculation.answers[0]["totals"][name])
            )
            total, change = (answer[k][name] if answer.get(k) else UNBALANCED for k in ("totals", "change"))
            formula = calculation.if_balanced(side, calculation.total(side, name))
            sheet.formula(row, column, formula, total, **number_format(places))
            if side:
                formula = difference((row, column), (rows[0], column))
                sheet.formula(row, column + 1, formula, change, **number_format(places, signed=True), **BOLD)
    # A chart would draw an alternative that has no result as zero.
    if all(report.balanced):
        _add_chart(sheet, rows, headings[1])


def _add_chart(sheet: Sheet, rows: range, title: str) -> None:
    chart = sheet.book.workbook.add_chart({"type": "bar"})
    names, totals = ([sheet.name, rows[0], column, rows[-1], column] for column in (0, 1))
    chart.add_series({"categories": names, "values": totals, "fill": {"color": SAVING}, "gap": 60})
    chart.set_title({"name": title, "name_font": {"size": 12}})
    chart.set_legend({"none": True})
    chart.set_y_axis({"reverse": True, "label_position": "low"})
    chart.set_size({"width": 700, "height": 130 + 32 * len(rows)})
    sheet.page.insert_chart(rows.stop + 1, 0, chart, {"description": f"{title}, as in the table above"})


def _notes(report: Report) -> list[Part]:
    description = [line for line in report.document.description.splitlines() if line.strip()]
    moves = [
        Part(f"How the tons of “{name}” were found", items=[describe_move(report, m) for m in each.moves])
        for name, each in zip(report.names[1:], report.document.alternatives, strict=True)
        if each.moves
    ]
    cited, *about = grounds.sources(report)
    return [
        *([Part("Description", description)] if description else []),
        grounds.method(report),
        grounds.options(report),
        *grounds.stated(report),
        *grounds.streams(report),
        *moves,
        grounds.notes(report),
        Part("Bases of the factors", items=grounds.bases(report)),
        Part("Sources", cited.sentences),
        *about,
    ]


def _write_parts(sheet: Sheet, parts: list[Part], widths: list[float], across: int) -> None:
    sheet.columns(widths)
    row = HEAD
    for part in parts:
        row = sheet.part(row, part, across)
