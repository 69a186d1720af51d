"""The methods, searches, plain pages, account forms and uploads."""

from tests.benchmarks.limit_cases.case import ANSWERED, BODY_BYTES, REFUSED, Case, as_form, as_json, as_upload

# These take nothing that makes them heavier.
PLAIN = """
    /healthz /calculator/new/ /factors/ /pathways.css /methods/ /help/ /compositions/ /import/template.csv
    /compositions/us-state-studies-trash/ /factors/warm-16-epa/ /factors/warm-16-epa/glass/landfilling/
    /factors/warm-16-epa/factors.csv /factors/warm-16-epa/terms.csv /api/v1/schema/ /api/v1/docs/
    /api/v1/factor-sets/ /api/v1/factor-sets/warm-16-epa/factors/ /api/v1/materials/
"""
SEARCHES = """
    /calculator/materials/?search= /calculator/counties/?county-search=
    /calculator/landfills/?landfill-search=
    /api/v1/compositions/?search= /api/v1/counties/?search= /api/v1/landfills/?search=
"""
ACCOUNT_FORMS = "sign-in sign-out sign-up set-up/x join/x password/forgotten password/reset/x/x"


def kiln(cases, fuels):
    case = {"clinker_tonnes": 1000, "fuels": [{"fuel": "coal", "mmbtu": 100}] * fuels}
    return as_json(case | {"compare_with": [case] * (cases - 1)})


def kiln_form(cases, fuels, more=()):
    fields = []
    for case in ["", *(f"compare_with[{n}]." for n in range(cases - 1))]:
        fields += [("rows", case.rstrip(".")), (f"{case}clinker_tonnes", 1000)]
        for row in (f"{case}fuels[{n}]" for n in range(fuels)):
            fields += [("rows", row), (f"{row}.fuel", "coal"), (f"{row}.mmbtu", 100)]
    return as_form([*fields, *more])


def methods():
    api, epd = "/api/v1/methods", {"gwp": "400 kgCO2e", "declared_unit": "1 m3"}
    yield Case("8 kilns of 20 fuels", f"{api}/kiln/", kiln(8, 20))
    yield Case("9 kilns", f"{api}/kiln/", kiln(9, 20), REFUSED)
    yield Case("21 fuels", f"{api}/kiln/", kiln(8, 21), REFUSED)
    yield Case("8 kilns of 20 fuels", "/methods/kiln/", kiln_form(8, 20))
    yield Case("9 kilns", "/methods/kiln/", kiln_form(9, 20), REFUSED)
    yield Case("25 kilns of 25 fuels", "/methods/kiln/", kiln_form(25, 25), REFUSED)
    yield Case("99,000 rows", "/methods/kiln/", kiln_form(8, 20, [("rows", "x")] * 99_000), REFUSED)
    yield Case("a value of 3 MB", "/methods/concrete/", as_form({"virgin_miles": '"' * 3_400_000}), REFUSED)
    yield Case("20 EPDs", f"{api}/openepd/", as_json([epd] * 20))
    yield Case("21 EPDs", f"{api}/openepd/", as_json([epd] * 21), REFUSED)


def reading():
    for path in PLAIN.split():
        yield Case("as it is", path)
    for path in SEARCHES.split():
        yield Case("one letter", f"{path}a")
        yield Case("1,900 words", path + "a+" * 1900)
        yield Case("too long an address", path + "a+" * 5000, None, REFUSED)


def accounts():
    fields = ["username", "email", "password", "password1", "password2"]
    full = as_form(dict.fromkeys(fields, "é" * 340_000))
    too_full = as_form({"username": "x" * BODY_BYTES})
    for form in ACCOUNT_FORMS.split():
        yield Case("10 MB of text", f"/account/{form}/", full, ANSWERED + REFUSED)
        yield Case("over 10 MB", f"/account/{form}/", too_full, REFUSED)


def uploads():
    """A worker reads a large file, under limits of its own. These are the web process's part."""
    head, row = b"material,pathway,tons\n", b"glass,landfilling,1".ljust(99) + b"\n"
    yield Case("a file of 200 KB", "/import/", as_upload("tons.csv", head + row * 2000))
    yield Case("a file of 100 MB", "/import/", as_upload("tons.csv", head + row * 1_048_575))
    yield Case("a file of over 100 MB", "/import/", as_upload("tons.csv", head + row * 1_048_577), REFUSED)
