from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe
from django_htmx.http import HttpResponseClientRefresh

from factors.models import Composition
from scenarios.imports import uploads
from scenarios.imports.engine import limits
from scenarios.imports.engine.answers import ROLES
from scenarios.imports.forms.review import ReviewForm
from scenarios.imports.forms.upload import ImportForm
from scenarios.imports.messages import account
from scenarios.imports.models import Upload, UploadStatus
from scenarios.runs.models import Inventory
from scenarios.services import SESSION_DOCUMENT
from warm.accounts.access import membership_of, organisation_of
from warm.accounts.models import Membership
from warm.core.errors import InvalidInput
from warm.protection.rates import rate_class
from warm.spreadsheets import csv_response

SESSION_UPLOADS = "uploads"
MOST_IN_SESSION = 10
TEMPLATE = [
    ("baseline", "Food Waste", "landfilling", 100),
    ("baseline", "Corrugated Containers", "landfilling", 40),
    ("baseline", "Corrugated Containers", "recycling", 60),
    ("Compost and recycle", "Food Waste", "composting", 100),
    ("Compost and recycle", "Corrugated Containers", "recycling", 100),
]


def _editor(request: HttpRequest) -> Membership | None:
    """A viewer imports as a visitor does: into the calculator, saving nothing."""
    membership = membership_of(request)
    return membership if membership and membership.can_edit else None


def _visible(request: HttpRequest) -> QuerySet[Upload]:
    mine = Q(organisation=None, pk__in=request.session.get(SESSION_UPLOADS, []))
    editor = _editor(request)
    return Upload.objects.current().filter(mine | Q(organisation=editor.organisation) if editor else mine)


@rate_class("upload")
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def start(request: HttpRequest) -> HttpResponse:
    form = ImportForm(request.POST, request.FILES) if request.method == "POST" else ImportForm()
    problems: Any = ()
    if form.is_valid():
        try:
            upload = uploads.start(*form.source(), _editor(request))
        except InvalidInput as refusal:
            problems = refusal.problems
        else:
            if upload.organisation_id is None:
                held = [str(upload.pk), *request.session.get(SESSION_UPLOADS, [])]
                request.session[SESSION_UPLOADS] = held[:MOST_IN_SESSION]
                Upload.objects.filter(organisation=None, pk__in=held[MOST_IN_SESSION:]).delete()
            return redirect(upload)
    context = {
        "form": form,
        "problems": problems,
        "limits": limits.SUMMARY,
        "hours": uploads.KEPT_HOURS,
        "waiting": _visible(request)
        .exclude(status=UploadStatus.IMPORTED)
        .defer("preview_json")[:MOST_IN_SESSION],
    }
    return render(request, "imports/start.html", context, status=400 if form.errors or problems else 200)


@rate_class("ordinary")
@require_safe
def template(request: HttpRequest) -> StreamingHttpResponse:
    return csv_response("warm-template.csv", ("scenario", "material", "pathway", "tons"), TEMPLATE)


@rate_class("ordinary")
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def review(request: HttpRequest, pk: UUID) -> HttpResponse:
    upload, action = _visible(request).filter(pk=pk).first(), request.POST.get("action", "")
    if upload is None:
        return render(request, "imports/gone.html", {"hours": uploads.KEPT_HOURS}, status=404)
    if upload.status == UploadStatus.IMPORTED:
        return _go_to_result(request, upload)
    if action == "discard":
        upload.delete()
        messages.success(request, f"Discarded “{upload.name}”. Nothing was saved.")
        return redirect("import")
    if action == "reset" and upload.preview_json:
        return redirect(uploads.answer(upload, None, _editor(request)))
    if upload.busy or (preview := upload.preview) is None:
        return render(request, "imports/waiting.html", {"upload": upload})

    form = ReviewForm(upload, preview, organisation_of(request), request.POST if action else None)
    if action and (answers := form.answers()) is not None:
        # Other columns mean other labels, which the user has not seen yet.
        confirm = action == "confirm" and not form.changes_layout
        upload = uploads.answer(upload, answers, _editor(request), confirm=confirm)
        row = action.partition(":")[2]
        return redirect(f"{upload.get_absolute_url()}{f'#label-{row}' if row.isdecimal() else ''}")
    context = {
        "upload": upload,
        "preview": preview,
        "form": form,
        "problems": form.problems or upload.problems,
        "account": account(preview),
        "roles": ROLES,
        "saves": _editor(request) is not None,
    }
    return render(request, "imports/review.html", context, status=400 if form.problems else 200)


def _go_to_result(request: HttpRequest, upload: Upload) -> HttpResponse:
    result = upload.result or {}
    messages.success(
        request, f"Imported “{upload.name}”. {account(upload.preview) if upload.preview else ''}"
    )
    if "draft" in result:
        request.session[SESSION_DOCUMENT] = result["draft"]
        upload.delete()
        return redirect("calculator")
    if "composition" in result:
        return redirect(
            get_object_or_404(Composition, organisation=upload.organisation, slug=result["composition"])
        )
    if "inventory" in result:
        return redirect(get_object_or_404(Inventory.objects.defer("ledger"), pk=result["inventory"]))
    [first, *others] = result["scenarios"]
    return redirect("scenarios") if others else redirect("scenario", first)


def _get(request: HttpRequest, pk: UUID) -> Upload:
    if (upload := _visible(request).defer("preview_json").filter(pk=pk).first()) is None:
        raise Http404("This upload has expired.")
    return upload


@rate_class("ordinary")
@never_cache
@require_safe
def progress(request: HttpRequest, pk: UUID) -> HttpResponse:
    upload = _get(request, pk)
    if not upload.busy:
        return HttpResponseClientRefresh()
    return render(request, "imports/progress.html", {"upload": upload})


@rate_class("download")
@never_cache
@require_safe
def left_out(request: HttpRequest, pk: UUID) -> StreamingHttpResponse:
    try:
        rows = uploads.left_out_rows(_get(request, pk))
    except InvalidInput as refusal:
        raise Http404(str(refusal)) from None
    return csv_response("left-out.csv", ("sheet", "row", "label", "short_tons", "reason"), rows)
