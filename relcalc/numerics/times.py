"""Points on a line, each kept as an origin and an offset.

A density may be infinite at a point such as 100, and hold real mass within 1e-20 of it. One float cannot stand
there, but the pair (100, 1e-20) can.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from relcalc.numerics.arrays import EPSILON, TINY, Array, Indices, Mask

SNAP = 16 * EPSILON  # origins this close, relatively, are one point: 0.1 + 0.2 is 0.3


class Times(NamedTuple):
    """The points origin + offset. Both arrays have one dimension and the same length."""

    origin: Array
    offset: Array

    @classmethod
    def of(cls, values: ArrayLike) -> "Times":
        origin = np.atleast_1d(np.asarray(values, dtype=np.float64))
        return cls(origin, np.zeros_like(origin))

    @classmethod
    def just_before(cls, values: ArrayLike) -> "Times":
        origin, offset = cls.of(values)
        return cls(origin, offset - TINY)

    @classmethod
    def just_after(cls, values: ArrayLike) -> "Times":
        origin, offset = cls.of(values)
        return cls(origin, offset + TINY)

    @property
    def value(self) -> Array:
        return self.origin + self.offset

    def since(self, point: float | Array) -> Array:
        """The signed distance from a finite point: exact for the points whose origin it is."""
        if isinstance(point, float) and point == 0:
            return self.value
        gap = self.origin - point
        return np.where(np.abs(gap) <= SNAP * np.abs(point), 0.0, gap) + self.offset

    def take(self, which: Indices | Mask | slice) -> "Times":
        return Times(self.origin[which], self.offset[which])


def snapped(values: Array, points: Array, magnitude: float | Array) -> Array:
    """Move each value onto the nearest of the sorted points, if it is off by only the rounding of `magnitude`."""
    nearest = points[np.searchsorted((points[1:] + points[:-1]) / 2, values)]
    return np.where(np.abs(values - nearest) < SNAP * np.abs(magnitude), nearest, values)


def earlier(times: Times, delay: float | Array, points: Array) -> Times:
    """times - delay, where an origin that should land on one of the sorted points does so exactly."""
    return Times(snapped(times.origin - delay, points, np.maximum(np.abs(times.origin), np.abs(delay))), times.offset)
