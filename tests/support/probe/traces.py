import os

from django.conf import settings

ENV = {"DJANGO_SETTINGS_MODULE": "tests.support.probe.settings"}


def leave(name, text=""):
    with (settings.DATA_DIR / name).open("a") as file:
        file.write(f"{os.getpid()} {text}\n")


def read(site, name):
    """Each trace as (process id, text)."""
    path = site.data_dir / name
    lines = path.read_text().splitlines() if path.exists() else []
    return [(int(line.partition(" ")[0]), line.partition(" ")[2]) for line in lines]
