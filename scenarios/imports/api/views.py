from datetime import datetime
from typing import Annotated, Any, Literal
from uuid import UUID

from django.core.files.uploadedfile import UploadedFile
from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiResponse, extend_schema
from pydantic import BaseModel, Field, WithJsonSchema
from rest_framework import parsers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from scenarios.imports import uploads
from scenarios.imports.engine import limits
from scenarios.imports.engine.answers import Answers
from scenarios.imports.engine.preview import Preview
from scenarios.imports.models import Upload, UploadStatus
from warm.accounts.authentication import membership, organisation
from warm.api import JSONParser
from warm.core.errors import InvalidInput, Problem
from warm.core.json import read_json
from warm.core.validation import Input, Name, validate
from warm.schema import ErrorItem

_CONFIRM = "Import at once if there is no question."


class PastedTable(Input):
    text: str = Field(description="A table as CSV or TSV, or a scenario as JSON.")
    filename: Name = "Pasted table"
    answers: Answers = Answers()
    confirm: bool = Field(False, description=_CONFIRM)


class SentFile(Input):
    file: Annotated[Any, WithJsonSchema({"type": "string", "format": "binary"})]
    answers: str = Field("{}", description="`Answers`, as JSON.")
    confirm: bool = Field(False, description=_CONFIRM)


class Imported(BaseModel):
    scenarios: list[UUID] = []
    inventory: UUID | None = Field(None, description="What `runs/` takes as `inventory`.")


class Import(BaseModel):
    id: UUID
    filename: str
    status: Literal["queued", "reading", "ready", "failed", "imported"]
    progress: float
    expires_at: datetime
    answers: dict[str, Any] = Field(description="Those given so far, and those that were remembered.")
    recalled: bool = Field(description="Whether answers were remembered from a file of the same shape.")
    preview: Preview | None = Field(description="Null until the file is read with the latest answers.")
    errors: list[ErrorItem]
    result: Imported | None


QUEUED = OpenApiResponse(Import, "The file is large. Ask again until it is no longer queued or reading.")


def _represent(upload: Upload, status: int = 200) -> Response:
    found = Import.model_validate(
        {
            name: getattr(upload, name)
            for name in ("id", "status", "progress", "expires_at", "answers", "recalled")
        }
        | {
            "filename": upload.name,
            "preview": upload.preview
            if upload.status in (UploadStatus.READY, UploadStatus.IMPORTED)
            else None,
            "errors": [] if upload.busy else upload.errors,
            "result": upload.result,
        }
    )
    return Response(found.model_dump(mode="json"), status)


def _after(upload: Upload, status: int) -> Response:
    if not upload.busy and upload.errors:
        raise InvalidInput(*upload.problems)
    return _represent(upload, 202 if upload.busy else status)


class ImportViewSet(viewsets.GenericViewSet):
    queryset = Upload.objects.none()

    def get_queryset(self) -> QuerySet[Upload]:
        return Upload.objects.current().filter(organisation=organisation(self.request))

    def get_parsers(self) -> list[parsers.BaseParser]:
        return [JSONParser(), parsers.MultiPartParser()]

    @extend_schema(
        request={"multipart/form-data": SentFile, "application/json": PastedTable},
        responses={201: Import, 202: QUEUED},
    )
    def create(self, request: Request) -> Response:
        """Read a file. Nothing is saved until it is confirmed, and it expires if it is not."""
        if request.content_type.startswith("multipart/"):
            sent = validate(SentFile, {name: request.data[name] for name in request.data})
            if not isinstance(sent.file, UploadedFile):
                raise InvalidInput(Problem("file", "invalid", "Send a file, with its name."))
            limits.check_size(sent.file.size or 0)
            content, name, confirm = sent.file.read(), sent.file.name or "", sent.confirm
            try:
                answers = validate(Answers, read_json(sent.answers))
            except InvalidInput as refusal:
                raise InvalidInput(*refusal.under("answers")) from None
        else:
            pasted = validate(PastedTable, request.data)
            content, name = pasted.text.encode(errors="replace"), pasted.filename
            answers, confirm = pasted.answers, pasted.confirm
        return _after(uploads.start(content, name, answers, membership(request), confirm=confirm), 201)

    @extend_schema(responses=Import)
    def retrieve(self, request: Request, pk: str) -> Response:
        return _represent(self.get_object())

    @extend_schema(request={"application/json": Answers}, responses={200: Import, 202: QUEUED})
    def partial_update(self, request: Request, pk: str) -> Response:
        """Add answers to those given so far, and read the file again."""
        return _after(self._answer(request, confirm=False), 200)

    @extend_schema(request={"application/json": Answers}, responses={201: Import, 202: QUEUED})
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: str) -> Response:
        """Import, with any further answers. Open questions get 400. Repeating it saves nothing more."""
        upload = self._answer(request, confirm=True)
        if upload.status == UploadStatus.READY and upload.preview and upload.preview.questions:
            raise InvalidInput(*(Problem(q.field, "unanswered", q.message) for q in upload.preview.questions))
        return _after(upload, 201)

    @extend_schema(responses={204: None})
    def destroy(self, request: Request, pk: str) -> Response:
        """Discard the file. What was imported from it stays."""
        self.get_object().delete()
        return Response(status=204)

    def _answer(self, request: Request, *, confirm: bool) -> Upload:
        upload = self.get_object()
        return uploads.answer(
            upload, validate(Answers, request.data or {}), membership(request), confirm=confirm
        )
