"""What the commands that read a file share."""

import sys
from pathlib import Path

from django.core.management.base import CommandError, CommandParser

from scenarios.imports.engine import limits
from scenarios.imports.engine.answers import Answers
from scenarios.imports.services import json_of
from warm.core.errors import InvalidInput
from warm.core.validation import validate


def add_mapping(parser: CommandParser) -> None:
    parser.add_argument("--mapping", metavar="FILE", help="answers to the file's questions, in JSON")


def refused(file: str, cause: object) -> CommandError:
    return CommandError(f"{file}:\n{cause}", returncode=2)


def read_file(file: str) -> bytes:
    try:
        with sys.stdin.buffer if file == "-" else Path(file).open("rb") as stream:
            content = stream.read(limits.MOST_BYTES + 1)
        limits.check_size(len(content))
    except OSError as error:
        raise CommandError(f"{file}: {error.strerror}.", returncode=2) from None
    except InvalidInput as refusal:
        raise refused(file, refusal) from None
    return content


def read_answers(mapping: str | None) -> Answers:
    try:
        return validate(Answers, json_of(read_file(mapping))) if mapping else Answers()
    except InvalidInput as refusal:
        raise refused(str(mapping), refusal) from None
