"""A filled copy of EPA's WARM workbook: its tons and options, found by their labels."""

import math
import re
from typing import Any

from factors.engine.terms import CompiledSet
from factors.engine.vocabulary import DEFAULT_STATE, SUCCESSORS
from scenarios.imports.engine.match.labels import FileLabel, material_of, pathway_in
from scenarios.imports.engine.match.names import Lexicon, meaning_of
from scenarios.imports.engine.read.amounts import read_amount
from scenarios.imports.engine.read.sheets import Sheet, fold, letters, shown
from warm.core.errors import InvalidInput, Problem, quoted

_ROWS_READ = 400
_BUTTONS = ord("N") - ord("A")
# By question: the option, and what each button means, counted from 1.
_QUESTIONS = {
    "4": ("inputs", ("virgin", "current_mix")),
    "5": ("landfill_gas", ("recovered", "none", "national")),
    "6a": ("recovery", ("energy", "flare")),
    "6b": ("collection", ("typical", "worst_case", "aggressive", "california")),
    "7": ("moisture", ("dry", "moderate", "wet", "bioreactor", "national")),
    "8a": ("digester", ("wet", "dry")),
    "8b": ("digestate", ("cured", "direct")),
    "9a": ("distances", ("default", "own")),
}
Grid = list[list[str]]


def inputs_of(sheets: list[Sheet]) -> Grid | None:
    """The cells of the sheet `Analysis Inputs`, under whatever name; None for any other file."""
    for sheet in sheets:
        top = [list(map(fold, map(shown, sheet.row(index)))) for index in sheet.filled_rows[:20]]
        titled = any("waste reduction model" in cell for row in top for cell in row)
        if titled and any("tons source reduced" in row and row.count("tons landfilled") == 2 for row in top):
            return [sheet.row(index) for index in range(min(_ROWS_READ, len(sheet.codes)))]
    return None


def version_of(grid: Grid) -> str:
    """The slug of its factor set."""
    for cell in (cell for row in grid[:14] for cell in row):
        if found := re.match(r"(?i)(warm )?version (\d+)", cell):
            slug = f"warm-{found[2]}"
            return SUCCESSORS.get(slug, slug)
    raise InvalidInput(
        Problem("", "no_version", "This WARM workbook does not say its version. Choose a factor set.")
    )


def read_workbook(
    grid: Grid, lexicon: Lexicon, compiled: CompiledSet, notes: list[str] | None = None
) -> dict[str, Any]:
    """The body for `calculate/`. Refuses with every cell at fault, and adds what it assumed to `notes`."""
    problems: list[Problem] = []
    starts = {
        found[1]: index
        for index, row in enumerate(grid)
        for cell in row[:4]
        if (found := re.fullmatch(r"(\d+[ab]?)\.", cell))
    }
    if missing := [name for name in ("3", *_QUESTIONS, "9b") if name not in starts]:
        message = f"This WARM workbook lacks question {missing[0]}, so its options cannot be read."
        raise InvalidInput(Problem("", "unknown_workbook", message))
    baseline, alternative = _flows(grid[: starts["3"]], lexicon, problems)
    used = {flow["pathway"] for flow in (*baseline, *alternative)}
    options = _options(grid, starts, used, lexicon, compiled, problems)
    blanks = [problem for problem in problems if problem.code == "required"]
    # That the workbook counts a blank distance as 0 miles is known for version 16 only.
    if blanks and _is_version_16(grid):
        problems = [problem for problem in problems if problem not in blanks]
        if notes is not None:
            notes.append(_blank_distances(blanks))
    if not baseline and not problems:
        problems.append(Problem("", "no_tons", "No baseline tons are entered in this WARM workbook."))
    if problems:
        raise InvalidInput(*problems)
    alternatives = [{"name": "Alternative", "flows": alternative}] if alternative else []
    return {
        "factor_set": compiled.slug,
        "options": options,
        "baseline": baseline,
        "alternatives": alternatives,
    }


def _is_version_16(grid: Grid) -> bool:
    return any(re.match(r"(?i)(warm )?version 16\b", cell) for row in grid[:14] for cell in row)


def _blank_distances(blanks: list[Problem]) -> str:
    cells = ", ".join(problem.field.removeprefix("Cell ") for problem in blanks)
    return (
        f"The workbook uses your own distances and leaves some blank ({cells}). As in the workbook, a blank "
        "distance counts as 0 miles; WARM's default is 20."
    )


def _cell(row: int, column: int) -> str:
    return f"Cell {letters(column)}{row + 1}"


