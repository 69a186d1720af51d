"""A file's life from upload to import. A small one is read at once, a large one by a worker."""

import logging
import time
import zlib
from collections.abc import Iterable
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet, Sum
from django.utils import timezone

from factors.engine.errors import InvalidInput, Problem
from factors.engine.validation import validate
from scenarios import store
from scenarios.imports import memory
from scenarios.imports.describing import describe
from scenarios.imports.engine import building, limits, sheets
from scenarios.imports.engine.answers import Answers
from scenarios.imports.examining import Examined, examine
from scenarios.imports.models import Status, Upload, UploadContent
from scenarios.runs import inventories
from warm.accounts.access import VIEWER_REFUSAL
from warm.accounts.models import Membership
from warm.environment import env
from warm.jobs import JobType, after, due, holding, mark_unsent

logger = logging.getLogger(__name__)

READ_UPLOAD = JobType(
    task="scenarios.imports.read_upload", resend_seconds=20, stall_seconds=120, most_attempts=3
)
KEPT_HOURS = env.int("WARM_UPLOAD_HOURS", default=24)
LARGE_BYTES = 4 * limits.MEGABYTE
MOST_VISITORS_BYTES = 1024 * limits.MEGABYTE
# The share of the work that is done once the cells are in memory.
_CELLS_READ = 0.7
_in_hand: set[UUID] = set()


def start(
    content: bytes, filename: str, answers: Answers, membership: Membership | None, *, confirm: bool = False
) -> Upload:
    """Raises `InvalidInput`, and keeps nothing, if a small file cannot be read at all."""
    sheets.check_file(content)
    packed = zlib.compress(content, 1)
    if membership is None:
        held = UploadContent.objects.filter(upload__organisation=None).aggregate(n=Sum("size"))["n"] or 0
        if held + len(packed) > MOST_VISITORS_BYTES:
            raise InvalidInput(
                Problem("", "full", "There is no room for visitors' files now. Sign in to import.")
            )
    with transaction.atomic():
        upload = Upload.objects.create(
            organisation=membership.organisation if membership else None,
            user=membership.user if membership else None,
            name=sheets.shown(filename) or "Table",
            large=sheets.unpacked_size(content) > LARGE_BYTES,
            answers=memory.stored(answers),
            confirming=confirm,
            expires_at=timezone.now() + timedelta(hours=KEPT_HOURS),
            **_queued(),
        )
        UploadContent.objects.create(upload=upload, compressed=packed, size=len(packed))
    upload = _begin(upload)
    if upload.status == Status.FAILED:
        upload.delete()
        raise InvalidInput(*upload.problems)
    return upload


def answer(
    upload: Upload, answers: Answers | None, membership: Membership | None, *, confirm: bool = False
) -> Upload:
    """Read the file again with these answers added, or with none at all; and import it if `confirm`."""
    changes: dict[str, Any] = {"answers": {}, "recalled": False, "may_recall": False}
    with transaction.atomic():
        current = Upload.objects.select_for_update().get(pk=upload.pk)
        if current.status == Status.IMPORTED:
            return current
        if fallback := current.answers.get("fallback_set"):
            changes["answers"] = {"fallback_set": fallback}
        if answers is not None:
            changes = {"answers": memory.stored(memory.merge(validate(Answers, current.answers), answers))}
        if membership:
            changes |= {"organisation": membership.organisation, "user": membership.user}
        Upload.objects.filter(pk=upload.pk).update(
            earlier_answers=current.answers,
            turn=current.turn + 1,
            confirming=confirm,
            progress=0,
            **_queued(),
            **changes,
        )
    upload.turn = current.turn + 1
    return _begin(upload)


def _queued() -> dict[str, Any]:
    """A new turn's job. It counts as sent, since `_begin` follows at once."""
    due_at = after(READ_UPLOAD.resend_seconds)
    return {"status": Status.QUEUED, "due_at": due_at, "sends": 1, "attempts": 0, "claimed": False}


def _begin(upload: Upload) -> Upload:
    if upload.large:
        transaction.on_commit(lambda: _send(upload.pk, upload.turn))
    else:
        process(upload.pk, upload.turn)
    return Upload.objects.get(pk=upload.pk)


def left_out_rows(upload: Upload) -> Iterable[tuple[object, ...]]:
    """Reads the file again, as a preview lists only the first rows of each kind."""
    if upload.status != Status.READY:
        raise InvalidInput(Problem("", "not_ready", "This file is not awaiting confirmation."))
    answers = validate(Answers, upload.answers)
    found = examine(
        zlib.decompress(upload.content.compressed), upload.name, answers, upload.organisation, lenient=True
    )
    return building.left_out_rows(found.reading) if found.reading else ()


def _send(pk: UUID, turn: int) -> None:
    if unsent := READ_UPLOAD.send({pk: [str(pk), turn]}):
        mark_unsent(Upload.objects.filter(pk__in=unsent, turn=turn))


