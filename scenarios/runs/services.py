"""Starting, cancelling and deleting runs: one path for pages and the API."""

import math
from collections.abc import Iterator

from django.db import transaction
from django.db.models.functions import Now

from factors import catalogue
from factors.engine.table import factor_table
from scenarios.engine.wording import listed
from scenarios.runs import inventories, jobs
from scenarios.runs.engine.checks import check_places, check_states
from scenarios.runs.engine.policies import check_moves
from scenarios.runs.engine.request import RunRequest
from scenarios.runs.inputs import Inputs, gather
from scenarios.runs.models import ACTIVE, Chunk, Inventory, Run, RunStatus
from scenarios.runs.shipped import SLUGS
from warm.accounts.models import Membership, Organisation
from warm.core.errors import InvalidInput, Problem, did_you_mean, quoted
from warm.core.numbers import quantity
from warm.core.validation import validate
from warm.environment import env

MOST_AT_ONCE = env.int("WARM_RUNS_AT_ONCE", default=5)
# Places times cases bounds what is stored; that times the draws bounds the work.
MOST_FIGURES = 2_000_000
MOST_SAMPLES = 4_000_000_000

# A chunk takes a fraction of a second: long beside its bookkeeping, and short to wait for or to lose.
SAMPLES_A_CHUNK = env.int("WARM_RUN_CHUNK_SAMPLES", default=16_000_000)
MOST_PLACES_A_CHUNK = 5_000
MOST_CHUNKS = 250


class TooManyRuns(InvalidInput):
    pass


def start(membership: Membership, document: object) -> Run:
    """Check a request and queue it once the transaction commits. Raises `InvalidInput`."""
    request = catalogue.with_default_set(validate(RunRequest, document))
    organisation = membership.organisation
    factor_set = catalogue.find(request.factor_set, organisation)
    check_moves(factor_table(factor_set.compiled, request.options), request)
    check_states(factor_set.compiled, request)
    chunks = _checked_chunks(request, _inventory(request.inventory, organisation), factor_set, organisation)
    with transaction.atomic():
        Organisation.objects.select_for_update(no_key=True).get(pk=organisation.pk)
        # It may have been deleted meanwhile, which takes the same lock.
        inventory = _inventory(request.inventory, organisation)
        if organisation.runs.filter(status__in=ACTIVE).count() >= MOST_AT_ONCE:
            message = (
                f"Your organisation has as many runs under way as it may have at once: {MOST_AT_ONCE}. "
                "Wait for one to end, or cancel one."
            )
            raise TooManyRuns(Problem("", "too_many_runs", message))
        run = Run.objects.create(
            organisation=organisation,
            inventory=inventory,
            factor_set_id=factor_set.record.pk,
            name=request.name or _default_name(request, inventory),
            definition=request.model_dump(mode="json", exclude_none=True),
            chunks_in_all=len(chunks),
            created_by=membership.user,
        )
        Chunk.objects.bulk_create(
            Chunk(run=run, level=level, start=first, stop=stop, due_at=Now()) for level, first, stop in chunks
        )
        # If this fails the run is saved all the same, and upkeep sends it.
        transaction.on_commit(lambda: jobs.send_due(run.pk), robust=True)
    run.refresh_from_db(fields=["broker_down"])
    return run


def _inventory(key: str, organisation: Organisation) -> Inventory:
    if inventory := inventories.find(key, organisation):
        return inventory
    message = (
        f"{quoted(key)} is not an inventory.{did_you_mean(key, SLUGS)} "
        f"Use {', '.join(SLUGS)}, or the id of one of your own."
    )
    raise InvalidInput(Problem("inventory", "unknown_inventory", message))


def _checked_chunks(
    request: RunRequest, inventory: Inventory, factor_set: catalogue.LoadedSet, organisation: Organisation
) -> list[tuple[str, int, int]]:
    inputs = gather(request, inventory, factor_set, organisation)
    if not inputs.places.tons.any():
        message = f"“{inventory}” has no tons in {listed(request.states or (), 'or')}."
        raise InvalidInput(Problem("states", "no_places", message))
    chunks = list(_chunks(request, inputs))
    check_places(inputs.plan, inputs.merged, inventory.name)
    return chunks


def _default_name(request: RunRequest, inventory: Inventory) -> str:
    count = len(request.policies)
    parts = [f"{count} policies"] if count > 1 else [str(p.name) for p in request.every_policy()[:count]]
    parts += ["a sweep"] if request.sweep else []
    where = f", in {listed(request.states, most=3)}" if request.states else ""
    return f"{inventory.name[:100]}{where}: {' and '.join(parts) or 'baseline'}"[:200]


def _chunks(request: RunRequest, inputs: Inputs) -> Iterator[tuple[str, int, int]]:
    """Each chunk's level and range of places. No chunk waits for another, so all can run at once."""
    levels = {"nation": (), "state": ("state",), "county": ("state", "county")}
    counts = {level: len(inputs.areas(level)) for level in levels[request.level]}
    cases = len(request.every_policy()) + 1
    _check_size(counts.get(request.level, 1), cases, request.sampled_draws)

    yield "nation", 0, 1
    size = min(math.ceil(SAMPLES_A_CHUNK / (cases * max(request.sampled_draws, 1))), MOST_PLACES_A_CHUNK)
    for level, count in counts.items():
        step = max(size, math.ceil(count / MOST_CHUNKS))
        for first in range(0, count, step):
            yield level, first, min(first + step, count)


def _check_size(places: int, cases: int, draws: int) -> None:
    size = f"{quantity(places)} places × {quantity(cases)} cases (the baseline and each policy)"
    if places * cases > MOST_FIGURES:
        message = (
            f"{size} is over the limit of {quantity(MOST_FIGURES)}. Use fewer policies, or run by state."
        )
        raise InvalidInput(Problem("policies", "too_large", message))
    if places * cases * draws > MOST_SAMPLES:
        message = (
            f"{size} × {quantity(draws)} draws is over the limit of {quantity(MOST_SAMPLES)}. "
            f"Use at most {quantity(MOST_SAMPLES // (places * cases))} draws, or fewer policies."
        )
        raise InvalidInput(Problem("draws", "too_large", message))


def cancel(run: Run) -> bool:
    """False if it had already ended."""
    return jobs.end(run.pk, RunStatus.CANCELLED)


@transaction.atomic
def delete(run: Run) -> None:
    if locked := Run.objects.select_for_update().only("pk").filter(pk=run.pk).first():
        locked.delete()
