"""A run's states, one message at a time."""

import pytest
from django.db import OperationalError

from scenarios.runs import jobs, upkeep
from scenarios.runs.models import Chunk
from tests.scenarios.runs.bodies import RUNS, request
from warm.jobs import after

BY_STATE = request(level="state")


def stall():
    Chunk.objects.filter(due_at__isnull=False).update(due_at=after(-1))


def state(api, url):
    answer = api.get(url).json()
    return answer["status"], answer["progress"], answer["result"] is not None


def test_nothing_is_sent_before_the_commit(api, queue, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        api.post(RUNS, BY_STATE)
        assert not queue
    assert len(queue) == 2


def test_progress_counts_each_chunk_once(api, submit, queue):
    url = submit(BY_STATE)
    assert state(api, url) == ("queued", 0, False)
    slow = jobs.claim(*queue[0])
    assert jobs.claim(*queue[0]) is None
    stall()
    upkeep.tick()
    jobs.do(*queue[0])
    jobs.record(slow, jobs.calculate(slow))
    assert state(api, url) == ("running", 0.5, False)
    jobs.do(*queue[1])
    assert state(api, url) == ("done", 1, True)


def test_only_stalled_chunks_are_sent_again(submit, queue, monkeypatch):
    submit(BY_STATE)
    held, lost = queue
    queue.clear()
    upkeep.tick()
    assert not queue
    jobs.claim(*held)
    monkeypatch.setattr(jobs, "_in_hand", {held[1]})
    stall()
    upkeep.tick()
    assert queue == [lost]


@pytest.mark.parametrize("method", ["post", "delete"])
def test_work_that_ends_after_a_cancel_or_a_delete_is_dropped(api, submit, queue, drain, method):
    url = submit(BY_STATE)
    chunk = jobs.claim(*queue[0])
    result = jobs.calculate(chunk)
    getattr(api, method)(f"{url}cancel/" if method == "post" else url)
    jobs.record(chunk, result)
    drain()
    assert not Chunk.objects.exists()
    assert api.get(url).json().get("status") == ("cancelled" if method == "post" else None)


def breaking(error):
    def calculate(chunk):
        raise error

    return calculate


def test_a_failure_shows_its_cause(api, signed_in, submit, drain, monkeypatch):
    url = submit(BY_STATE)
    monkeypatch.setattr(jobs, "calculate", breaking(MemoryError("Unable to allocate 2 GiB")))
    drain()
    assert state(api, url) == ("failed", 0, False)
    assert "MemoryError: Unable to allocate 2 GiB" in api.get(url).json()["error"]
    assert "Unable to allocate 2 GiB" in signed_in.get(url.removeprefix("/api/v1")).text


def test_a_database_outage_does_not_fail_a_run(api, submit, drain, monkeypatch):
    url = submit(request())
    with monkeypatch.context() as patch:
        patch.setattr(jobs, "calculate", breaking(OperationalError()))
        with pytest.raises(OperationalError):
            drain()
    stall()
    upkeep.tick()
    drain()
    assert state(api, url) == ("done", 1, True)


def test_a_chunk_that_kills_every_worker_fails_its_run(api, submit, queue):
    url = submit(request())
    for _ in range(jobs.MOST_ATTEMPTS):
        assert jobs.claim(*queue.pop())
        stall()
        upkeep.tick()
    assert not queue
    assert "Workers stopped 5 times" in api.get(url).json()["error"]
