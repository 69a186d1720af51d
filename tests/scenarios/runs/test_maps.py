"""The map, the sections that compare places, and the brief."""

import io
import re

import numpy as np
import pytest
from pypdf import PdfReader

from factors import places
from scenarios.runs import inventories
from scenarios.runs.inventories import InventoryRow
from scenarios.runs.maps.outlines import frame_of
from scenarios.runs.maps.section import MOST_DOTS
from tests.scenarios.runs.bodies import RANGES, move, policy, request
from tests.scenarios.runs.test_pages import page_of
from tests.scenarios.runs.test_places import FLY_ASH, LANDFILLS

MEGABYTE = 1_000_000
RECYCLE = policy(move("landfilling", "recycling"))


def is_inside(point, outline):
    """By how many of the outline's edges a ray to the east crosses."""
    crossings = 0
    for ring in outline.split("M")[1:]:
        corners = np.array(re.findall(r"-?\d+", ring), float).reshape(-1, 2).cumsum(axis=0) - point + 0.25
        for (x1, y1), (x2, y2) in zip(corners, np.roll(corners, -1, axis=0), strict=True):
            crossings += (y1 > 0) != (y2 > 0) and x1 - y1 * (x2 - x1) / (y2 - y1) > 0
    return crossings % 2 == 1


def dots(response):
    """By label: each one's address, radius and colour."""
    pattern = r'<a href="([^"]+)"[^>]*><title>([^<]+)</title><circle [^>]* r="([\d.]+)" fill="([^"]+)"'
    return {
        label: (url, float(radius), fill) for url, label, radius, fill in re.findall(pattern, response.text)
    }


def pages(response):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(response.content)).pages]


@pytest.mark.parametrize("fips", ["41017", "48453", "23019", "12095", "02090", "15001"])
def test_a_countys_centre_lies_in_its_outlines(fips):
    county = places.counties()[fips]
    for frame in (frame_of(), frame_of(frozenset([county.state]))):
        point = frame.locate(county.state, county.lat, county.lon)
        assert is_inside(point, frame.states[county.state])
        assert is_inside(point, frame.counties[fips])
        assert not is_inside(point, frame.states.get("KS", ""))


def test_north_is_up_and_east_is_right():
    (west, north), (east, south) = frame_of().locate("WA", 47.6, -122.3), frame_of().locate("FL", 25.8, -80.2)
    assert west < east
    assert north < south
    assert frame_of(frozenset(["OR"])).locate("OR", 25.8, -80.2) is None


def test_the_landfills_map(signed_in, finish):
    url = page_of(finish(LANDFILLS)[0])
    response = signed_in.get(url)
    assert len(response.content) < MEGABYTE
    found = dots(response)
    assert len(found) == 907
    assert "leaves out 1 landfill" in response.text
    assert "upper bound" in response.text
    address, _, _ = found["Fairless Landfill, PA: -246,352 MTCO₂e; 3.59 million tons"]
    assert "upper bound" in signed_in.get(address).text

    zoomed = signed_in.get(url, {"zoom": "PA", "show": "per_ton"}, follow=True)
    assert "Fairless Landfill, PA: -0.0686 MTCO₂e a ton; 3.59 million tons" in dots(zoomed)
    assert all(", PA: " in label for label in dots(zoomed))


def test_the_county_map_leaves_no_county_out(signed_in, finish):
    url = page_of(finish(request(level="county"))[0])
    response = signed_in.get(url)
    assert len(response.content) < MEGABYTE
    assert "The map leaves out" not in response.text
    assert sum(", CT: " in label for label in dots(response)) == 9
    oregon = signed_in.get(f"{url}states/OR/").text
    assert len(re.findall(r"County, OR: [^<]+</title><path", oregon)) == 36


def test_dots_and_where_first_by_hand(signed_in, member, finish):
    """Only the glass can be recycled: of the 1,000 tons of it, A has 450, B 400, C 100 and D 50."""
    tons = {"A": (450, 1150), "B": (400, 0), "C": (100, 300), "D": (50, 50), "E": (0, 100)}
    rows = [
        InventoryRow(name, "KS", material, "landfilling", amount)
        for name, amounts in tons.items()
        for material, amount in zip(("glass", "mixed-msw"), amounts, strict=True)
    ]
    details = {(name, "KS"): {"latitude": "38", "longitude": f"-9{n + 5}"} for n, name in enumerate(tons)}
    inventory = inventories.create(member, "Five", rows, "", details).key
    url = page_of(finish(request(RECYCLE, inventory=inventory, level="county"))[0])
    response = signed_in.get(url)
    found = {label[0]: dot for label, dot in dots(response).items()}
    assert (found["A"][1] / found["B"][1], found["B"][1]) == (2, found["C"][1])
    assert len({found[name][2] for name in "ADE"}) == 3
    first, half = response.context["shown"].where_first()
    assert [row[0] for row in first.table.printed] == ["B, KS", "D, KS", "A, KS", "C, KS"]
    assert half.sentences[0] == "2 of the 5 places give half of the potential saving."
    assert half.table.printed[2:] == [["50%", "2", "3"], ["75%", "2", "3"], ["90%", "3", "3"]]


