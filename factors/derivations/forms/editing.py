"""Changing a form's rows, and carrying what was typed to another page."""

import copy
import json
import secrets
from collections.abc import Sequence

from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest

from factors.derivations.forms.fields import Data
from factors.derivations.forms.layouts import cases_of, from_cases
from factors.derivations.methods import as_given
from factors.methods.base import refuse
from factors.methods.epd import MOST_EPDS
from factors.methods.openepd import read_openepd
from warm.core.errors import InvalidInput, Problem, quoted
from warm.core.json import read_request
from warm.protection import session_room

MOST_BYTES = 5 * 2**20
_CARRIED, _MOST_CARRIED = "method_drafts", 10
_MOST_CARRIED_BYTES = 2 * 2**20


def edit_rows(data: Data, action: str) -> Data:
    """An action that fits no row changes nothing."""
    cases = cases_of(data)
    if action == "add-case":
        cases.append({})
    elif action == "copy-case":
        cases.append(copy.deepcopy(cases[-1]) | {"name": ""})
    for number, case in enumerate(list(cases)):
        fuels = case.get("fuels", [])
        if action == f"add-fuel:{number}":
            case["fuels"] = [*fuels, {}]
        elif action == f"remove-case:{number}" and cases[1:]:
            del cases[number]
        elif action.startswith(f"remove-fuel:{number}:"):
            case["fuels"] = [fuel for n, fuel in enumerate(fuels) if action != f"remove-fuel:{number}:{n}"]
    return from_cases(cases)


def add_openepd(data: Data, files: Sequence[UploadedFile]) -> tuple[Data, list[str]]:
    """The form's EPDs and the files', with notes on how they were read. All files are taken, or none."""
    cases = [case for case in cases_of(data) if set(case) - {"declared_unit"}]
    notes: list[str] = []
    problems: list[Problem] = []
    if not files:
        raise refuse("", "Choose an openEPD or EC3 file to read.")
    for file in files[: MOST_EPDS + 1]:
        try:
            if (file.size or 0) > MOST_BYTES:
                raise refuse("", f"A file may hold at most {MOST_BYTES // 2**20} MB.")
            for reading in read_openepd(read_request(file.read())):
                cases.append(as_given(reading.declaration))
                notes.append(
                    f"Read {quoted(reading.declaration.name or file.name)}. {' '.join(reading.notes)}"
                )
        except InvalidInput as refusal:
            problems += [Problem("", p.code, f"{quoted(file.name)}: {p}") for p in refusal.problems]
    if len(cases) > MOST_EPDS:
        problems.append(Problem("", "invalid", f"At most {MOST_EPDS} EPDs can be compared."))
    if problems:
        raise InvalidInput(*problems)
    return from_cases(cases), notes


def carry(request: HttpRequest, **content: object) -> str:
    """Keeps it in the session, which outlives signing in. Returns the query string that gets it back."""
    token = secrets.token_urlsafe(6)
    kept = [*request.session.get(_CARRIED, []), [token, content]][-_MOST_CARRIED:]
    while len(kept) > 1 and len(json.dumps(kept)) > _MOST_CARRIED_BYTES:
        kept.pop(0)
    request.session[_CARRIED] = kept
    if not request.user.is_authenticated:
        session_room.note_written(len(json.dumps(content)))
    return f"?draft={token}"


def carried(request: HttpRequest, purpose: str) -> Data | None:
    content = dict(request.session.get(_CARRIED, [])).get(request.GET.get("draft"))
    return content if content and content["purpose"] == purpose else None
