"""Stored JSON carries a version, and is upgraded whenever it is read."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

_MARKER = "stored_version"


class NewerVersion(Exception):
    pass


@dataclass
class StoredFormat:
    """To change what is stored, add a step to `upgrades`. Never change or remove a released one."""

    name: str
    upgrades: tuple[Callable[[Any], Any], ...] = ()
    """The first turns version 1 into version 2, and so on."""

    @property
    def version(self) -> int:
        return len(self.upgrades) + 1

    def write(self, data: Any) -> dict[str, Any]:
        return {_MARKER: self.version, "data": data}

    def read(self, stored: Any) -> Any:
        """The data in today's form. Release 0.1.0 wrote version 1, with no marker."""
        is_marked = isinstance(stored, dict) and _MARKER in stored
        version, data = (stored[_MARKER], stored["data"]) if is_marked else (1, stored)
        if version > self.version:
            raise NewerVersion(
                f"A newer release of Warm stored this {self.name}: it has version {version}, "
                f"and this release reads up to {self.version}. Upgrade first."
            )
        for upgrade in self.upgrades[version - 1 :]:
            data = upgrade(data)
        return data
