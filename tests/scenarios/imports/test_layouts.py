"""Layouts that haulers and agencies use. Every expected figure is worked by hand from the table beside it."""

import pytest

from tests.scenarios.imports.conftest import asked, flows, xlsx

OCC, GLASS, TRASH = "corrugated-containers recycling", "glass recycling", "mixed-msw landfilling"
MIXED, FOOD = "mixed-recyclables recycling", "food-waste composting"

CLEAR = {
    "months across, with totals both ways": (
        "Acme Hauling\nAccount:,10442\nAll weights in pounds\n\nMaterial,Jan,Feb,Mar,Q1,YTD\n"
        "Trash,2000,4000,6000,12000,12000\n"
        "Recycling,1000,1000,2000,4000,4000\n"
        "Food composted,500,700,800,2000,2000\nTOTAL,3500,5700,8800,18000,18000\n"
        "Diversion rate,43%,30%,32%,,\n",
        {TRASH: 6, MIXED: 2, FOOD: 1},
    ),
    "pathways across": (
        "Material,Tons generated,Tons recycled,Tons landfilled,Recycling rate\n"
        "Glass,10,4,6,0.4\nOCC,30,30,,1\n",
        {GLASS: 4, "glass landfilling": 6, OCC: 30},
    ),
    "a plain weight that is the sum of the others": (
        "Material,Tons,Recycled,Landfilled\nGlass,10,4,6\nOCC,30,30,0\n",
        {GLASS: 4, "glass landfilling": 6, OCC: 30},
    ),
    "streams across, with what is not a weight": (
        "Month,Households,Trash (tons),Recycling (tons),Total (tons),Cost ($),Lbs per household\n"
        "Jan 2024,900,50,20,70,4000,155\nFeb 2024,905,40,10,50,3500,110\nTotal,,90,30,120,7500,\n",
        {TRASH: 90, MIXED: 30},
    ),
    "materials across, pathways down": (
        "Method,Glass (tons),Cardboard (tons)\nRecycled,4,30\nLandfilled,6,0\n",
        {GLASS: 4, "glass landfilling": 6, OCC: 30},
    ),
    "scale tickets": (
        "Ticket,Date,Truck,Material,Gross (lb),Tare (lb),Net (lb),Net Tons,Rate,Amount\n"
        "1001,3/14/2024,12,MSW,30000,20000,10000,5.00,55,$275.00\n"
        "1002,3/15/2024,14,Single Stream,26000,20000,6000,3.00,20,$60.00\n",
        {TRASH: 5, MIXED: 3},
    ),
    "a column of units": (
        "Material,Destination,Qty,UOM\nGlass,MRF,4000,LBS\nOCC,MRF,3,TN\nTrash,Landfill,907.18474,kg\n",
        {GLASS: 2, OCC: 3, TRASH: 1},
    ),
    "units in the cells": (
        "Material,Pathway,Weight\nGlass,Recycled,4000 lbs\nOCC,Recycled,3 tons\n",
        {GLASS: 2, OCC: 3},
    ),
    "a row of units": (
        "Material,Pathway,Weight\n,,lbs\nGlass,Recycled,4000\nOCC,Recycled,500\n",
        {GLASS: 2, OCC: 0.25},
    ),
    "sections with subtotals": (
        "Material,Tons\nRECYCLED,\nGlass,4\nCardboard,30\nSubtotal,34\nLANDFILLED,\nGlass,6\nTrash,50\n"
        "Subtotal,56\nGrand Total,90\nSource: the hauler's invoices,\n",
        {GLASS: 4, OCC: 30, "glass landfilling": 6, TRASH: 50},
    ),
    "a total without a name": (
        "Material,Pathway,Tons\nGlass,recycled,4\nOCC,recycled,30\n,,34\n",
        {GLASS: 4, OCC: 30},
    ),
    "a total first": (
        "Material,Pathway,Tons\nAll materials,,34\nGlass,recycled,4\nOCC,recycled,30\n",
        {GLASS: 4, OCC: 30},
    ),
    "a total among the pathways": (
        "Material,Pathway,Tons\nGlass,Recycled,4\nGlass,Landfilled,6\nGlass,Total,10\n",
        {GLASS: 4, "glass landfilling": 6},
    ),
    "a total in a column that is not read": (
        "Sector,Material,Tons\nHomes,Trash,4\nShops,Trash,7\nTotal,Trash,11\n",
        {TRASH: 11},
    ),
    "the state among its counties": (
        "County,Year,Trash tons\nAda,2024,10\nBoise,2024,25\nStatewide,2024,35\n",
        {TRASH: 35},
    ),
    "years over pathways": (
        ",2023,,2024,\n"
        "Material (tons),Recycled,Landfilled,Recycled,Landfilled\nGlass,1,2,3,5\nOCC,10,0,20,0\n",
        {GLASS: 4, "glass landfilling": 7, OCC: 30},
    ),
    "weights and costs under each stream": (
        "Month,Trash,,Recycling,\n,Tons,Cost,Tons,Cost\nJan,50,900,20,300\nFeb,40,800,10,200\n",
        {TRASH: 90, MIXED: 30},
    ),
    "the same weight in two units": (
        "Month,Trash tons,Trash lbs,Recycling tons,Recycling lbs\nJan,5,10000,2,4000\nFeb,4,8000,1,2000\n",
        {TRASH: 9, MIXED: 3},
    ),
    "headings repeated on each page": (
        "Material,Pathway,Tons\nGlass,recycled,1\nMaterial,Pathway,Tons\nGlass,recycled,3\n",
        {GLASS: 4},
    ),
    "weights that look like years": (
        "Material,Pathway,Pounds\nGlass,recycled,2000\nOCC,recycled,2020\n",
        {GLASS: 1, OCC: 1.01},
    ),
    "numbered months": (
        "Material (tons),"
        + ",".join(map(str, range(1, 13)))
        + "\nTrash"
        + ",2" * 12
        + "\nRecycling"
        + ",1.5" * 12,
        {TRASH: 24, MIXED: 18},
    ),
    "round figures that happen to add up": (
        "scenario,material,pathway,tons\nbaseline,mixed-msw,landfilling,100\nbaseline,glass,landfilling,60\n"
        "baseline,pet,landfilling,40\nbaseline,hdpe,landfilling,20\n",
        {TRASH: 100, "glass landfilling": 60, "pet landfilling": 40, "hdpe landfilling": 20},
    ),
    "scenarios across": (
        "Material,Pathway,Baseline (tons),Plan (tons)\nGlass,Landfill,10,0\nGlass,Recycling,0,10\n",
        {"glass landfilling": 10, f"Plan {GLASS}": 10},
    ),
    "scenarios over pathways": (
        "Tons,Baseline,,Plan,\nMaterial,Recycled,Landfilled,Recycled,Landfilled\nGlass,1,9,8,2\n",
        {GLASS: 1, "glass landfilling": 9, f"Plan {GLASS}": 8, "Plan glass landfilling": 2},
    ),
    "a scenario called total": (
        "scenario,material,pathway,tons\nbaseline,glass,landfilling,5\nTotal diversion,glass,recycling,5\n",
        {"glass landfilling": 5, f"Total diversion {GLASS}": 5},
    ),
    "metric and European": (
        "Material;Method;Tonnes\nGlass;Recycled;1.814,36948\nOCC;Recycled;0,90718474\n",
        {GLASS: 2000, OCC: 1},
    ),
    "a hauler with a telling name": (
        "Hauler,Material,Tons\nABC Recycling,Trash,5\nABC Recycling,Trash,6\n",
        {TRASH: 11},
    ),
    "units in the labels, among rows that are not weights": (
        "Measure,Jan,Feb\nTrash (tons),5,4\nRecycling (lbs),4000,2000\nCost ($),900,850\n"
        "Number of pickups,8,9\n",
        {TRASH: 9, MIXED: 3},
    ),
    "a container's size in a label": ("Material,Pathway,Tons\nOCC,MRF - 30 yd,5\n,,-\n", {OCC: 5}),
    "measures down a column": (
        "Year,Metric,Value\n2020,Tons landfilled,500\n2020,Tons recycled,200\n2020,Diversion rate,28.5\n",
        {TRASH: 500, MIXED: 200},
    ),
    "a sheet of notes first": (
        xlsx(
            Notes=[["Prepared for the council"], ["Version", 3]],
            Data=[["Material", "Tons"], ["Trash", 1.234]],
        ),
        {TRASH: 1.234},
    ),
}


