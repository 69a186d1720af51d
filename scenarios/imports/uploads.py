"""A file's life from upload to import. A small one is read at once, a large one by a worker."""

import gzip
import io
import zlib
from collections.abc import Iterable
from datetime import timedelta
from typing import Any

import orjson
from django.db import transaction
from django.db.models import Sum
from django.utils import timezone

from scenarios.imports import jobs, saved_mappings
from scenarios.imports.engine import limits
from scenarios.imports.engine.answers import Answers
from scenarios.imports.engine.read import sheets
from scenarios.imports.models import Upload, UploadContent, UploadStatus
from warm.accounts.models import Membership
from warm.core.errors import InvalidInput, Problem
from warm.core.validation import validate
from warm.environment import env

KEPT_HOURS = env.int("WARM_UPLOAD_HOURS", default=24)
LARGE_BYTES = 4 * limits.MEGABYTE
MOST_ORGANISATION_BYTES = 512 * limits.MEGABYTE
MOST_VISITORS_BYTES = 1024 * limits.MEGABYTE


def start(
    content: bytes, filename: str, answers: Answers, membership: Membership | None, *, confirm: bool = False
) -> Upload:
    """Raises `InvalidInput`, and keeps nothing, if a small file cannot be read at all."""
    sheets.check_file(content)
    packed = zlib.compress(content, 1)
    organisation = membership.organisation if membership else None
    held = UploadContent.objects.filter(upload__organisation=organisation).aggregate(n=Sum("size"))["n"] or 0
    if held + len(packed) > (MOST_ORGANISATION_BYTES if membership else MOST_VISITORS_BYTES):
        message = "There is no room for visitors' files now. Sign in to import."
        if membership:
            message = "Your organisation's waiting files fill their room. Import or discard some first."
        raise InvalidInput(Problem("", "full", message))
    with transaction.atomic():
        upload = Upload.objects.create(
            organisation=organisation,
            user=membership.user if membership else None,
            name=sheets.shown(filename) or "Table",
            large=sheets.work_in(content) > LARGE_BYTES,
            answers=saved_mappings.stored(answers),
            confirming=confirm,
            expires_at=timezone.now() + timedelta(hours=KEPT_HOURS),
            **jobs.queued(),
        )
        UploadContent.objects.create(upload=upload, compressed=packed, size=len(packed))
    upload = _begin(upload)
    if upload.status == UploadStatus.FAILED:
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
        if current.status == UploadStatus.IMPORTED:
            return current
        if not UploadContent.objects.filter(upload=current).exists():
            raise InvalidInput(*current.problems)
        # What the page gave, and not its user, stays.
        if fallback := current.answers.get("fallback_set"):
            changes["answers"] = {"fallback_set": fallback} | (
                {"years": "ask"} if "years" in current.answers else {}
            )
        if answers is not None:
            merged = saved_mappings.merge(validate(Answers, current.answers), answers)
            changes = {"answers": saved_mappings.stored(merged)}
        if membership:
            changes |= {"organisation": membership.organisation, "user": membership.user}
        Upload.objects.filter(pk=upload.pk).update(
            earlier_answers=current.answers,
            turn=current.turn + 1,
            confirming=confirm,
            progress=0,
            **jobs.queued(),
            **changes,
        )
    upload.turn = current.turn + 1
    return _begin(upload)


def _begin(upload: Upload) -> Upload:
    if upload.large:
        transaction.on_commit(lambda: jobs.send(upload.pk, upload.turn))
    else:
        jobs.process(upload.pk, upload.turn)
    return Upload.objects.get(pk=upload.pk)


def left_out_rows(upload: Upload) -> Iterable[tuple[object, ...]]:
    """All of them, as a preview lists only the first rows of each kind."""
    if upload.status != UploadStatus.READY:
        raise InvalidInput(Problem("", "not_ready", "This file is not awaiting confirmation."))
    packed = UploadContent.objects.values_list("left_out", flat=True).get(upload=upload)
    if not packed:
        raise InvalidInput(Problem("", "not_ready", "Apply the answers again to list this file's rows."))
    return (tuple(row) for line in gzip.GzipFile(fileobj=io.BytesIO(packed)) for row in orjson.loads(line))
