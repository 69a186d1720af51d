"""Saved method calculations."""

from typing import Any, Literal

from pydantic import Field

from factors.derivations import methods
from factors.derivations.models import SavedCalculation
from warm.accounts.models import Membership
from warm.core.errors import InvalidInput
from warm.core.validation import Input, Name, validate

MethodName = Literal[
    "fly-ash", "concrete", "clay-bricks", "kiln", "allocation", "epd-uncertainty", "concrete-mix"
]


class MethodCalculationRequest(Input):
    name: Name
    method: MethodName
    inputs: dict[str, Any] = Field(description="The body of that method's route.")


def save(member: Membership, document: object, kept: methods.Snapshot | None = None) -> SavedCalculation:
    asked = validate(MethodCalculationRequest, document)
    try:
        done = methods.calculate(methods.METHODS[asked.method], asked.inputs, member.organisation, kept)
    except InvalidInput as refusal:
        raise InvalidInput(*refusal.under("inputs")) from None
    return SavedCalculation.objects.create(
        organisation=member.organisation,
        name=asked.name,
        method=asked.method,
        inputs=methods.as_given(done.given),
        coefficients=methods.freeze(done.stored),
        answer=done.answer.model_dump(mode="json"),
        author=member.user.get_username(),
    )


def changed_since(saved: SavedCalculation) -> list[str]:
    """The coefficients whose value a curator has changed since the calculation was saved."""
    then = methods.thaw(saved.coefficients)
    today = (row for group in methods.METHODS[saved.method].groups for row in methods.curated(group))
    return [f"{r.subject}, {r.quantity}" for r in today if then.get(r.key) not in (None, r.value)]
