"""Decoding a large form. Python's own decoder takes 250 bytes for each `%22`, and so 850 MB for one form."""

import binascii
import re

from django.conf import settings
from django.core.exceptions import BadRequest, TooManyFieldsSent
from django.http import HttpRequest, QueryDict
from django.utils.datastructures import MultiValueDict

LARGE_BYTES = 100_000
_BROKEN_ESCAPE = re.compile(rb"%(?![0-9A-Fa-f]{2})")


def decode(request: HttpRequest) -> None:
    """Fills `request.POST` as Django would, if the form is large."""
    is_form = request.method == "POST" and request.content_type == "application/x-www-form-urlencoded"
    # curl calls any body a form, and the API says better what is wrong with that.
    if not is_form or request.path.startswith("/api/") or len(request.body) < LARGE_BYTES:
        return
    form = QueryDict(mutable=True)
    # Set first, so that an error page does not start decoding again.
    vars(request).update(_post=form, _files=MultiValueDict())
    if request.body.count(b"&") >= settings.DATA_UPLOAD_MAX_NUMBER_FIELDS:
        raise TooManyFieldsSent("The form has too many fields.")
    for pair in filter(None, request.body.split(b"&")):
        name, _, value = pair.partition(b"=")
        form.appendlist(_text(name), _text(value))
    form._mutable = False


def _text(encoded: bytes) -> str:
    plain = encoded.replace(b"+", b" ")
    if b"%" in plain:
        # A percent sign that starts no escape stands for itself, but no browser sends one.
        if _BROKEN_ESCAPE.search(plain):
            raise BadRequest("The form is not percent-encoded.")
        # Quoted-printable is the same code with another sign, and has a decoder in C.
        plain = binascii.a2b_qp(plain.replace(b"=", b"=3D").replace(b"%", b"="))
    return plain.decode(errors="replace")
