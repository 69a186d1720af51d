"""The analyses that need more than one evaluation, or other factor sets, for pages and the API alike."""

from dataclasses import replace

from factors import catalogue
from factors.engine.errors import InvalidInput, Problem, quoted
from scenarios.calculation import Result
from scenarios.engine.answer import Context, context
from scenarios.engine.evaluate import evaluate
from scenarios.engine.planning.optimise import Plan, optimise


class PlanAnswer(Context, Plan):
    """`change` is the plan minus the baseline."""


def best_plan(result: Result, *, curve: bool = False) -> PlanAnswer:
    planned = optimise(result.evaluation, curve=curve)
    notes = replace(result, evaluation=planned.evaluation).notes
    return {**context(planned.evaluation, notes), **planned.plan}


def under_other_set(result: Result) -> Result:
    """The same scenario under the set that it names in `compare_with`."""
    slug = result.calculation.compare_with
    if slug is None:
        raise InvalidInput(Problem("compare_with", "required", "Name the factor set to compare with."))
    try:
        other = catalogue.pick(slug, result.usable_sets)
    except InvalidInput:
        # Without the list of sets, as a shared report would show an organisation's own.
        message = f"{quoted(slug)} is not a published factor set."
        raise InvalidInput(Problem("compare_with", "unknown_factor_set", message)) from None
    calculation = result.calculation.model_copy(update={"factor_set": slug, "costs": None, "limits": None})
    return Result(evaluate(other.compiled, calculation, draft=True), other, result.usable_sets)
