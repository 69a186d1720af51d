import pytest

from warm.core.errors import InvalidInput
from warm.core.json import MOST_DEPTH, read_json, read_request


def outcome(read, content):
    try:
        return repr(read(content))
    except InvalidInput as refusal:
        return str(refusal)


@pytest.mark.parametrize(
    "content",
    [
        b'{"a": [1, 2.5, "x:y", null, 1e-320]}',
        b'{"a": 1, "a": 2}',
        b'{"a": 1, "a": "\\u003a"}',
        b'{"a": NaN, "b": 1e999}',
        b"[18446744073709551616]",
        '{"a": 1}'.encode("utf-16"),
        *(b"[" * depth + b"]" * depth for depth in (MOST_DEPTH - 1, MOST_DEPTH, MOST_DEPTH + 1, 300)),
    ],
    ids=lambda content: str(content[:20]) + str(len(content)),
)
def test_the_quick_way_reads_and_refuses_what_the_careful_one_does(content):
    assert outcome(read_request, content) == outcome(read_json, content)
