import pytest
from hypothesis import given
from hypothesis import strategies as st

from factors.engine import term_files
from tests.factors.small import MATERIALS, term
from warm.core.errors import InvalidInput
from warm.core.text_tables import as_text, from_text

HEAD = "material,pathway,indicator,component,driver,landfill_gas,value,basis,source\n"
CLEAN = (
    HEAD + "glass,recycling,ghg,unsplit,ton,,-0.3,published,Café study\n"
    "food-waste,landfilling,ghg,methane,ton,flare,1.125,published,Test\n"
)
EXPECTED = [
    term("glass", "recycling", -0.3, source="Café study"),
    term("food-waste", "landfilling", 1.125, "methane", landfill_gas="flare"),
]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "clean": CLEAN.encode(),
    "mark and CRLF": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "CR": CLEAN.replace("\n", "\r").encode(),
    "Unicode text": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "Windows": CLEAN.encode("cp1252"),
    "decimal commas": EUROPEAN.encode(),
    "declared separator": f"sep=;\n{EUROPEAN}".encode(),
    "title and blank rows": f"Our terms, 2026\n\n{CLEAN},,,\n\n".encode(),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()).encode(),
    "capitals": CLEAN.replace("landfill_gas", " Landfill Gas")
    .replace("food-waste,l", "Food Waste, L")
    .encode(),
}


def read(content):
    return term_files.read_term_file(content, MATERIALS)


@pytest.mark.parametrize("name", SAVED)
def test_files_as_people_save_them(name):
    found = read(SAVED[name])
    assert found.terms == EXPECTED
    assert len(found.notes) == (name in {"Windows", "title and blank rows"})


def test_every_bad_row_is_listed_with_its_line():
    rows = [
        'glass,recycling,ghg,unsplit,ton,,1,published,"Two\nlines"',
        "",
        "glas,combustion,ghg,unsplit,ton,,NaN,published,S",
        "glass,landfilling,ghg,unsplit,ton,flared,,published,S",
        "glass,recycling,ghg,unsplit,ton,,2,published,S",
        "grass,composting,ghg,unsplit,ton,,1,5,published,S",
    ]
    with pytest.raises(InvalidInput) as refusal:
        read((HEAD + "\n".join(rows)).encode())
    assert [problem.field for problem in refusal.value.problems] == [
        *("Line 5, material", "Line 5, value", "Line 6, value", "Line 6, landfill_gas", "Line 7", "Line 8")
    ]
    assert "This repeats line 2" in str(refusal.value)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"", "empty"),
        (CLEAN.replace("Café", "Отчет").encode("cp1251"), "Line 2: The encoding is unclear"),
        (CLEAN.encode().replace(b"Test", b"T\xe9st"), "Line 2: The encoding is unclear"),
        (HEAD.encode(), "no terms"),
        (b"PK\x03\x04...", "workbook"),
        (bytes(range(256)), "encoding"),
        (CLEAN.replace("landfill_gas", "landfil_gas").encode(), "Did you mean “landfill_gas”"),
        (CLEAN.replace("basis", "value").encode(), "heads two columns"),
        (CLEAN.replace("Café", '"Café').encode(), "Line 2: A quotation mark"),
        (EUROPEAN.replace("-0,3", "2").encode(), "could be thousands or decimals"),
        (CLEAN.replace("1.125", '"1,125"').encode(), "Line 3, value"),
        (b"a,b\n" * 30_001, "at most 30,000 rows"),
        (b" " * (term_files.MOST_BYTES + 1), "at most 10 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refused_files(content, said):
    with pytest.raises(InvalidInput, match=said):
        read(content)


@given(st.text("'=+-@ \ta1", max_size=5))
def test_text_is_no_formula_and_reads_back(text):
    assert not as_text(text).lstrip().startswith(("=", "+", "-", "@"))
    assert from_text(as_text(text)) == text
