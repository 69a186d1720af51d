"""Reading and saving an upload as a background job."""

import gzip
import io
import logging
import time
import zlib
from collections.abc import Iterator
from itertools import islice
from typing import Any
from uuid import UUID

import orjson
from django.db import transaction
from django.db.models import QuerySet

from scenarios import services as scenario_services
from scenarios.imports import saved_mappings, streams
from scenarios.imports.engine import building
from scenarios.imports.engine.answers import Answers
from scenarios.imports.messages import describe
from scenarios.imports.models import Upload, UploadContent, UploadStatus
from scenarios.imports.services import Examined, examine
from scenarios.runs import inventories
from warm.accounts.access import VIEWER_REFUSAL
from warm.accounts.models import Membership
from warm.core.errors import InvalidInput, Problem
from warm.core.validation import validate
from warm.jobs import JobType, after, due, holding, mark_unsent

logger = logging.getLogger(__name__)

READ_UPLOAD = JobType(
    task="scenarios.imports.read_upload", resend_seconds=20, stall_seconds=120, most_attempts=3
)
# The share of the work that is done once the cells are in memory.
_CELLS_READ = 0.7
_RETRY_SECONDS = 3600
_in_hand: set[UUID] = set()


def queued() -> dict[str, Any]:
    """A new turn's job. It counts as sent, since `send` or `process` follows at once."""
    due_at = after(READ_UPLOAD.resend_seconds)
    return {"status": UploadStatus.QUEUED, "due_at": due_at, "sends": 1, "attempts": 0, "claimed": False}


def send(pk: UUID, turn: int) -> None:
    if unsent := READ_UPLOAD.send({pk: [str(pk), turn]}):
        mark_unsent(Upload.objects.filter(pk__in=unsent, turn=turn))


def resend_stalled() -> None:
    message = "Reading this file stopped its worker several times. Send it in smaller parts."
    for pk, turn in due(Upload.objects.all()).values_list("pk", "turn"):
        upload = Upload.objects.filter(pk=pk, turn=turn)
        with transaction.atomic():
            _fail(READ_UPLOAD.exhausted(upload), Problem("", "failed", message))
            taken = READ_UPLOAD.take_due(upload, status=UploadStatus.QUEUED)
        if taken:
            send(pk, turn)


def show_life() -> None:
    if held := list(_in_hand):
        READ_UPLOAD.renew(Upload.objects.filter(pk__in=held, status=UploadStatus.READING))


def _fail(mine: QuerySet[Upload], *problems: Problem) -> None:
    unread = UploadContent.objects.filter(upload__in=mine.filter(preview_json=""))
    # A file that no answer can mend gives its room back at once, and any other soon.
    if any(
        p.field in Answers.model_fields or p.code == "no_table" or "encoding" in p.message for p in problems
    ):
        mine.filter(preview_json="", expires_at__gt=after(_RETRY_SECONDS)).update(
            expires_at=after(_RETRY_SECONDS)
        )
    else:
        unread.delete()
    mine.update(status=UploadStatus.FAILED, errors=list(map(vars, problems)), due_at=None)


def process(pk: UUID, turn: int) -> None:
    """Safe to repeat: only one call takes a turn, and only the latest turn is written."""
    this_turn = Upload.objects.filter(pk=pk, turn=turn)
    if not READ_UPLOAD.claim(this_turn.filter(status=UploadStatus.QUEUED), status=UploadStatus.READING):
        return
    mine = this_turn.filter(status=UploadStatus.READING)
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
            left_out = _packed(building.left_out_rows(found.reading) if found.reading else iter(()))
        # Saving needs no sign of life, as it holds the row's lock.
        _finish(upload, mine, found, left_out)
    except InvalidInput as refusal:
        mine.update(answers=_without_refused(upload, refusal))
        _fail(mine, *refusal.problems)
    except Exception:
        logger.exception("Upload %s could not be read.", pk)
        _fail(
            mine, Problem("", "failed", "Something went wrong in reading this file, and it has been logged.")
        )


def _packed(rows: Iterator[object]) -> bytes:
    packed = io.BytesIO()
    with gzip.open(packed, "wb", compresslevel=1) as file:
        while chunk := list(islice(rows, 1000)):
            file.write(orjson.dumps(chunk) + b"\n")
    return packed.getvalue()


def _without_refused(upload: Upload, refusal: InvalidInput) -> dict[str, Any]:
    """An answer at fault must not spoil every later reading."""
    faulty = {problem.field.partition("[")[0] for problem in refusal.problems}
    if not faulty <= set(Answers.model_fields):
        return dict(upload.earlier_answers)
    kept = {name: value for name, value in upload.answers.items() if name not in faulty}
    return kept | {name: value for name, value in upload.earlier_answers.items() if name in faulty}


@transaction.atomic
def _finish(upload: Upload, mine: QuerySet[Upload], found: Examined, left_out: bytes) -> None:
    if not mine.select_for_update().values_list("pk").first():
        return
    changes: dict[str, Any] = {"status": UploadStatus.READY, "errors": []}
    UploadContent.objects.filter(upload=upload).update(left_out=left_out)
    # Somebody who signed in halfway has not seen the answers that were just recalled.
    unseen = found.recalled and upload.turn > 1
    if upload.confirming and not found.preview.questions and not unseen:
        try:
            with transaction.atomic():
                result = _save(upload, found)
            changes |= {"status": UploadStatus.IMPORTED, "result": result}
            UploadContent.objects.filter(upload=upload).delete()
        except InvalidInput as refusal:
            changes["errors"] = list(map(vars, refusal.problems))
    mine.update(
        preview_json=found.preview.model_dump_json(),
        answers=saved_mappings.stored(found.answers),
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
        advice = "Sign in to save a composition, an inventory, or a scenario for each place."
        raise InvalidInput(Problem("", "not_allowed", VIEWER_REFUSAL if membership else advice))
    if reading := found.reading:
        saved_mappings.remember(
            membership.organisation, found.shape, found.tables, found.answers, reading.decisions
        )
        if reading.save_as == "composition":
            stream = found.answers.stream or "trash"
            return {
                "composition": streams.save_composition(
                    membership.organisation, found.preview, stream, upload.name
                ).slug
            }
        if reading.save_as == "inventory":
            rows = map(inventories.InventoryRow._make, building.inventory_rows(reading))
            source = describe(found.preview, upload.name)
            inventory = inventories.create(
                membership, found.name, rows, source, building.place_details(reading)
            )
            return {"inventory": str(inventory.pk)}
    reason = f"Imported from “{upload.name}”"
    return {
        "scenarios": [str(scenario_services.create(membership, each, reason).pk) for each in found.documents]
    }
