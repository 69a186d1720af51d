"""Tables that invite a wrong total. The short tons are added up by hand from each."""

import pytest

from tests.scenarios.imports.conftest import asked, flows, xlsx

# The table, the answers to all that it asks about the file, and its short tons.
ANSWERED = {
    "a scale in a column of its own": (
        "Year,Material,Pathway,Unit,Multiplier,Value\n"
        "2022,Glass,Recycling,Tonnes,Thousands,12\n"
        "2022,Mixed MSW,Landfill,Tonnes,Thousands,340\n"
        "2022,Food waste,Composting,Tonnes,Thousands,31\n",
        {"unit": "thousand_tonnes"},
        383_000 / 0.90718474,
    ),
    "a price called an amount": (
        "Date,Ticket,Material,Qty,UOM,Rate,Amount\n"
        "03/22/2024,55102,MSW,4.21,TN,78.00,328.38\n"
        "03/29/2024,55340,MSW,3.87,TN,78.00,301.86\n"
        "03/30/2024,55377,MSW,2.5,TN,78.00,195.00\n",
        {},
        10.58,
    ),
    "names that mention a rate": (
        "Material,Pathway,Tons\n"
        "Trash (flat rate),Landfill,300\n"
        "Cardboard - 100% recycled,Recycling,55\n"
        "Paper (all grades),Recycling,21\n"
        "Trash - pay per bag,Landfill,47\n"
        "Mixed paper (total weight estimated),Recycling,13\n"
        "Recycling net of residue,Recycling,88\n"
        "Glass,Recycling,12\n",
        {"sums": {"Trash (flat rate)": "count"}},
        536,
    ),
    "megatonnes": (
        "National waste 2021\nMaterial,Recycled (Mt),Landfilled (Mt)\nPaper,3.8,1.1\nGlass,1.8,0.6\n",
        {"unit": "million_tonnes"},
        7_300_000 / 0.90718474,
    ),
    "a nation among some of its towns": (
        "Area,Landfilled tonnes,Recycled tonnes\n"
        "England,2100000,10500000\n"
        "Trafford,2100,47000\n"
        "Bury,1900,38000\n"
        "Derby,7400,41000\n",
        {"sums": {"England": "leave_out"}},
        137_400 / 0.90718474,
    ),
    "a county among some of its towns": (
        "Jurisdiction,Trash tons,Recycling tons\n"
        "Lake County,10500,4100\n"
        "Ashford,3200,1300\n"
        "Belmont,2800,1100\n"
        "Carver,1900,600\n",
        {"sums": {"Lake County": "leave_out"}},
        10_900,
    ),
    "families with more than their members": (
        "Material,Tons recycled\n"
        "Paper,500\n"
        "   Cardboard,300\n"
        "   Newspaper,120\n"
        "Metals,90\n"
        "   Aluminum cans,20\n"
        "   Steel cans,45\n"
        "Glass,210\n",
        {"sums": {"Paper": "rest", "Metals": "rest"}},
        800,
    ),
    "a row that is included above": (
        "Material,Tons\n"
        "Trash,1200\n"
        "Recycling,640\n"
        "Cardboard (included in recycling above),215\n"
        "Yard waste,330\n",
        {"sums": {"Cardboard (included in recycling above)": "leave_out"}},
        2170,
    ),
    "last year beside this": (
        "Material,This Month (tons),Same Month Last Year (tons)\n"
        "Trash,41.2,44.0\n"
        "Cardboard recycled,8.3,7.2\n"
        "Food waste composted,5.5,3.9\n",
        {"columns": {"Same Month Last Year (tons)": "ignore"}},
        55,
    ),
    "void tickets by a flag": (
        "Ticket,Material,Tons,Voided\n"
        "1,Trash,1.4,N\n"
        "2,Trash,3.6,Y\n"
        "3,Trash,0.9,N\n"
        "4,Trash,4.2,Y\n"
        "5,Trash,2,N\n",
        {"only": {"Voided": "N"}},
        4.3,
    ),
    "a year worked out from its months": (
        "Month,Trash (tons),Recycling (tons)\n"
        "Jan,41,12\n"
        "Feb,38,14\n"
        "Mar,45,11\n"
        "Apr,40,15\n"
        "Annualized,492,156\n",
        {"sums": {"Annualized": "leave_out"}},
        216,
    ),
    "two breakdowns of the same tons": (
        "Category,Tons\n"
        "By material,\n"
        "Cardboard recycled,30\n"
        "Glass recycled,12\n"
        "Trash,100\n"
        "By building,\n"
        "Library,61\n"
        "Gym,81\n",
        {"sums": {"By building": "leave_out"}, "blank_rows": "leave_out"},
        142,
    ),
    "a metric footnote": (
        "Material,Method,Tons*\nCardboard,Recycled,40\nGeneral waste,Landfill,110\n* Metric,,\n",
        {"unit": "tonne", "columns": {"Tons*": "amount"}},
        150 / 0.90718474,
    ),
    "contamination within the recycling": (
        "Month,Recycling collected (tons),Contamination (tons),Trash (tons)\n"
        "Jan 2024,120.5,18.1,410\n"
        "Feb 2024,110.2,15.3,388\n"
        "Mar 2024,131.0,22.4,402\n",
        {"columns": {"Recycling collected (tons)": "whole"}},
        1561.7,
    ),
    "years with their unit as headings": (
        "Material,2023 tons,2024 tons\nCardboard recycled,100,120\nGlass recycled,50,55\nTrash,400,410\n",
        {},
        1135,
    ),
    "a year under its months": (
        "Month,Trash tons\nJanuary,13.5\nFebruary,10\nMarch,14\nFY 2024,37.5\n",
        {"sums": {"FY 2024": "leave_out"}},
        37.5,
    ),
    "a change between two years": (
        "Tons recycled\nMaterial,2023,2024,+/-\nGlass,20,29,9\nPET,41,43,2\nTires,15,18,3\n",
        {"columns": {"+/-": "ignore"}},
        166,
    ),
    "by source and again by material": (
        "Month,Curbside recycling tons,Drop-off recycling tons,Paper tons,Glass tons,Plastic tons\n"
        "Jan,150,48,119,46,33\nFeb,182,47,137,53,39\nMar,107,35,85,30,27\n",
        {"other_columns": "ignore"},
        569,
    ),
    "a stream beside its own kinds": (
        "Material,Tons\nGarbage,900\nRecycling,264\nRecycling - Paper,192\nRecycling - Glass,63\n",
        {"sums": {"Recycling": "rest"}},
        1164,
    ),
    "a count that only a footnote shows": (
        "Material,Tons recycled\nGlass,80\nTires*,1450\n*Number of tires,\n",
        {"sums": {"Tires*": "leave_out"}},
        80,
    ),
    "a column outside the file's total": (
        "County,Generated tons,Disposed tons,MSW recycled tons,Total recycled tons with add-ons\n"
        "Ada,732,292,253,440\nGem,1070,491,136,579\nLee,1527,782,215,745\n",
        {"columns": {"MSW recycled tons": "ignore"}},
        3329,
    ),
    "gross and tare without a net": (
        "Material,Gross (lbs),Tare (lbs)\nTrash,30000,20000\nTrash,26000,20000\n",
        {},
        8,
    ),
    "a unit on a sheet of notes": (
        xlsx(Notes=[["All weights are in metric tonnes."]], Data=[["Material", "Tons"], ["Trash", 100]]),
        {"unit": "tonne"},
        100 / 0.90718474,
    ),
}
ONLY_ASKED = {
    "a stock": "Landfill,Waste in Place (tons)\nAda,5000000\nGem,700000\n",
    "ash beside what was burned": "Month,Combusted tons,Ash landfilled tons\nJan,700,160\nFeb,800,185\n",
    "a region that the total leaves out": "County,Trash tons\nAda,140\nGem,330\nMetro,415\nStatewide,470\n",
    "hundredweights": (
        "Material,Pathway,Weight (100 lbs)\nSteel cans,Recycling,100\nCardboard,Recycling,250\n"
    ),
    "tens of thousands": (
        "Material,Pathway,Weight (10000 tons)\nSteel cans,Recycling,1.5\nCardboard,Recycling,2.5\n"
    ),
    "an M before the tons": ("Material,Pathway,M. Tons\nSteel cans,Recycling,100\nCardboard,Recycling,250\n"),
    "running totals by the title": (
        "Cumulative tonnage 2024\n"
        "Month,Trash (tons),Recycling (tons)\n"
        "Jan,41,12\n"
        "Feb,79,26\n"
        "Mar,124,37\n"
        "Apr,164,52\n"
        "May,207,66\n"
    ),
    "emissions by the title": (
        "Greenhouse gas emissions from waste 2023\n"
        "Material,Pathway,Metric tons\n"
        "Mixed MSW,Landfill,520\n"
        "Food waste,Composting,14\n"
    ),
    "the weight of one bale": (
        "Date,Material,Number of bales,Bale weight (lbs)\n"
        "1/5/2024,Cardboard,4,900\n"
        "2/5/2024,Cardboard,6,950\n"
        "2/9/2024,PET,2,700\n"
    ),
    "a unit in a note": (
        "Date,Material,Tons,Notes\n"
        "1/15/2024,Trash,4.1,\n"
        "1/22/2024,Cardboard recycled,860,in lbs\n"
        "1/29/2024,Trash,4.4,\n"
    ),
    "a fiscal and a calendar year": (
        "Period,Trash (tons),Recycling (tons)\nFY2023,510,140\nCY2023,498,151\n"
    ),
}


@pytest.mark.parametrize("name", ANSWERED)
def test_the_answers_lead_to_the_right_total(look, name):
    content, answers, tons = ANSWERED[name]
    assert set(asked(look(content))) - {"labels", "pathway"} == set(answers)
    answered = look(content, **answers)
    assert set(asked(answered)) <= {"labels", "pathway"}
    assert answered.tons.total == pytest.approx(tons)


@pytest.mark.parametrize("name", ONLY_ASKED)
def test_what_cannot_be_read_rightly_is_asked_about(look, name):
    assert set(asked(look(ONLY_ASKED[name]))) - {"labels", "pathway"}


@pytest.mark.parametrize(
    "text",
    [
        "Stream,Tons\nRecycling residue,40\nNon-recyclables,300\nCompost overs,9\n",
        "Material,Recoverability,Tons\nCardboard,Recyclable,400\nFood waste,Compostable,520\n",
        "Material,Tons,Waste to Energy %\nTrash,100,80\n",
        "Material,Tons Kept Out of Landfill\nGlass,26\n",
    ],
)
def test_no_pathway_is_assumed_against_the_files_words(look, text):
    assert flows(look(text)) == {}