def test_a_large_inventorys_map_is_bounded_and_keeps_names_as_text(signed_in, member, finish):
    names = [f"{'<' * 190}{number}" for number in range(MOST_DOTS + 50)]
    rows = [InventoryRow(name, "KS", "glass", "landfilling", 1e9) for name in names]
    details = {(name, "KS"): {"latitude": "38", "longitude": "-98"} for name in names}
    inventory = inventories.create(member, "Many", rows, "", details).key
    url = page_of(finish(request(RECYCLE, inventory=inventory, level="county"))[0])
    response = signed_in.get(url, {"show": "per_ton"})
    assert len(response.content) < MEGABYTE
    assert "leaves out 50 places" in response.text
    assert "<<" not in response.text
    assert len(pages(signed_in.get(f"{url}brief/"))) == 2


def test_places_without_coordinates_are_mapped_by_state(signed_in, member, finish):
    rows = [InventoryRow("Here", state, "glass", "landfilling", 1) for state in ("OR", "HI", "US")]
    inventory = inventories.create(member, "Three", rows).key
    text = signed_in.get(page_of(finish(request(RECYCLE, inventory=inventory, level="county"))[0])).text
    assert "Change by state" in text
    assert re.findall(r"<title>(\w+): -", text) == ["Oregon", "Hawaii"]


def test_the_brief_has_the_pages_findings_on_two_pages(signed_in, api, finish):
    policies = [{"programme": key} for key in ("food", "yard", "paper", "containers")]
    url, _ = finish(LANDFILLS | {"policies": policies})
    first, second = pages(api.get(f"{url}brief/", {"policy": 0}, HTTP_ACCEPT="application/pdf"))
    for words in ("avoids 18.5 million", "upper bound", "Fairless Landfill, PA", "Where the tons go"):
        assert words in first
    for section in signed_in.get(page_of(url), {"policy": 0}).context["shown"].where_first():
        assert section.sentences[0].partition(" MTCO")[0] in second
    for words in ("Share of the potential", "Recycle paper and cardboard", "has not endorsed"):
        assert words in second


def test_a_brief_states_the_limits_of_its_run(api, finish, submit):
    policies = [RECYCLE, policy(move("unmodelled", "landfilling"), name="Bury the rest")]
    url, _ = finish(
        FLY_ASH
        | {"policies": policies, "states": ["KY"], "uncertainty": RANGES, "options": {"methane_gwp": 80}}
    )
    text = " ".join(pages(api.get(f"{url}brief/")))
    for words in (
        "limited to Kentucky",
        "have closed since",
        "not modelled",
        "your own assumption",
        "Differs",
    ):
        assert words in text
    assert "no baseline factor are moved: “Bury the rest”" in text
    assert api.get(f"{url}brief/", {"policy": 7}).status_code == 400
    assert api.get(f"{submit(FLY_ASH)}brief/").status_code == 409


@pytest.mark.parametrize("policies", [[], [RECYCLE], [policy(move("landfilling", "combustion"))]])
def test_odd_places_have_maps_and_briefs(signed_in, member, finish, policies):
    """With no tons; in no state; and far from the state that it names."""
    sites = {("Empty", "OR"): (0, "-121"), ("Nowhere", "US"): (5, "-100"), ("Astray", "WA"): (9, "-90")}
    rows = [InventoryRow(*place, "pet", "landfilling", tons) for place, (tons, _) in sites.items()]
    details = {place: {"latitude": "44", "longitude": longitude} for place, (_, longitude) in sites.items()}
    inventory = inventories.create(member, "Odd", rows, "", details).key
    url = page_of(finish({"inventory": inventory, "level": "county", "policies": policies})[0])
    assert len(dots(signed_in.get(url))) == 3
    for tail in ("", "brief/", "states/OR/", "states/US/", "states/WA/", "places/1/"):
        assert signed_in.get(url + tail, {"show": "per_ton"}).status_code == 200
    assert not dots(signed_in.get(f"{url}states/WA/"))
