#!/usr/bin/env python3
"""Runs Warm from a checkout, after installing it and its pinned dependencies into .venv.

python3 run.py serve [--port N]       run the site
python3 run.py test [pytest options]  run the quick tests, or those in the paths given, on SQLite
python3 run.py test --all [options]   run every test, on SQLite and on PostgreSQL
python3 run.py lint                   check style, types, imports and migrations
python3 run.py package                install from a wheel and from git, and use each
python3 run.py benchmark NAME         run tests/benchmarks/NAME.py
python3 run.py COMMAND ...            any other `warm` command; `help` lists them
"""

# Only the standard library, and only syntax that Python 3.6 reads, so that it gets as far as the message.
import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import IO

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
PYTEST = ["-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal"]
NO_TESTS_COLLECTED = 5
OUTCOMES = {0: "passed", NO_TESTS_COLLECTED: "no tests"}


def say(text: str) -> None:
    # Standard output belongs to the command, whose JSON or token may be piped on.
    print(text, file=sys.stderr, flush=True)


def succeeds(*command: str) -> bool:
    try:
        return subprocess.call(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) == 0
    except OSError:
        return False


def create_environment() -> None:
    if not succeeds(sys.executable, "-c", "import ensurepip, venv"):
        sys.exit(
            "This Python cannot create virtual environments. On Debian or Ubuntu, run\n"
            f"  sudo apt install python3.{sys.version_info[1]}-venv\nand try again."
        )
    say(f"Creating {VENV}")
    if subprocess.call([sys.executable, "-m", "venv", "--clear", str(VENV)], stdout=sys.stderr):
        shutil.rmtree(VENV, ignore_errors=True)
        sys.exit(f"Could not create {VENV}; the cause is above.")


def install(*extras: str) -> None:
    """Does nothing if these extras are already installed from the same pins."""
    pins = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    digest = hashlib.sha256(pins + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / "installed.json"
    try:
        installed = json.loads(stamp.read_text())
    except (OSError, ValueError):
        installed = {"digest": None, "extras": []}
    if installed["digest"] == digest and set(extras) <= set(installed["extras"]) and os.path.exists(PYTHON):
        return
    if not succeeds(PYTHON, "-c", "import pip, sys; assert sys.version_info >= (3, 11)"):
        create_environment()
    wanted = sorted({*extras, *installed["extras"]})
    say("Installing the pinned dependencies. The first time takes a minute or two.")
    project = f".[{','.join(wanted)}]" if wanted else "."
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "-c", "constraints.txt", "-e", project], cwd=ROOT, stdout=sys.stderr):
        sys.exit("Installing failed; the cause is above. Run the same command to try again.")
    stamp.write_text(json.dumps({"digest": digest, "extras": wanted}))


def python(*arguments: str, database_url: str = "", output: "IO[bytes] | None" = None) -> int:
    """Run in the checkout, and away from the data of any real installation."""
    environment = {
        name: value
        for name, value in os.environ.items()
        # Tests start the product many times, and each start would compile it anew without bytecode.
        if name
        not in ("DATABASE_URL", "CELERY_BROKER_URL", "DJANGO_SETTINGS_MODULE", "PYTHONDONTWRITEBYTECODE")
    }
    environment["PATH"] = os.path.dirname(PYTHON) + os.pathsep + environment.get("PATH", "")
    if database_url:
        environment["DATABASE_URL"] = database_url
    with tempfile.TemporaryDirectory(prefix="warm-") as folder:
        environment["WARM_DATA_DIR"] = folder
        keyboard = subprocess.DEVNULL if output else None
        return subprocess.call(
            [PYTHON, *arguments], cwd=ROOT, env=environment, stdin=keyboard, stdout=output, stderr=output
        )


def test(arguments: "list[str]") -> int:
    install("test")
    if "--all" in arguments:
        return test_all([argument for argument in arguments if argument != "--all"])
    status = python(*PYTEST, "--quick", *arguments)
    say("That was on SQLite. `python3 run.py test --all` runs every test, and uses PostgreSQL too.")
    return status


