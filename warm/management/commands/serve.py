import errno
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.urls import reverse

from warm.accounts.models import SetupLink
from warm.management.options import process_count, whole_number
from warm.operating_system import cores, open_browser
from warm.preparation import check_settings, prepare
from warm.serving import web
from warm.serving.supervisor import Child, supervise, workers

EVERY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def is_first_start() -> bool:
    """True once for each data folder."""
    mark = settings.DATA_DIR / "started"
    first = not mark.exists()
    mark.touch()
    return first


class Command(BaseCommand):
    help = "Run the site and its worker until stopped. Migrates and loads the shipped data first."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=whole_number(0, 65535), default=8000, help="default: %(default)s")
        parser.add_argument("--host", default="127.0.0.1", help="address to listen on; default: %(default)s")
        parser.add_argument(
            "--web-processes", type=process_count, default=min(cores(), 4), help="default: %(default)s"
        )
        parser.add_argument(
            "--concurrency",
            type=process_count,
            default=min(cores(), 2),
            help="worker processes; default: %(default)s",
        )
        parser.add_argument("--no-worker", action="store_true", help="leave the queue to `warm worker`")
        parser.add_argument("--no-browser", action="store_true", help="do not open it at the first start")

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        try:
            port = web.check_port(host, port)
        except OSError as error:
            advice = " Choose another with --port." if error.errno in (errno.EADDRINUSE, errno.EACCES) else ""
            raise CommandError(
                f"Cannot listen on {web.address(host, port)}: {error.strerror}.{advice}"
            ) from error
        check_settings()
        prepare()

        local = EVERY_ADDRESS.get(host, host)
        url = settings.PUBLIC_URL or f"http://{web.address(local, port)}"
        self.say(f"Data folder: {settings.DATA_DIR}")
        if not settings.PUBLIC_URL and host not in ("localhost", "127.0.0.1", "::1"):
            self.say(
                f"Answering only to the names {', '.join(settings.ALLOWED_HOSTS)}. "
                "Set WARM_URL to the address that others will use."
            )
        if secret := SetupLink.issue():
            link = url + reverse("set-up", args=[secret])
            self.say(f"Create the administrator with this link, which works once:\n  {link}")

        def announce() -> bool:
            if ready := web.is_listening(local, port):
                self.say(f"Warm is running at {url}/ (Ctrl-C stops it)")
                if self.stdout.isatty() and is_first_start() and not options["no_browser"]:
                    open_browser(f"{url}/")
            return ready

        server = Child("web server", ["web", host, str(port), str(options["web_processes"])])
        supervise([server, *workers(0 if options["no_worker"] else options["concurrency"])], announce)

    def say(self, text: str) -> None:
        self.stdout.write(text)
        self.stdout.flush()
