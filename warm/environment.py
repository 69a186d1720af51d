"""What an installation takes from its environment and its data folder."""

import builtins
import math
import os
import re
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit
from zoneinfo import ZoneInfo

import environ
import platformdirs
from django.core.exceptions import ImproperlyConfigured

from warm.operating_system import file_lock


class Env(environ.Env):
    """A blank number takes its default, and a faulty one is refused by name."""

    def int(self, name: str, default: builtins.int) -> builtins.int:
        return whole_number(name, default)

    def float(self, name: str, default: builtins.float) -> builtins.float:
        text = os.environ.get(name, "").strip()
        with suppress(ValueError):
            number = builtins.float(text or default)
            if 0 <= number < math.inf:
                return number
        raise ImproperlyConfigured(f"{name} must be a number, such as {default:g}.")


env = Env()

SQLITE_OPTIONS: dict[str, Any] = {
    # A transaction takes the write lock at once, so it waits its turn instead of failing midway.
    "transaction_mode": "IMMEDIATE",
    "timeout": 30,
    "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL;",
}


def data_dir() -> Path:
    folder = Path(os.environ.get("WARM_DATA_DIR") or platformdirs.user_data_dir("warm")).expanduser()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise ImproperlyConfigured(
            f"Cannot write to the data folder {folder}: {error.strerror}. Set WARM_DATA_DIR to another."
        ) from error
    return folder.resolve()


def bundled(name: str) -> Path:
    """A top-level folder of the checkout, or its copy inside the installed package."""
    package = Path(__file__).resolve().parent
    installed = package / "bundled" / name
    return installed if installed.is_dir() else package.parent / name


def is_production() -> bool:
    """Production settings start only with everything that they need, and say all that is missing."""
    profile = os.environ.get("WARM_ENV") or "local"
    if profile not in ("local", "production"):
        raise ImproperlyConfigured("WARM_ENV must be local or production.")
    key = os.environ.get("WARM_SECRET_KEY", "")
    needs = {
        "WARM_SECRET_KEY, of at least 50 random characters": len(key) >= 50 and len(set(key)) >= 5,
        "WARM_URL, starting with https://": public_url().startswith("https:"),
        "WARM_DEBUG off": not flag("WARM_DEBUG", False),
    }
    if profile == "production" and (missing := [need for need, met in needs.items() if not met]):
        raise ImproperlyConfigured(f"WARM_ENV=production needs {'; '.join(missing)}.")
    return profile == "production"


def flag(name: str, default: bool) -> bool:
    """A misspelt value is refused, as either guess could open what was meant to be shut."""
    text = os.environ.get(name, "").strip().lower()
    if text not in ("", "1", "on", "true", "yes", "0", "off", "false", "no"):
        raise ImproperlyConfigured(f"{name} must be on or off.")
    return text in ("1", "on", "true", "yes") if text else default


def whole_number(name: str, default: int, *, least: int = 0, most: float = math.inf) -> int:
    text = os.environ.get(name, "").strip()
    with suppress(ValueError):
        number = int(text or default)
        if least <= number <= most:
            return number
    span = f"of at least {least}" if most == math.inf else f"from {least} to {most}"
    raise ImproperlyConfigured(f"{name} must be a whole number {span}, such as {default}.")


def time_zone() -> str:
    name = os.environ.get("WARM_TIME_ZONE", "").strip() or "UTC"
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        message = f"WARM_TIME_ZONE must name a zone such as America/New_York or UTC, not {name!r}."
        raise ImproperlyConfigured(message) from None
    return name


def mail() -> dict[str, Any]:
    """Django's settings for sending mail, if the site does."""
    url = os.environ.get("WARM_EMAIL_URL", "").strip()
    try:
        return env.email_url_config(url) if url else {}
    except (ImproperlyConfigured, ValueError):
        message = "WARM_EMAIL_URL must look like smtp+tls://USER:PASSWORD@HOST:587."
        raise ImproperlyConfigured(message) from None