def test_all(arguments: "list[str]") -> int:
    url = os.environ.get("WARM_TEST_POSTGRES_URL") or "postgres:///postgres"
    probe = "import sys, tests.support.services as s; sys.exit(s.postgres_problem(sys.argv[1]))"
    if python("-c", probe, url):
        return test_without_postgres(arguments)

    on_sqlite = [*PYTEST, "-m", "not once_on(database='postgresql')", *arguments]
    on_postgres = [*PYTEST, "-m", "database and not once_on(database='sqlite')", *arguments]
    # Both at once, since tests of real servers spend much of their time waiting.
    with tempfile.TemporaryFile() as report, ThreadPoolExecutor() as pool:
        background = pool.submit(python, *on_postgres, database_url=url, output=report)
        say("Tests on SQLite")
        sqlite = python(*on_sqlite)
        say("Tests that depend on the database, on PostgreSQL")
        postgres = background.result()
        report.seek(0)
        print(report.read().decode(errors="replace"), end="", flush=True)
    say(f"SQLite: {OUTCOMES.get(sqlite, 'FAILED')}. PostgreSQL: {OUTCOMES.get(postgres, 'FAILED')}.")
    # Tests that were picked by name may all belong to one of the two passes.
    statuses = [status for status in (sqlite, postgres) if status != NO_TESTS_COLLECTED or not arguments]
    return max(statuses, key=abs, default=NO_TESTS_COLLECTED)


def test_without_postgres(arguments: "list[str]") -> int:
    status = python(*PYTEST, *arguments)
    required = os.environ.get("CI", "").lower() not in ("", "0", "false")
    say(
        f"SQLite: {OUTCOMES.get(status, 'FAILED')}. "
        f"PostgreSQL: {'FAILED, as CI may not skip it' if required else 'skipped'}. "
        "No server can be used (the cause is at the top); WARM_TEST_POSTGRES_URL names one."
    )
    return status or int(required)


def lint() -> int:
    install("test", "lint")
    checks = {
        "ruff check": ["-m", "ruff", "check", "."],
        "ruff format": ["-m", "ruff", "format", "--check", "."],
        "templates": ["-m", "djhtml", "--check", "--tabwidth", "2", "templates"],
        "mypy": ["-m", "mypy"],
        "import rules": ["-c", "from importlinter.cli import lint_imports_command as m; m(['--no-logo'])"],
        "missing migrations": ["-m", "warm", "makemigrations", "--check", "--dry-run"],
    }
    failed = []
    for name, command in checks.items():
        say(f"Checking: {name}")
        if python(*command):
            failed.append(name)
    say(f"Failed: {', '.join(failed)}." if failed else "All checks passed.")
    return int(bool(failed))


def benchmark(arguments: "list[str]") -> int:
    names = sorted(
        path.stem for path in (ROOT / "tests/benchmarks").glob("*.py") if b"__main__" in path.read_bytes()
    )
    if not arguments or not (ROOT / "tests/benchmarks" / f"{arguments[0]}.py").is_file():
        say(f"Name a benchmark: {', '.join(names)}")
        return 2
    install("test", "benchmark")
    return python("-m", f"tests.benchmarks.{arguments[0]}", *arguments[1:])


def warm(arguments: "list[str]") -> int:
    install()
    command = [PYTHON, "-P", "-m", "warm", *arguments]
    if os.name == "posix":
        # Becoming the command lets signals reach it directly.
        os.execv(PYTHON, command)
    return subprocess.call(command)


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):
        sys.exit(
            f"Warm needs Python 3.11 or newer, and this is {sys.version.split()[0]}. "
            "Install a newer one and use it to run this file, as in: python3.11 run.py serve"
        )
    if arguments in ([], ["-h"], ["--help"]):
        print(__doc__)
        return 0
    if arguments[0] == "test":
        return test(arguments[1:])
    if arguments[0] == "lint":
        return lint()
    if arguments[0] == "package":
        install("test")
        return python("-m", "tests.package")
    if arguments[0] == "benchmark":
        return benchmark(arguments[1:])
    return warm(arguments)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
