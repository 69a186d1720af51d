from django.core.files.uploadedfile import UploadedFile
from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework import parsers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from scenarios.imports import uploads
from scenarios.imports.api.schemas import Import, PastedTable, SentFile
from scenarios.imports.engine import limits
from scenarios.imports.engine.answers import Answers
from scenarios.imports.models import Upload, UploadStatus
from warm.accounts.authentication import membership, organisation
from warm.api import JSONParser, serialise
from warm.core.errors import InvalidInput, Problem
from warm.core.json import read_json
from warm.core.validation import validate
from warm.protection.rates import rate_class

QUEUED = OpenApiResponse(Import, "The file is large. Ask again until it is no longer queued or reading.")


def _represent(upload: Upload, status: int = 200) -> Response:
    preview = upload.preview if upload.status in (UploadStatus.READY, UploadStatus.IMPORTED) else None
    errors = [] if upload.busy else upload.errors
    return Response(serialise(Import, upload, filename=upload.name, preview=preview, errors=errors), status)


def _after(upload: Upload, status: int) -> Response:
    if not upload.busy and upload.errors:
        raise InvalidInput(*upload.problems)
    return _represent(upload, 202 if upload.busy else status)


@rate_class("ordinary")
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
    @rate_class("upload")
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
