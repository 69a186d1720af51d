"""What an installation takes from its environment and its data folder."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import environ
import platformdirs

env = environ.Env()


def data_dir() -> Path:
    folder = Path(os.environ.get("WARM_DATA_DIR") or platformdirs.user_data_dir("warm")).expanduser()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder.resolve()


def bundled(name: str) -> Path:
    """A top-level folder of the checkout, or its copy inside the installed package."""
    package = Path(__file__).resolve().parent
    installed = package / "bundled" / name
    return installed if installed.is_dir() else package.parent / name


def secret_key(folder: Path) -> str:
    if given := os.environ.get("WARM_SECRET_KEY"):
        return given
    path = folder / "secret-key"
    if not path.exists():
        # Linking a finished file lets processes that start together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.link(draft.name, path)
    return path.read_text().strip()


def database(folder: Path) -> dict[str, Any]:
    kept_open = {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
    if url := os.environ.get("DATABASE_URL"):
        return {**env.db_url_config(url), **kept_open}
    return {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": folder / "warm.sqlite3",
        "OPTIONS": {
            # A transaction takes the write lock at once, so it waits its turn instead of failing midway.
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL;",
        },
        **kept_open,
    }
