"""Which fields each method's form has, and how they are grouped."""

from collections.abc import Iterator
from typing import get_args

from factors.derivations.forms.fields import Data, FieldGroup, InputForm
from factors.methods import allocation as alloc
from factors.methods import concrete_mix as mix
from factors.methods import epd, kiln
from factors.methods.base import Coefficients
from factors.methods.brick_concrete import BrickInputs, ConcreteInputs
from factors.methods.fly_ash import FlyAshInputs
from factors.methods.kiln_fuels import LARGEST_FACTORS, OTHER, KilnFuelUse, stored_fuels
from warm.core.numbers import quantity


def _stored(form: InputForm, model: type, stored: Coefficients, **keys: str) -> list[FieldGroup]:
    return [
        FieldGroup(fields=form.take(model, keys, defaults={name: stored[key] for name, key in keys.items()}))
    ]


def fly_ash(form: InputForm, stored: Coefficients) -> list[FieldGroup]:
    hauls = {"cement_miles": "cement.miles", "fly_ash_miles": "fly-ash.miles"}
    return _stored(form, FlyAshInputs, stored, **hauls, cement_replaced_per_ton="fly-ash.cement_replaced")


def concrete(form: InputForm, stored: Coefficients) -> list[FieldGroup]:
    hauls = {"virgin_miles": "virgin-aggregate.miles", "recycled_miles": "recycled-aggregate.miles"}
    return _stored(form, ConcreteInputs, stored, **hauls)


def clay_bricks(form: InputForm, stored: Coefficients) -> list[FieldGroup]:
    return _stored(
        form,
        BrickInputs,
        stored,
        electricity_mmbtu="bricks.process.electricity",
        natural_gas_mmbtu="bricks.process.natural-gas",
        diesel_mmbtu="bricks.process.diesel",
        transport_mmbtu="bricks.transport.diesel",
    )


def cases_of(data: Data) -> list[Data]:
    """A method's first case and those that it is compared with, as one list."""
    return [
        {name: value for name, value in data.items() if name != "compare_with"},
        *data.get("compare_with", ()),
    ]


def from_cases(cases: list[Data]) -> Data:
    return cases[0] | {"compare_with": cases[1:]}


def _cases(form: InputForm, noun: str) -> Iterator[tuple[int, Data, str, FieldGroup]]:
    """Each case's number, data and prefix, and a group to fill."""
    cases = cases_of(form.values)
    for number, case in enumerate(cases):
        row = f"compare_with[{number - 1}]" if number else ""
        title = f"{noun} {number + 1}"
        buttons = {f"remove-case:{number}": f"Remove {title}"} if cases[1:] else {}
        yield number, case, row and f"{row}.", FieldGroup(title, row=row, buttons=buttons)


def kilns(form: InputForm, stored: Coefficients) -> list[FieldGroup]:
    defaults = {name: stored[f"kiln.{name}"] for name in kiln.STORED_DEFAULTS}
    main = ["name", "clinker_tonnes", "heat_mmbtu", "cao", "mgo"]
    rest = [name for name in kiln.KilnCase.model_fields if name not in (*main, "fuels")]
    groups = []
    for number, case, prefix, group in _cases(form, "Kiln"):
        uses = case.get("fuels", [])
        group.fields = form.take(kiln.KilnCase, main, prefix, defaults=defaults)
        more = form.take(kiln.KilnCase, rest, prefix, defaults=defaults)
        group.groups = [
            FieldGroup("Non-carbonate sources, dust, raw meal and product", more, folded=True),
            *(_fuel(form, stored, use, f"{prefix}fuels[{n}]", number, n) for n, use in enumerate(uses)),
        ]
        if len(uses) < kiln.MOST_FUELS:
            group.buttons = {f"add-fuel:{number}": "Add a fuel", **group.buttons}
        groups.append(group)
    another = {"copy-case": "Add a case to compare"} if len(groups) < kiln.MOST_CASES else {}
    return [*groups, FieldGroup(buttons=another)]


def _fuel(form: InputForm, stored: Coefficients, use: Data, row: str, case: int, number: int) -> FieldGroup:
    choices = {"fuel": {"": "Choose a fuel", **stored_fuels(stored), OTHER: "Another, with your own factors"}}
    defaults = {name: stored.get(f"kiln.fuel.{use.get('fuel')}.{name}") for name in LARGEST_FACTORS}
    own = form.take(KilnFuelUse, ["name", *LARGEST_FACTORS], f"{row}.", defaults=defaults)
    return FieldGroup(
        f"Fuel {number + 1}",
        form.take(
            KilnFuelUse, ["fuel", "mmbtu", "tonnes", "share"], f"{row}.", choices=choices, helps={"fuel": ""}
        ),
        [FieldGroup("Your own factors", own, folded=True)],
        row=row,
        buttons={f"remove-fuel:{case}:{number}": f"Remove fuel {number + 1}"},
    )