def resend_stalled() -> None:
    message = "Reading this file stopped its worker several times. Send it in smaller parts."
    for pk, turn in due(Upload.objects.all()).values_list("pk", "turn"):
        upload = Upload.objects.filter(pk=pk, turn=turn)
        with transaction.atomic():
            _fail(READ_UPLOAD.exhausted(upload), Problem("", "failed", message))
            taken = READ_UPLOAD.take_due(upload, status=Status.QUEUED)
        if taken:
            _send(pk, turn)


def show_life() -> None:
    if held := list(_in_hand):
        READ_UPLOAD.renew(Upload.objects.filter(pk__in=held, status=Status.READING))


def _fail(mine: QuerySet[Upload], *problems: Problem) -> None:
    mine.update(status=Status.FAILED, errors=list(map(vars, problems)), due_at=None)


def process(pk: UUID, turn: int) -> None:
    """Safe to repeat: only one call takes a turn, and only the latest turn is written."""
    this_turn = Upload.objects.filter(pk=pk, turn=turn)
    if not READ_UPLOAD.claim(this_turn.filter(status=Status.QUEUED), status=Status.READING):
        return
    mine = this_turn.filter(status=Status.READING)
    if (upload := mine.select_related("content").first()) is None:
        return
    next_report = time.monotonic() + 0.5

    def report(share: float) -> None:
        nonlocal next_report
        if time.monotonic() >= next_report:
            READ_UPLOAD.renew(mine, progress=_CELLS_READ * share)
            next_report = time.monotonic() + 0.5

    try:
        with holding(_in_hand, pk):
            found = examine(
                zlib.decompress(upload.content.compressed),
                upload.name,
                validate(Answers, upload.answers),
                upload.organisation,
                recall=upload.may_recall,
                lenient=upload.recalled,
                progress=report,
            )
        # Saving needs no sign of life, as it holds the row's lock.
        _finish(upload, mine, found)
    except InvalidInput as refusal:
        mine.update(answers=_without_refused(upload, refusal))
        _fail(mine, *refusal.problems)
    except Exception:
        logger.exception("Upload %s could not be read.", pk)
        _fail(
            mine, Problem("", "failed", "Something went wrong in reading this file, and it has been logged.")
        )


def _without_refused(upload: Upload, refusal: InvalidInput) -> dict[str, Any]:
    """An answer at fault must not spoil every later reading."""
    faulty = {problem.field.partition("[")[0] for problem in refusal.problems}
    if not faulty <= set(Answers.model_fields):
        return dict(upload.earlier_answers)
    kept = {name: value for name, value in upload.answers.items() if name not in faulty}
    return kept | {name: value for name, value in upload.earlier_answers.items() if name in faulty}


@transaction.atomic
def _finish(upload: Upload, mine: QuerySet[Upload], found: Examined) -> None:
    if not mine.select_for_update().values_list("pk").first():
        return
    changes: dict[str, Any] = {"status": Status.READY, "errors": []}
    # Somebody who signed in halfway has not seen the answers that were just recalled.
    unseen = found.recalled and upload.turn > 1
    if upload.confirming and not found.preview.questions and not unseen:
        try:
            with transaction.atomic():
                result = _save(upload, found)
            changes |= {"status": Status.IMPORTED, "result": result}
            UploadContent.objects.filter(upload=upload).delete()
        except InvalidInput as refusal:
            changes["errors"] = list(map(vars, refusal.problems))
    mine.update(
        preview_json=found.preview.model_dump_json(),
        answers=memory.stored(found.answers),
        recalled=upload.recalled or found.recalled,
        may_recall=upload.may_recall and upload.organisation is None,
        progress=1,
        due_at=None,
        **changes,
    )


def _save(upload: Upload, found: Examined) -> dict[str, Any]:
    """Without the right to save, a single scenario is handed back as a draft."""
    membership = Membership.objects.filter(user=upload.user_id, organisation=upload.organisation_id).first()
    if membership is None or not membership.can_edit:
        if found.preview.save_as == "scenario":
            return {"draft": found.documents[0].model_dump(mode="json")}
        refusal = (
            VIEWER_REFUSAL if membership else "Sign in to save an inventory, or a scenario for each place."
        )
        raise InvalidInput(Problem("", "not_allowed", refusal))
    if reading := found.reading:
        memory.remember(membership.organisation, found.shape, found.tables, found.answers, reading.decisions)
        if reading.save_as == "inventory":
            rows = map(inventories.Row._make, building.inventory_rows(reading))
            inventory = inventories.create(membership, found.name, rows, describe(found.preview, upload.name))
            return {"inventory": str(inventory.pk)}
    reason = f"Imported from “{upload.name}”"
    return {"scenarios": [str(store.create(membership, each, reason).pk) for each in found.documents]}
