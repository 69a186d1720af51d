"""What other apps add to factor sets. Each registers its part here, in its `AppConfig.ready`."""

from collections.abc import Callable, Iterable
from uuid import UUID

from factors.models import FactorSet

superseded: list[Callable[[list[UUID]], Iterable[str]]] = []
"""Each gives the slugs of those among some private sets that have a later version."""
compared: dict[str, Callable[[FactorSet], dict[str, str]]] = {}
"""By the name of a kind of row: a set's values, which a curator compares with its parent's."""
templates: dict[str, list[str]] = {"factor": [], "set_origin": [], "set_tools": []}
"""By place in a page. They are drawn with that page's context."""