def _number(grid: Grid, row: int, column: int, problems: list[Problem]) -> float:
    """NaN where there is none."""
    number, unit = read_amount(grid[row][column], ".")
    if math.isinf(number) or unit:
        problems.append(
            Problem(_cell(row, column), "invalid", f"{quoted(grid[row][column])} is not a number.")
        )
        return math.nan
    return number


def _flows(grid: Grid, lexicon: Lexicon, problems: list[Problem]) -> tuple[list[Any], list[Any]]:
    top = next(index for index, row in enumerate(grid) if "tons source reduced" in map(fold, map(shown, row)))
    headings = [fold(shown(cell)) for cell in grid[top]]
    if "material" not in headings:
        raise InvalidInput(Problem(f"Row {top + 1}", "unknown_workbook", "No column is headed “Material”."))
    names, second = headings.index("material"), headings.index("tons source reduced")
    pathways = {
        column: pathway
        for column, text in enumerate(headings)
        if text.startswith("tons") and (pathway := pathway_in(meaning_of(lexicon, text)).value)
    }
    if len(pathways) != 11:
        message = "The headings of the eleven columns of tons are not those of a WARM workbook."
        raise InvalidInput(Problem(f"Row {top + 1}", "unknown_workbook", message))
    sides: tuple[list[Any], list[Any]] = ([], [])
    for row in range(top + 1, len(grid)):
        amounts = {column: _number(grid, row, column, problems) for column in pathways}
        amounts = {column: tons for column, tons in amounts.items() if tons and not math.isnan(tons)}
        material = material_of(lexicon, FileLabel(shown(grid[row][names])))
        if amounts and not (material.certain and material.value):
            message = f"{quoted(grid[row][names])} is not a material of this factor set."
            problems.append(Problem(_cell(row, names), "unknown_material", message))
        for column, tons in amounts.items():
            sides[column >= second].append(
                {"material": material.value, "pathway": pathways[column], "tons": tons}
            )
    return sides


def _options(
    grid: Grid,
    starts: dict[str, int],
    used: set[str],
    lexicon: Lexicon,
    compiled: CompiledSet,
    problems: list[Problem],
) -> dict[str, Any]:
    def under(question: str) -> range:
        return range(
            starts[question], min((r for r in starts.values() if r > starts[question]), default=len(grid))
        )

    options: dict[str, Any] = {}
    for question, (name, values) in _QUESTIONS.items():
        row = next((row for row in under(question) if grid[row][_BUTTONS]), starts[question])
        if (button := grid[row][_BUTTONS]) in map(str, range(1, len(values) + 1)):
            options[name] = values[int(button) - 1]
        elif name not in ("recovery", "collection") or options.get("landfill_gas") == "recovered":
            problems.append(
                Problem(f"Question {question}", "invalid", "No option is chosen in the workbook.")
            )
    recovery = options.pop("recovery", None)
    if options.get("landfill_gas") == "recovered":
        options["landfill_gas"] = recovery

    states = {fold(state.name): code for code, state in compiled.grids.items()}
    for row in under("3"):
        cells = [(column, cell) for column, cell in enumerate(grid[row][:_BUTTONS]) if cell]
        if len(cells) > 1 and fold(cells[0][1]).startswith("please select state"):
            column, name = cells[1]
            options["state"] = states.get(fold(name), DEFAULT_STATE)
            if fold(name) not in states and not fold(name).startswith("please select"):
                problems.append(Problem(_cell(row, column), "invalid", f"{quoted(name)} is not a state."))
    if options.pop("distances", None) == "own":
        options["haul_miles"] = _miles(grid, under("9b"), used, lexicon, problems)
    return options


def _miles(
    grid: Grid, rows: range, used: set[str], lexicon: Lexicon, problems: list[Problem]
) -> dict[str, float]:
    miles, column = {}, None
    for row in rows:
        cells = [fold(shown(cell)) for cell in grid[row]]
        if "distance (miles)" in cells:
            column = cells.index("distance (miles)")
            continue
        pathway = pathway_in(meaning_of(lexicon, next(filter(None, cells), ""))).value
        if column and pathway and not math.isnan(number := _number(grid, row, column, problems)):
            miles[pathway] = number
        elif column and pathway and not cells[column] and pathway in used:
            message = (
                "The workbook is set to use your own distances, and this one is blank. Its default is 20."
            )
            problems.append(Problem(_cell(row, column), "required", message))
            miles[pathway] = 0
    if column is None:
        problems.append(Problem("Question 9b", "unknown_workbook", "The table of distances is missing."))
    return miles
