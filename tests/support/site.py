"""The real product, as subprocesses with a data folder and a database of their own."""

import json
import os
import re
import shutil
import subprocess
import sys
import urllib.error
import urllib.request
from contextlib import ExitStack
from pathlib import Path

from tests.support.services import RedisServer, free_port, postgres_database, wait_for

ROOT = Path(__file__).resolve().parents[2]
PASSWORD = "correct horse battery"
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class Site:
    """A context manager. `database` is `sqlite` or `postgresql`; `broker` is `embedded` or `redis`.

    The database starts empty, or as a copy of `template`: an SQLite file, or a PostgreSQL database's name.
    """

    def __init__(self, folder, *, database="sqlite", broker="embedded", env=None, template=None):
        self.folder, self.data_dir = folder, folder / "data"
        self.sqlite_file = self.data_dir / "warm.sqlite3"
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.redis = None
        self.processes = []
        self.env = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("WARM_", "CELERY_", "DATABASE_URL"))
        }
        self.env |= {
            "WARM_DATA_DIR": str(self.data_dir),
            "DJANGO_SETTINGS_MODULE": "warm.settings",
            "PYTHONPATH": str(ROOT),
        }
        folder.mkdir(parents=True, exist_ok=True)
        with ExitStack() as stack:
            if {"sqlite": False, "postgresql": True}[database]:
                self.env["DATABASE_URL"] = stack.enter_context(postgres_database(template))
            elif template:
                self.data_dir.mkdir()
                shutil.copy(template, self.sqlite_file)
            if {"embedded": False, "redis": True}[broker]:
                self.redis = stack.enter_context(RedisServer(folder))
                self.env["CELERY_BROKER_URL"] = self.redis.url
            self._services = stack.pop_all()
        self.env |= env or {}

    def __enter__(self):
        return self

    def __exit__(self, *error):
        with self._services:
            self.stop()

    def command(self, *arguments, check=True, input=""):
        """Run `warm ...` to its end. Returns the CompletedProcess, with text output."""
        done = subprocess.run(
            self._warm(arguments),
            env=self.env,
            cwd=self.folder,
            input=input,
            capture_output=True,
            encoding="utf-8",
            timeout=300,
        )
        assert not (check and done.returncode), f"warm {arguments} gave {done.returncode}:\n{done.stderr}"
        return done

    def python(self, code):
        """Run code inside the installation. Returns what it printed."""
        return self.command("shell", "--no-imports", "-c", code).stdout.strip()

    def token(self, user):
        return self.command("token", user).stdout.splitlines()[-1]

    def create_user(self, username, *, superuser=False, staff=False, groups=()):
        """A user with the password `PASSWORD` and an organisation of their own."""
        self.python(
            "from django.contrib.auth.models import Group, User\n"
            "from warm.accounts.models import Membership\n"
            f"user = User.objects.create_user({username!r}, password={PASSWORD!r},"
            f" is_superuser={superuser}, is_staff={staff or superuser})\n"
            f"for name in {list(groups)!r}: user.groups.add(Group.objects.get(name=name))\n"
            "Membership.first_of(user)"
        )

    def start(self, *arguments, output=None):
        """Start `warm ...` in the background, writing to `log()`. Returns the Popen."""
        with (self.folder / "log").open("ab") as log:
            process = subprocess.Popen(
                self._warm(arguments),
                env=self.env,
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=output or log,
                stderr=log,
            )
        self.processes.append(process)
        return process

    def serve(self, *arguments):
        """Start `warm serve`, with one process of each kind unless told otherwise, and wait for it."""
        process = self.start("serve", "--port", self.port, "--web-processes=1", "--concurrency=1", *arguments)
        wait_for(lambda: process.poll() is not None or self.is_ready(), "the site to start", 180)
        assert process.poll() is None, f"warm serve ended:\n{self.log()}"
        return process

    def worker(self, concurrency=1):
        return self.start("worker", "--concurrency", concurrency)

    def stop(self):
        for process in self.processes:
            process.kill()
            process.wait()
        self.processes.clear()
        wait_for(lambda: not self.is_ready(), "the site to stop")

    def request(self, path, body=None, *, token=None, method=None):
        """The status and the body of an answer: parsed if it is JSON, else text."""
        headers = {"Content-Type": "application/json"}
        if token:
            headers["Authorization"] = f"Token {token}"
        data = None if body is None else json.dumps(body, separators=(",", ":")).encode()
        try:
            answer = DIRECT.open(
                urllib.request.Request(self.url + path, data, headers, method=method), None, 60
            )
        except urllib.error.HTTPError as refusal:
            answer = refusal
        with answer:
            text = answer.read().decode()
            return answer.status, json.loads(text) if "json" in answer.headers.get_content_type() else text

    def is_ready(self):
        try:
            return self.request("/healthz")[0] == 200
        except OSError:
            return False

    def log(self):
        path = self.folder / "log"
        return path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""

    def setup_link(self):
        """The latest link that creates the administrator."""
        return re.findall(r"http\S+/set-up/\S+", self.log())[-1]

    @staticmethod
    def _warm(arguments):
        return [sys.executable, "-m", "warm", *map(str, arguments)]
