from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import timedelta
from queue import Empty

import pytest
from django.contrib.sessions.models import Session
from django.utils import timezone
from kombu import Connection

from tests.support.probe import traces
from tests.support.services import wait_for
from warm import environment, upkeep

NOTE = "from tests.support.probe.tasks import hold, note\n"


def texts(site):
    return sorted(text for _, text in traces.read(site, "notes"))


@pytest.mark.parametrize("broker", ["embedded", "redis"])
@pytest.mark.once_on(database="sqlite")
def test_two_workers_run_each_json_task_once_and_a_busy_one_holds_none_back(new_site, broker):
    with new_site(broker=broker, env=traces.ENV) as site:
        site.worker(concurrency=2)
        site.python(
            NOTE
            + "hold.delay(); note.apply_async(['pickled'], serializer='pickle')\n"
            + "for n in range(100): note.delay(n)"
        )
        wait_for(lambda: len(texts(site)) >= 100, "the free worker to run all the other tasks")
        ((busy, _),) = traces.read(site, "holding")
        assert busy not in dict(traces.read(site, "notes"))
        wait_for(lambda: "ContentDisallowed" in site.log(), "the pickled message to be refused")
        assert texts(site) == sorted(map(str, range(100)))


@pytest.mark.once_on(database="sqlite")
def test_while_the_broker_is_down_sending_fails_and_upkeep_goes_on(new_site):
    with new_site(broker="redis", env=traces.ENV) as site:
        site.worker()
        site.python(NOTE + "hold.delay()")
        wait_for(lambda: traces.read(site, "holding"), "the first task")

        site.redis.stop()
        (site.data_dir / "released").touch()
        ticks = len(traces.read(site, "ticks"))
        with pytest.raises(AssertionError, match=r"kombu\.exceptions\.OperationalError"):
            site.python(NOTE + "note.delay('during')")
        wait_for(lambda: len(traces.read(site, "ticks")) > ticks + 3, "more ticks")
        assert site.log().count("upkeep failed and will be tried again") == 1

        site.redis.start()
        site.python(NOTE + "note.delay('after')")
        wait_for(lambda: texts(site), "the worker to reconnect")
        assert texts(site) == ["after"]
        assert len(traces.read(site, "let-go")) == 1


def test_the_embedded_queue_gives_each_message_whole_to_one_reader(tmp_path):
    url, transport, options = environment.broker(tmp_path)
    sent, padding = [], "x" * 100_000

    def channel():
        return Connection(url, transport=transport, transport_options=options).channel()

    def read():
        source, numbers = channel(), []
        while True:
            finished = bool(sent)
            with suppress(Empty):
                numbers.append(source._get("work")["number"])
                continue
            if finished:
                return numbers

    with ThreadPoolExecutor() as pool:
        readers = [pool.submit(read) for _ in range(3)]
        try:
            target = channel()
            for number in range(200):
                target._put("work", {"number": number, "padding": padding})
        finally:
            sent.append(True)
    assert sorted(number for reader in readers for number in reader.result()) == list(range(200))
    assert not list((tmp_path / "queue").iterdir())


def test_upkeep_clears_only_expired_sessions(db, monkeypatch):
    monkeypatch.setattr(upkeep, "_next_clearing", 0.0)
    for key, days in [("expired", -1), ("current", 1)]:
        Session.objects.create(session_key=key, expire_date=timezone.now() + timedelta(days=days))
    upkeep.tick()
    assert list(Session.objects.values_list("session_key", flat=True)) == ["current"]
