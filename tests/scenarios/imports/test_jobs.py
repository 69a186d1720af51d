"""A large upload's way to a worker, one message at a time."""

from uuid import UUID

import pytest
from django.db.models.functions import Now
from kombu.exceptions import OperationalError

from scenarios.imports import jobs, upkeep, uploads
from scenarios.imports.engine.answers import Answers
from scenarios.imports.models import Upload
from warm.celery import app
from warm.jobs import after


@pytest.fixture
def queue(monkeypatch):
    sent = []

    def send_task(name, arguments, **options):
        assert name == "scenarios.imports.read_upload"
        sent.append((UUID(arguments[0]), arguments[1]))

    monkeypatch.setattr(app, "send_task", send_task)
    return sent


@pytest.fixture
def submit(member, queue, monkeypatch, django_capture_on_commit_callbacks):
    monkeypatch.setattr(uploads, "LARGE_BYTES", 0)

    def start():
        with django_capture_on_commit_callbacks(execute=True):
            return uploads.start(b"Material,Tons\nTrash,4\n", "a.csv", Answers(), member)

    return start


def stall():
    Upload.objects.filter(due_at__isnull=False).update(due_at=after(-1))


def seconds_until_due():
    due_at, now = Upload.objects.values_list("due_at", Now()).get()
    return (due_at - now).total_seconds()


def test_a_lost_message_is_sent_again_after_ever_longer_waits(submit, queue):
    upload = submit()
    upkeep.tick()
    assert queue == [(upload.pk, 1)]
    for wait in (40, 80, 160, 320, 320):
        stall()
        upkeep.tick()
        assert wait / 2 < seconds_until_due() <= wait
    assert queue == [(upload.pk, 1)] * 6
    for message in queue:
        jobs.process(*message)
    assert Upload.objects.values_list("status", "attempts", "due_at").get() == ("ready", 1, None)


def test_an_upload_that_is_being_read_keeps_its_claim(submit, queue, monkeypatch):
    submit()
    examine = jobs.examine

    def slowly(*arguments, **options):
        stall()
        upkeep.tick()
        return examine(*arguments, **options)

    monkeypatch.setattr(jobs, "examine", slowly)
    jobs.process(*queue.pop())
    assert (queue, Upload.objects.get().status) == ([], "ready")


def test_an_upload_whose_worker_died_is_read_by_another(submit, queue, monkeypatch):
    def die(*arguments, **options):
        raise SystemExit

    submit()
    with monkeypatch.context() as patch:
        patch.setattr(jobs, "examine", die)
        with pytest.raises(SystemExit):
            jobs.process(*queue.pop())
    stall()
    upkeep.tick()
    jobs.process(*queue.pop())
    assert Upload.objects.values_list("status", "attempts").get() == ("ready", 2)


def test_an_upload_is_sent_as_soon_as_the_broker_is_back(submit, queue, monkeypatch):
    def refuse(*arguments, **options):
        raise OperationalError

    with monkeypatch.context() as patch:
        patch.setattr(app, "send_task", refuse)
        upload = submit()
    upkeep.tick()
    assert queue == [(upload.pk, 1)]
