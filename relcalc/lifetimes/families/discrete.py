"""A life that can end only at listed times."""

from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.numerics.arrays import Array
from relcalc.numerics.rays import Rays, distinct
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times, snapped


class Discrete(Lifetime):
    cheap = discrete = True
    relative_error = 1e-13

    def __init__(self, times: Array, masses: Array, never: float) -> None:
        """Times may repeat, and come in any order."""
        points = distinct(times if times.size else [0.0])
        index = np.searchsorted(points, snapped(times, points, times)).clip(max=points.size - 1)
        masses = np.bincount(index, masses, points.size).astype(np.float64)
        self._rays, self._masses = Rays(points), masses
        failure, survival = np.append(0.0, masses.cumsum()), np.append(never, masses[::-1]).cumsum()[::-1]
        self._failure, self._survival = failure / (failure + survival), survival / (failure + survival)

    def at(self, times: Times) -> Tails:
        passed = (self._rays.locate(times)[0] + 1) // 2
        return Tails(self._survival[passed], self._failure[passed], np.zeros(passed.size))

    @cached_property
    def breaks(self) -> Breaks:
        return dict.fromkeys(self._rays.points.tolist(), 0.0)

    @cached_property
    def atoms(self) -> tuple[Array, Array]:
        return self._rays.points[self._masses > 0], self._masses[self._masses > 0]
