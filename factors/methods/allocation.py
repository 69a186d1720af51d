"""How much of a blast furnace's or power plant's burden its by-product carries (Habert 2013). Per kg."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from factors.methods.base import Amount, Coefficients, MethodResult, Positive, ReplacementRatio, refuse
from warm.core.errors import InvalidInput, Problem
from warm.core.numbers import quantity
from warm.core.validation import TYPED, Input

ByProduct = Literal["slag", "fly-ash"]
Rule = Literal["waste", "mass", "price", "trading", "trading_limit"]
Category = Literal[
    "abiotic_depletion",
    "global_warming",
    "ozone_depletion",
    "human_toxicity",
    "freshwater_ecotoxicity",
    "marine_ecotoxicity",
    "terrestrial_ecotoxicity",
    "photochemical_oxidation",
    "acidification",
    "eutrophication",
]
WARMING: Category = "global_warming"
BY_PRODUCTS = {"slag": "Blast-furnace slag", "fly-ash": "Fly ash"}
RULES = {
    "waste": "As waste",
    "mass": "By mass",
    "price": "By price",
    "trading": "Equal benefit, with prices",
    "trading_limit": "Equal benefit, at the limit",
}
TRADING_PRICES = (
    "carbon_price",
    "cement_price",
    "blended_cement_price",
    "raw_material_cost",
    "kiln_cost",
    "treatment_cost",
    "disposal_cost",
)

Price = Annotated[float, Field(ge=0, le=1e9), TYPED]
PositivePrice = Annotated[float, Field(gt=0, le=1e9), TYPED]


class OwnImpacts(Input):
    """One category's impacts, in its unit in Table 4."""

    primary: Positive | None = Field(
        None, title="Furnace or power plant", description="For the output that yields 1 kg of by-product."
    )
    treatment: Amount | None = Field(None, title="Treatment", description="Of 1 kg of by-product.")
    cement: Positive | None = Field(None, title="Cement", description="Of 1 kg.")


class AllocationFacts(Input):
    """Prices are for a metric ton, in any one currency."""

    by_product: ByProduct = Field(title="By-product")
    k: ReplacementRatio | None = Field(
        None, title="Cement replaced (k)", description="Tons for each ton of by-product."
    )
    by_product_kg: Positive | None = Field(
        None, title="Yield of by-product, kg", description="For each kg of iron, or each kWh."
    )
    main_product_kg: Positive | None = Field(
        None, title="Mass of main product, kg", description="For a kWh: the coal burnt, less its ash."
    )
    by_product_price: Price | None = Field(None, title="Price of the by-product")
    main_product_price: PositivePrice | None = Field(
        None, title="Price of the main product", description="A metric ton of iron or steel, or a MWh."
    )
    carbon_price: PositivePrice | None = Field(None, title="Price of CO₂")
    cement_price: Price | None = Field(None, title="Price of portland cement")
    blended_cement_price: Price | None = Field(None, title="Price of blended cement")
    raw_material_cost: Price | None = Field(None, title="Cost of cement's raw materials")
    kiln_cost: Price | None = Field(None, title="Cost of firing cement")
    treatment_cost: Price | None = Field(None, title="Cost of treating the by-product")
    disposal_cost: Price | None = Field(None, title="Cost of disposing of it instead")
    impacts: dict[Category, OwnImpacts] = Field({}, description="Your own, in place of Table 4's.")


class AllocationInputs(AllocationFacts):
    rule: Rule = Field("trading_limit", title="Rule")
    coefficients: Literal["per_category", "warming"] = Field(
        "per_category",
        title="At the limit, use",
        description="The other rules always have one coefficient for all categories.",
    )


class AllocatedImpact(MethodResult):
    category: Category
    name: str
    unit: str
    primary: float
    treatment: float
    cement: float
    coefficient: float
    per_kg: float = Field(description="Of the by-product: equation 2.")
    per_kg_cement_replaced: float
    relative_to_cement: float


