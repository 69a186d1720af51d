"""A colour for each band of values, with about as many places in each."""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from itertools import pairwise

from warm.core.numbers import quantity

# Light to dark. Blue-green against orange can be told apart with any colour vision.
_BELOW_ZERO = ("#dcefe8", "#a9d6c6", "#6bb5a0", "#26796a", "#0d4a3c")
_ABOVE_ZERO = ("#fde8d4", "#f8c494", "#ee9650", "#b4500f", "#74300a")
_ZERO = "#e4e6e5"
DARK = {*_BELOW_ZERO[3:], *_ABOVE_ZERO[3:]}


class Shades:
    def __init__(self, values: Collection[float]) -> None:
        sizes = sorted(abs(value) for value in values if value)
        fifths = {float(f"{sizes[len(sizes) * n // 5]:.1e}") for n in range(1, 5)} if sizes else set()
        self.breaks = sorted(size for size in fifths if sizes[0] <= size < sizes[-1])
        self.used = set(map(self.colour, values))

    def colour(self, value: float) -> str:
        if not value:
            return _ZERO
        colours = _BELOW_ZERO if value < 0 else _ABOVE_ZERO
        return colours[self._shade(bisect_left(self.breaks, abs(value)))]

    def legend(self) -> list[tuple[str, str]]:
        """The label and colour of each band that holds a value."""
        bands = [*reversed(self._side(-1, _BELOW_ZERO)), ("0", _ZERO), *self._side(1, _ABOVE_ZERO)]
        return [(label, colour) for label, colour in bands if colour in self.used]

    def _shade(self, band: int) -> int:
        """Fewer than five bands still reach from light to dark."""
        return round(band * 4 / len(self.breaks)) if self.breaks else 2

    def _side(self, sign: int, colours: Sequence[str]) -> list[tuple[str, str]]:
        ends = [short(sign * size) for size in (0, *self.breaks)]
        labels = [f"{near} to {far}" for near, far in pairwise(ends)]
        labels.append(f"{'Below' if sign < 0 else 'Above'} {ends[-1]}")
        return [(label, colours[self._shade(band)]) for band, label in enumerate(labels)]


def short(value: float) -> str:
    rounded = float(f"{value:.1e}")
    for size, suffix in ((1e9, "B"), (1e6, "M"), (1e3, "k")):
        if abs(rounded) >= size:
            return quantity(rounded / size, 2) + suffix
    return f"{rounded + 0.0:g}"