def secret_key(folder: Path) -> str:
    if given := os.environ.get("WARM_SECRET_KEY"):
        return given
    path = folder / "secret-key"
    if not path.exists():
        # Processes that start together must agree on one key, and none may read it half-written.
        with file_lock(folder / "secret-key.lock"):
            if not path.exists():
                _write_key(path)
    return path.read_text().strip()


def _write_key(path: Path) -> None:
    with tempfile.NamedTemporaryFile("w", dir=path.parent, delete=False) as draft:
        draft.write(secrets.token_urlsafe(50))
        draft.flush()
        os.fsync(draft.fileno())
    os.replace(draft.name, path)


def public_url() -> str:
    """Where users reach the site, if that is not the address that it listens on."""
    url = os.environ.get("WARM_URL", "").strip().rstrip("/").lower()
    if url and not re.fullmatch(r"https?://([a-z0-9.-]+|\[[0-9a-f:]+\])(:\d+)?", url):
        raise ImproperlyConfigured("WARM_URL must look like https://warm.example.org, with no path.")
    return url


def allowed_hosts(url: str) -> list[str]:
    # Health checks come from the machine itself, whatever the site is called.
    hosts = ["localhost", "127.0.0.1", "[::1]", *env.list("WARM_ALLOWED_HOSTS", default=[])]
    if url:
        hosts.append(re.sub(r":\d+$", "", urlsplit(url).netloc))
    return [host.strip() for host in hosts]


def database(folder: Path) -> dict[str, Any]:
    url = os.environ.get("DATABASE_URL")
    config: dict[str, Any] = {}
    if not url:
        config = {"ENGINE": "django.db.backends.sqlite3", "NAME": folder / "warm.sqlite3"}
    elif url.partition("://")[0] in ("postgres", "postgresql", "sqlite"):
        with suppress(ValueError):
            config = env.db_url_config(url)
    if not config.get("NAME"):
        # The address may hold a password, so the message does not repeat it.
        raise ImproperlyConfigured("DATABASE_URL must look like postgres://USER:PASSWORD@HOST:PORT/NAME.")
    defaults = SQLITE_OPTIONS if "sqlite" in config["ENGINE"] else {"connect_timeout": 5}
    options = {**defaults, **config.get("OPTIONS", {})}
    return {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True, **config, "OPTIONS": options}


def broker(folder: Path) -> tuple[str, str | None, dict[str, Any]]:
    """The queue's address, its transport if the address does not name one, and the transport's options."""
    if url := os.environ.get("CELERY_BROKER_URL"):
        if not _is_redis(url):
            raise ImproperlyConfigured("CELERY_BROKER_URL must look like redis://HOST:PORT/NUMBER.")
        if url.startswith("rediss:"):
            url = _verifying(url)
        # A page that queues work must learn at once that the broker is down.
        return url, None, {"max_retries": 0, "socket_connect_timeout": 1, "socket_timeout": 3}
    queue = folder / "queue"
    queue.mkdir(exist_ok=True)
    options = {"data_folder_in": str(queue), "data_folder_out": str(queue), "polling_interval": 0.05}
    return "filesystem://localhost", "warm.serving.queue:Transport", options


def _is_redis(url: str) -> bool:
    try:
        parts = urlsplit(url)
        if parts.scheme == "redis+socket":
            return True
        has_number = bool(re.fullmatch(r"/*\d*", parts.path))
        return parts.scheme in ("redis", "rediss") and parts.port != 0 and has_number
    except ValueError:
        return False


def _verifying(url: str) -> str:
    """Unless told to, Celery checks no certificate. redis-py does, but refuses Celery's `CERT_REQUIRED`."""
    address, _, query = url.partition("?")
    options = dict(parse_qsl(query))
    demand = options.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
    if demand not in ("required", "optional", "none"):
        raise ImproperlyConfigured("In CELERY_BROKER_URL, ssl_cert_reqs must be required, optional or none.")
    options["ssl_cert_reqs"] = demand
    options.setdefault("ssl_check_hostname", "false" if demand == "none" else "true")
    return f"{address}?{urlencode(options)}"