class RuleOutcome(MethodResult):
    rule: Rule
    categories: list[AllocatedImpact] = Field(description="Empty if the rule cannot be applied.")
    why_not: str = ""


class TradingBenefits(MethodResult):
    """For a metric ton of by-product: equations 5 and 6."""

    cement_maker: float
    producer: float


class AllocationAnswer(MethodResult):
    coefficient: float = Field(description="The share of the primary process's warming that is allocated.")
    gwp_per_kg_cement_replaced: float = Field(description="kg CO2e for the binding of 1 kg of cement.")
    gwp_per_kg: float
    cement_gwp: float
    by_product: ByProduct
    rule: Rule
    k: float
    working: str = Field(description="The coefficient's equation, with its numbers.")
    categories: list[AllocatedImpact]
    benefits: TradingBenefits | None
    rules: list[RuleOutcome] = Field(description="All five, for comparison.")
    notes: list[str]


@dataclass(frozen=True)
class _Impacts:
    primary: float
    treatment: float
    cement: float


@dataclass(frozen=True)
class _Case:
    given: AllocationInputs
    stored: Coefficients
    k: float

    def impacts(self, category: str) -> _Impacts:
        own = next((mine for name, mine in self.given.impacts.items() if name == category), OwnImpacts())
        prefix = f"allocation.{self.given.by_product}"
        return _Impacts(
            self.stored.unless(own.primary, f"{prefix}.primary.{category}"),
            self.stored.unless(own.treatment, f"{prefix}.treatment.{category}"),
            self.stored.unless(own.cement, f"allocation.cement.{category}"),
        )

    def need(self, *names: str) -> list[float]:
        """The user's values or the stored ones. Most prices are not in the paper, and none is assumed."""
        prefix, own = f"allocation.{self.given.by_product}", dict(self.given)
        found = {n: self.stored.get(f"{prefix}.{n}") if own[n] is None else own[n] for n in names}
        if missing := [name for name, value in found.items() if value is None]:
            message = "This rule needs it, and the publication gives no value."
            raise InvalidInput(*(Problem(name, "required", message) for name in missing))
        return [value for value in found.values() if value is not None]


def allocate(given: AllocationInputs, stored: Coefficients) -> AllocationAnswer:
    case = _Case(given, stored, stored.unless(given.k, f"allocation.{given.by_product}.k"))
    categories = _apply(case, given.rule)
    [warming] = (impact for impact in categories if impact.category == WARMING)
    return AllocationAnswer(
        coefficient=warming.coefficient,
        gwp_per_kg_cement_replaced=warming.per_kg_cement_replaced,
        gwp_per_kg=warming.per_kg,
        cement_gwp=warming.cement,
        by_product=given.by_product,
        rule=given.rule,
        k=case.k,
        working=_coefficient(case, given.rule, WARMING)[1],
        categories=categories,
        benefits=_benefits(case, warming.coefficient) if given.rule == "trading" else None,
        rules=[_outcome(case, rule) for rule in RULES],
        notes=_notes(given),
    )


def _outcome(case: _Case, rule: str) -> RuleOutcome:
    try:
        return RuleOutcome(rule=rule, categories=_apply(case, rule))
    except InvalidInput as refusal:
        first = refusal.problems[0]
        why = "It needs your own prices." if first.code == "required" else first.message
        return RuleOutcome(rule=rule, categories=[], why_not=why)


def _apply(case: _Case, rule: str) -> list[AllocatedImpact]:
    per_category = rule == "trading_limit" and case.given.coefficients == "per_category"
    found = []
    for category in case.stored.under("allocation.cement"):
        basis = category if per_category else WARMING
        coefficient, _ = _coefficient(case, rule, basis)
        if not 0 <= coefficient <= 1:
            raise _out_of_range(case, rule, basis, coefficient)
        impacts, row = case.impacts(category), case.stored.rows[f"allocation.cement.{category}"]
        per_kg = coefficient * impacts.primary + impacts.treatment
        found.append(
            AllocatedImpact(
                category=category,
                name=row.quantity.capitalize(),
                unit=row.unit.partition(" per ")[0],
                coefficient=coefficient,
                per_kg=per_kg,
                per_kg_cement_replaced=per_kg / case.k,
                relative_to_cement=per_kg / case.k / impacts.cement,
                **vars(impacts),
            )
        )
    return found


