from uuid import UUID

import pytest

from scenarios.runs import jobs
from tests.scenarios.runs.bodies import RUNS
from warm.celery import app


@pytest.fixture
def queue(monkeypatch):
    """Stands in for the broker where a test steps through messages; test_workers.py has real ones."""
    sent = []
    monkeypatch.setattr(app, "send_task", lambda name, args, **_: sent.append((UUID(args[0]), args[1])))
    return sent


@pytest.fixture
def submit(api, queue, django_capture_on_commit_callbacks):
    def post(body):
        with django_capture_on_commit_callbacks(execute=True):
            response = api.post(RUNS, body)
        assert response.status_code == 202, response.json()
        return f"{RUNS}{response.json()['id']}/"

    return post


@pytest.fixture
def drain(queue):
    def work_through():
        while queue:
            jobs.do(*queue.pop())

    return work_through


@pytest.fixture
def finish(api, submit, drain):
    """Takes a request through to its end. Returns the run's address and result."""

    def run(body):
        url = submit(body)
        drain()
        answer = api.get(url).json()
        assert answer["status"] == "done", answer["error"]
        return url, answer["result"]

    return run
