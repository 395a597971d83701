"""A function of time as polynomials on panels, which is built from left to right."""

from functools import cache
from typing import NamedTuple

import numpy as np

from relcalc.numerics.arrays import Array, Indices
from relcalc.numerics.rays import FARTHEST, Rays
from relcalc.numerics.times import Times

POINTS = 18
_KEY = 4 * FARTHEST  # break × _KEY + log distance orders all panels
_ANGLES = np.pi * (np.arange(POINTS)[::-1] + 0.5) / POINTS
NODES: Array = (1 + np.cos(_ANGLES)) / 2  # Chebyshev's, on [0, 1]. They leave out the ends, where a jump may be.


@cache
def to_series() -> Array:
    """Values at the nodes, times this, are the Chebyshev coefficients."""
    matrix: Array = np.cos(np.outer(_ANGLES, np.arange(POINTS))) * 2 / POINTS
    matrix[:, 0] /= 2
    return matrix


def polynomials(position: Array) -> Array:
    """A row for each Chebyshev polynomial, at positions from 0 to 1."""
    rows, x = np.ones((POINTS, position.size)), 4 * position - 2
    rows[1] = x / 2
    for degree in range(2, POINTS):
        rows[degree] = x * rows[degree - 1] - rows[degree - 2]
    return rows


class Panel(NamedTuple):
    """From `low` to `high` after a break. It is even in log distance, or in the distance itself if `low` is 0."""

    origin: float
    low: float
    high: float

    def times(self, position: Array) -> Times:
        offset = self.low * np.exp(position * np.log(self.high / self.low)) if self.low else self.high * position
        return Times(np.full(position.size, self.origin), offset)

    def position(self, times: Times) -> Array:
        return _position(times.since(self.origin), np.float64(self.low), np.float64(self.high))


def _position(distance: Array, low: Array | np.float64, high: Array | np.float64) -> Array:
    position = np.where(low > 0, np.log(distance / low) / np.log(high / low), distance / high)
    return np.fmin(np.fmax(position, 0.0), 1.0)


class Pieces:
    """It is 0 before its first panel, and keeps its last value after its last."""

    def __init__(self, breaks: Array) -> None:
        self._rays = Rays(breaks)
        self.origin, self.low, self.high = np.empty((3, 0))
        self._keys, self._series = np.empty(0), np.empty((POINTS, 0))

    def append(self, panel: Panel, series: Array) -> None:
        self.origin, self.low, self.high = np.column_stack([[self.origin, self.low, self.high], panel])
        place = np.searchsorted(self._rays.points, panel.origin)
        self._keys = np.append(self._keys, place * _KEY + max(np.log(panel.low), -_KEY / 2))
        self._series = np.column_stack([self._series, series])

    def find(self, times: Times) -> Indices:
        """The panel of each time; -1 before the first."""
        place = (self._rays.locate(times)[0] - 1) // 2
        u = np.fmin(np.fmax(np.log(times.since(self._rays.points[place])), -_KEY / 3), _KEY / 3)
        panel: Indices = np.searchsorted(self._keys, place * _KEY + u, side="right") - 1
        return panel

    def at(self, times: Times) -> Array:
        """By Clenshaw's recurrence."""
        if not self._keys.size:
            return np.zeros(times.origin.size)
        panel = self.find(times)
        x = 4 * _position(times.since(self.origin[panel]), self.low[panel], self.high[panel]) - 2
        last, before = self._series[-1][panel], np.zeros(x.size)
        for terms in self._series[-2:0:-1]:
            last, before = x * last - before + terms[panel], last
        return np.where(panel >= 0, x / 2 * last - before + self._series[0][panel], 0.0)