def _coefficient(case: _Case, rule: str, category: str) -> tuple[float, str]:
    """The coefficient, and how it is worked out."""
    q, impacts = quantity, case.impacts(category)
    if rule == "waste":
        return 0, "A waste carries none of the primary process: C = 0"
    if rule == "mass":
        mass, main = case.need("by_product_kg", "main_product_kg")
        return mass / (main + mass), f"Equation 3: C = {q(mass)} / ({q(main)} + {q(mass)})"
    if rule == "price":
        # A kg for each kg, or for each kWh, is also a metric ton for each metric ton, or for each MWh.
        mass, price, main = case.need("by_product_kg", "by_product_price", "main_product_price")
        sales = f"{q(mass)} × {q(price)}"
        return mass * price / (main + mass * price), f"Equation 4: C = {sales} / ({q(main)} + {sales})"
    limit = case.k * impacts.cement / (2 * impacts.primary)
    technical = f"{q(case.k)} × {q(impacts.cement, 5)} / (2 × {q(impacts.primary)})"
    if rule == "trading_limit":
        return limit, f"Equation 9: C = {technical}"
    carbon, cement_maker, producer = _margins(case)
    economic = f"({q(cement_maker, 6)} − {q(producer, 6)}) / (2 × {q(impacts.primary)} × {q(carbon)})"
    return (
        limit + (cement_maker - producer) / (2 * impacts.primary * carbon),
        f"Equation 7, from each side's benefit before carbon: C = {technical} + {economic}",
    )


def _margins(case: _Case) -> tuple[float, float, float]:
    """The carbon price, then equations 5 and 6 without their carbon terms."""
    carbon, cement, blended, stone, kiln, treatment, disposal, price = case.need(
        *TRADING_PRICES, "by_product_price"
    )
    return carbon, blended - price - treatment + case.k * (stone + kiln - cement), price + disposal


def _benefits(case: _Case, coefficient: float) -> TradingBenefits:
    (carbon, cement_maker, producer), warming = _margins(case), case.impacts(WARMING)
    transfer = coefficient * warming.primary * carbon
    return TradingBenefits(
        cement_maker=cement_maker + case.k * warming.cement * carbon - transfer, producer=producer + transfer
    )


def _out_of_range(case: _Case, rule: str, category: str, coefficient: float) -> InvalidInput:
    size = f" of {quantity(coefficient, 4)}" if abs(coefficient) < 1e9 else ""
    if rule == "trading":
        message = f"These prices give an allocation{size}, outside 0 to 1: no share makes the benefits equal."
        return refuse("carbon_price", message)
    own = next((dict(mine) for name, mine in case.given.impacts.items() if name == category), {})
    field = next((f"impacts.{category}.{n}" for n in ("primary", "cement") if own.get(n) is not None), "k")
    name = category.replace("_", " ")
    return refuse(field, f"This gives {name} an allocation{size}, outside 0 to 1. Check the impacts and k.")


def _notes(given: AllocationInputs) -> list[str]:
    notes = []
    if given.rule == "mass" and given.by_product == "fly-ash" and given.main_product_kg is None:
        notes.append(
            "Electricity has no mass, and the paper does not allocate fly ash by mass. "
            "The coal burnt, less its ash, stands in for it."
        )
    if given.rule in ("price", "trading") and given.by_product_price is None:
        notes.append("The price of slag is the stored one, in euros; the paper's range is 40 to 90.")
    if given.rule == "price" and given.main_product_price is None:
        notes.append("The main product has the stored price of steel, in euros; pig iron's is much lower.")
    return notes
