"""Coordinates in which a function with kinks and power-law singularities at known points is smooth.

The line is covered by rays that leave each point in both directions and end halfway to the next. Along a ray the
coordinate is u = log(distance from its point), so |t - point|^p becomes e^(p u), and every scale looks alike.
"""

import math
from collections.abc import Iterable

import numpy as np

from relcalc.numerics.arrays import TINY, Array, Indices, Mask
from relcalc.numerics.times import SNAP, Times

NEAREST = math.log(TINY)
FARTHEST = -NEAREST


def distinct(points: Iterable[float]) -> Array:
    """Sorted, with those that differ only by rounding merged."""
    values = np.array(sorted(points), dtype=np.float64)
    if values.size == 1:
        return values
    apart: Mask = np.append(True, np.diff(values) > SNAP * np.abs(values[1:]))
    return values[apart]


class Rays:
    """Rays 2i and 2i + 1 leave point i to the left and to the right, so their order is that of the line."""

    def __init__(self, points: Iterable[float]) -> None:
        self.points = distinct(points)
        self.count = 2 * self.points.size
        self.origin = self.points.repeat(2)
        self.sign = np.arange(self.count) % 2 * 2.0 - 1.0
        self._half_gap = (self.points[1:] - self.points[:-1]) / 2
        self.top = np.concatenate([[FARTHEST], np.log(self._half_gap).repeat(2), [FARTHEST]])

    def times(self, ray: Indices, u: Array) -> Times:
        """The flattened points of u, which has a row (or one value) for each entry of `ray`."""
        if u.ndim == 2:
            ray = ray.repeat(u.shape[1])
        return Times(self.origin[ray], self.sign[ray] * np.exp(u.ravel()))

    def locate(self, times: Times) -> tuple[Indices, Array]:
        """The ray and the coordinate of each time. A point itself starts its right-hand ray, at u = -inf."""
        if self.points.size == 1:
            distance = times.since(self.points[0])
            return (distance >= 0).astype(np.intp), np.log(np.abs(distance))
        nearest = np.searchsorted(self.points[:-1] + self._half_gap, times.value)
        distance = times.since(self.points[nearest])
        return 2 * nearest + (distance >= 0), np.log(np.abs(distance))
