"""A file's life from upload to import. A small one is read at once, a large one by a worker."""

import logging
import time
import zlib
from collections.abc import Iterable
from contextlib import suppress
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import F, QuerySet, Sum
from django.db.models.functions import Now
from django.utils import timezone
from kombu.exceptions import OperationalError

from factors.engine.errors import InvalidInput, Problem
from factors.engine.validation import validate
from scenarios import store
from scenarios.imports import memory
from scenarios.imports.describing import describe
from scenarios.imports.engine import building, limits, sheets
from scenarios.imports.engine.answers import Answers
from scenarios.imports.examining import Examined, examine
from scenarios.imports.models import BUSY, Status, Upload, UploadContent
from scenarios.runs import inventories
from warm.accounts.access import VIEWER_REFUSAL
from warm.accounts.models import Membership
from warm.celery import app
from warm.environment import env

logger = logging.getLogger(__name__)

TASK = "scenarios.imports.read_upload"
KEPT_HOURS = env.int("WARM_UPLOAD_HOURS", default=24)
LARGE_BYTES = 4 * limits.MEGABYTE
MOST_VISITORS_BYTES = 1024 * limits.MEGABYTE
MOST_ATTEMPTS = 3
# How long to wait for a worker to take a message, and for a sign of life from one that has.
RESEND_AFTER, STALLED_AFTER = timedelta(seconds=20), timedelta(seconds=120)
# The share of the work that is done once the cells are in memory.
_CELLS_READ = 0.7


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
            due_at=Now() + RESEND_AFTER,
            expires_at=timezone.now() + timedelta(hours=KEPT_HOURS),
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
            status=Status.QUEUED,
            confirming=confirm,
            progress=0,
            attempts=0,
            due_at=Now() + RESEND_AFTER,
            **changes,
        )
    upload.turn = current.turn + 1
    return _begin(upload)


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
    # If the broker is down, `resend_stalled` tries again.
    with suppress(OperationalError, OSError):
        app.send_task(TASK, [str(pk), turn], ignore_result=True)


def resend_stalled() -> None:
    due = Upload.objects.filter(status__in=BUSY, due_at__lte=Now())
    for pk, turn, attempts in due.values_list("pk", "turn", "attempts"):
        mine = due.filter(pk=pk, turn=turn)
        if attempts >= MOST_ATTEMPTS:
            message = "Reading this file stopped its worker several times. Send it in smaller parts."
            _fail(mine, Problem("", "failed", message))
        elif mine.update(status=Status.QUEUED, due_at=Now() + RESEND_AFTER):
            _send(pk, turn)


def _fail(mine: QuerySet[Upload], *problems: Problem) -> None:
    mine.update(status=Status.FAILED, errors=list(map(vars, problems)), due_at=None)


def process(pk: UUID, turn: int) -> None:
    """Safe to repeat: only one call takes a turn, and only the latest turn is written."""
    taken = Upload.objects.filter(pk=pk, turn=turn, status=Status.QUEUED).update(
        status=Status.READING, attempts=F("attempts") + 1, due_at=Now() + STALLED_AFTER
    )
    mine = Upload.objects.filter(pk=pk, turn=turn, status=Status.READING)
    if not taken or (upload := mine.select_related("content").first()) is None:
        return
    next_report = time.monotonic() + 0.5

    def report(share: float) -> None:
        nonlocal next_report
        if time.monotonic() >= next_report:
            mine.update(progress=_CELLS_READ * share, due_at=Now() + STALLED_AFTER)
            next_report = time.monotonic() + 0.5

    try:
        found = examine(
            zlib.decompress(upload.content.compressed),
            upload.name,
            validate(Answers, upload.answers),
            upload.organisation,
            recall=upload.may_recall,
            lenient=upload.recalled,
            progress=report,
        )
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