def k_values(stored: Coefficients) -> str:
    slag, ash = (quantity(stored[f"allocation.{name}.k"]) for name in alloc.BY_PRODUCTS)
    return f"Habert has {slag} for slag and {ash} for fly ash."


def allocation(form: InputForm, stored: Coefficients) -> list[FieldGroup]:
    choices = {
        "by_product": alloc.BY_PRODUCTS,
        "rule": alloc.RULES,
        "coefficients": {"per_category": "A coefficient for each category", "warming": "Warming's for all"},
    }
    helps = {"k": f"If blank: {k_values(stored)}"}
    main = form.take(
        alloc.AllocationInputs, ["by_product", "rule", "k", "coefficients"], choices=choices, helps=helps
    )
    impacts = [category(form, stored, name) for name in get_args(alloc.Category)]
    own = FieldGroup(
        "Your own impacts", groups=impacts, folded=True, help="For each kg of by-product, or of cement."
    )
    return [FieldGroup(fields=main), *allocation_facts(form, stored), own]


def _by_product(form: InputForm) -> str:
    return "fly-ash" if form.values.get("by_product") == "fly-ash" else "slag"


def allocation_facts(form: InputForm, stored: Coefficients) -> list[FieldGroup]:
    def group(title: str, words: str, *names: str) -> FieldGroup:
        defaults = {name: stored.get(f"allocation.{_by_product(form)}.{name}") for name in names}
        return FieldGroup(
            title, form.take(alloc.AllocationFacts, names, defaults=defaults), help=words, folded=True
        )

    prices = "For a metric ton, all in one currency."
    return [
        group("Masses", "For the rules by mass and by price.", "by_product_kg", "main_product_kg"),
        group("Prices", f"{prices} The stored ones are euros.", "by_product_price", "main_product_price"),
        group(
            "Prices for equal benefit",
            f"{prices} The paper gives none. This rule also uses the price of the by-product, above.",
            *alloc.TRADING_PRICES,
        ),
    ]


def category(form: InputForm, stored: Coefficients, name: str) -> FieldGroup:
    cement = stored.rows[f"allocation.cement.{name}"]
    defaults = {n: stored[f"allocation.{_by_product(form)}.{n}.{name}"] for n in ("primary", "treatment")}
    defaults["cement"] = cement.value
    helps = dict.fromkeys(defaults, "")
    fields = form.take(alloc.OwnImpacts, defaults, f"impacts.{name}.", defaults=defaults, helps=helps)
    return FieldGroup(f"{cement.quantity.capitalize()}, {cement.unit.partition(' per ')[0]}", fields)


def epds(form: InputForm, stored: Coefficients) -> list[FieldGroup]:
    groups = []
    for _, _, prefix, group in _cases(form, "EPD"):
        names = epd.Declaration.model_fields
        group.fields = form.take(epd.Declaration, names, prefix, choices={"declared_unit": epd.UNITS})
        groups.append(group)
    return [
        *groups,
        FieldGroup(buttons={"add-case": "Add an EPD to compare"} if len(groups) < epd.MOST_EPDS else {}),
    ]


def concrete_mix(form: InputForm, stored: Coefficients) -> list[FieldGroup]:
    def variable(name: str) -> FieldGroup:
        defaults = {"median": stored.get(f"mix.{name}.median")}
        if not form.values.get("variables", {}).get(name, {}).get("median"):
            defaults["p80"] = stored.get(f"mix.{name}.p80")
        fields = form.take(
            mix.MixVariable, ["median", "p80"], f"variables.{name}.", defaults=defaults, helps={"p80": ""}
        )
        return FieldGroup(", ".join(mix.describe(name, stored)), fields)

    batch, supply, facility = ([variable(name) for name in names] for names in mix.GROUPS.values())
    fixed = form.take(mix.MixInputs, mix.FIXED, defaults={name: stored[f"mix.{name}"] for name in mix.FIXED})
    ratio = "A blank 80th percentile keeps the publication's ratio to the median."
    return [
        FieldGroup(fields=form.take(mix.MixInputs, ["base_gwp"])),
        FieldGroup(groups=batch, help=ratio),
        FieldGroup("Supply chain", groups=supply, folded=True),
        FieldGroup("Facility", groups=facility, folded=True),
        FieldGroup("Fixed values", fixed, folded=True),
    ]