@pytest.mark.parametrize("name", CLEAR)
def test_clear_layouts_need_no_answer(look, name):
    content, expected = CLEAR[name]
    preview = look(content)
    assert preview.questions == []
    assert flows(preview) == pytest.approx(expected)
    assert preview.tons.total == pytest.approx(sum(expected.values()))


DOUBTFUL = {
    "no unit": ("Material,Weight\nTrash,4000\n", {"unit": "pound"}, {TRASH: 2}),
    "no headings": ("Trash\t2000\nRecycling\t500\n", {"unit": "pound"}, {TRASH: 1, MIXED: 0.25}),
    "a title that only says tonnage": (
        "Tonnage report\n\nMaterial,Weight\nTrash,4000\n",
        {"unit": "pound"},
        {TRASH: 2},
    ),
    "thousands of tons": (
        "Thousands of tons\n\nMaterial,2018\nTrash,1.5\n",
        {"unit": "thousand_short_tons"},
        {TRASH: 1500},
    ),
    "tons under a metric title": (
        "In metric tons\n\nMaterial,Tons\nTrash,0.90718474\n",
        {"unit": "tonne"},
        {TRASH: 1},
    ),
    "thousands or decimals": (
        'Material,Tons\nTrash,"1,234"\nRecycling,12\n',
        {"decimal_mark": ","},
        {TRASH: 1.234, MIXED: 12},
    ),
    "a point among semicolons": ("Material;Tons\nTrash;1.234\n", {"decimal_mark": ","}, {TRASH: 1234}),
    "no pathway": ("Material,Tons\nGlass,4\nFood,3\n", {"pathway": "diverted"}, {GLASS: 4, FOOD: 3}),
    "two columns of weights": (
        "Material,Tons,Weight (lbs)\nTrash,5,300\nRecycling,2,9000\n",
        {"columns": {"Weight (lbs)": "ignore"}},
        {TRASH: 5, MIXED: 2},
    ),
    "a family over its members": (
        "Material,Pathway,Tons\nPaper,Recycled,42\nCardboard,Recycled,30\nNewspaper,Recycled,12\n"
        "Glass,Recycled,4\n",
        {"sums": {"Paper": "leave_out"}},
        {OCC: 30, "newspaper recycling": 12, GLASS: 4},
    ),
    "a total that is the only word on its tons": (
        "Material,Tons\nGlass recycled,4\nOCC recycled,30\nTotal recycling,34\nTotal trash,90\n",
        {"sums": {"Total trash": "count"}},
        {GLASS: 4, OCC: 30, TRASH: 90},
    ),
    "a state's name among its counties": (
        "County,Trash tons\nIdaho,42\nAda,10\nBoise,25\nGem,7\n",
        {"sums": {"Idaho": "leave_out"}},
        {TRASH: 42},
    ),
    "a pivot table": (
        "Pathway,Material,Tons\nRecycled,Glass,4\n,OCC,30\nRecycled Total,,34\nLandfilled,Glass,6\n"
        ",Trash,50\n"
        "Landfilled Total,,56\nGrand Total,,90\n",
        {"empty_names": "fill_down"},
        {GLASS: 4, OCC: 30, "glass landfilling": 6, TRASH: 50},
    ),
    "a correction": ("Material,Tons\nTrash,10\nTrash,(2.5)\n", {"negatives": "subtract"}, {TRASH: 7.5}),
    "a missing weight": (
        "Material,Tons\nTrash,\nRecycling,2\nTrash,1\n",
        {"blank_rows": "leave_out"},
        {MIXED: 2, TRASH: 1},
    ),
    "thousands without quotes": (
        "Material,Tons\nTrash,1,234\nRecycling,2\n",
        {"bad_rows": "leave_out"},
        {MIXED: 2},
    ),
    "the same, before an empty note": (
        "Material,Tons,Note\nTrash,1,234,\nRecycling,2,\n",
        {"bad_rows": "leave_out"},
        {MIXED: 2},
    ),
    "an error in a wide sheet": (
        xlsx(
            Data=[
                ["Month", "Trash tons", "Recycling tons"],
                ["Jan", 5, 2],
                ["Feb", 4, "#REF!"],
                ["Mar", 1, 1],
            ]
        ),
        {"bad_rows": "leave_out"},
        {TRASH: 10, MIXED: 3},
    ),
    "a sheet a month, and their summary": (
        xlsx(
            Summary=[["Material", "Tons"], ["Trash", 12]],
            Jan=[["Material", "Tons"], ["Trash", 5]],
            Feb=[["Material", "Tons"], ["Trash", 7]],
        ),
        {"tables": ["Jan", "Feb"]},
        {TRASH: 12},
    ),
    "a sheet a pathway": (
        xlsx(Recycled=[["Material", "Tons"], ["Glass", 4]], Landfilled=[["Material", "Tons"], ["Glass", 6]]),
        {"tables": ["Recycled", "Landfilled"]},
        {GLASS: 4, "glass landfilling": 6},
    ),
    "a second table in another unit": (
        "Material,Tons\nTrash,5\n\nSmall streams\nMaterial,Pounds\nRecycling,4000\n",
        {"tables": ["Table", "Table, from row 5"]},
        {TRASH: 5, MIXED: 2},
    ),
    "tables one under another": (
        "Recycled\nMaterial,Tons\nGlass,4\n\nLandfilled\nMaterial,Tons\nGlass,6\n",
        {"tables": ["Table", "Table, from row 6"]},
        {GLASS: 4, "glass landfilling": 6},
    ),
    "a budget among the actuals": (
        "Version,Material,Tons\nActual,Trash,5\nBudget,Trash,6\n",
        {"sums": {"Budget": "leave_out"}},
        {TRASH: 5},
    ),
    "one row, whose stream is the sum of its materials": (
        "Year,Trash tons,Glass recycled tons,OCC recycled tons,Recycling tons\n2024,50,4,30,34\n",
        {"columns": {"Recycling tons": "ignore"}},
        {TRASH: 50, GLASS: 4, OCC: 30},
    ),
    "a label in another unit than its column": (
        "Material,Tons\nTrash,5\nRecycling (lbs),4000\n",
        {"bad_rows": "leave_out"},
        {TRASH: 5},
    ),
    "this month beside the year to date": (
        "Material,This month (tons),Year to date (tons)\nTrash,10,55\nRecycling,4,21\n",
        {"columns": {"Year to date (tons)": "ignore"}},
        {TRASH: 10, MIXED: 4},
    ),
    "the same tons coming and going": (
        "Material,Incoming tons,Outgoing tons\nTrash,10,9\n",
        {"columns": {"Incoming tons": "amount", "Outgoing tons": "ignore"}},
        {TRASH: 10},
    ),
    "a quarter among its months": (
        "Period,Material,Tons\nJan 2024,Trash,5\nFeb 2024,Trash,6\nQ1 2024,Trash,11\nApr 2024,Trash,2\n",
        {"sums": {"Q1 2024": "leave_out"}},
        {TRASH: 13},
    ),
    "a place that sounds like a total": (
        "Site,Trash tons\nAll Saints,4\nTotal Wine,9\nLibrary,2\n",
        {"sums": {"Total Wine": "count"}},
        {TRASH: 15},
    ),
    "no baseline": (
        "scenario,material,pathway,tons\nPlan,glass,recycling,5\nToday,glass,landfilling,5\n",
        {"baseline": "Today"},
        {"Today glass landfilling": 5, f"Plan {GLASS}": 5},
    ),
    "an alternative that lists only its changes": (
        "scenario,material,pathway,tons\nbaseline,glass,landfilling,5\nbaseline,trash,landfilling,9\n"
        "Plan,glass,recycling,5",
        {"shortfall": "unchanged"},
        {"glass landfilling": 5, TRASH: 9, f"Plan {GLASS}": 5, f"Plan {TRASH}": 9},
    ),
}


@pytest.mark.parametrize("name", DOUBTFUL)
def test_doubts_become_questions(look, name):
    content, answers, expected = DOUBTFUL[name]
    assert set(asked(look(content))) == set(answers)
    answered = look(content, **answers)
    assert answered.questions == []
    assert flows(answered) == pytest.approx(expected)
